"""Before a merge, finds what is one thing on both sides although no key says so."""

from collections.abc import Callable, Hashable, Iterator, Mapping

from assessments.documents.core.registry import RECORD_TYPES, REGISTER_KEY
from assessments.items.names import plain_item
from assessments.proposals.merging.contents import (
    CONFIRMED,
    DELETED,
    HOME,
    TYPE,
    Cells,
    Contents,
    is_present,
    links_of,
)

# What a generated record stands for; None for any other.
OriginOf = Callable[[str], Hashable]


def _is_item(cells: Cells) -> bool:
    return cells[HOME] == REGISTER_KEY and TYPE in cells


def with_the_projects_keys(start: Contents, project: Contents, proposal: Contents, origin_of: OriginOf) -> Contents:
    """The proposal, where both sides have made an Item of one name, or have generated a record from one source."""

    def identities(side: Contents) -> Iterator[tuple[Hashable, str]]:
        for key, cells in side.items():
            if key in start or TYPE not in cells or not is_present(cells):
                continue
            if identity := plain_item(cells.get("name", "")) if _is_item(cells) else origin_of(key):
                yield (cells[HOME], cells[TYPE], identity), key

    theirs = dict(identities(project))
    keys = {key: theirs[identity] for identity, key in identities(proposal) if identity in theirs} if theirs else {}
    if not keys:
        return proposal
    renamed = {keys.get(key, key): _relinked(cells, keys) for key, cells in proposal.items()}
    for key in (key for key in keys.values() if _is_item(project[key])):
        renamed[key] = renamed[key] | {"name": project[key]["name"]}
    return renamed


def _relinked(cells: Cells, keys: Mapping[str, str]) -> Cells:
    if not (links := [(column, source) for column, source in links_of(cells) if source in keys]):
        return cells
    cells = dict(cells)
    for column, source in links:
        cells[column] = [keys[source] if one == source else one for one in cells[column]]
        if (mark := cells.pop(f"{CONFIRMED}{column}:{source}", None)) is not None:
            cells[f"{CONFIRMED}{column}:{keys[source]}"] = mark
    return cells


def follow_items(start: Contents, one: Contents, other: Contents) -> None:
    """For the Items that `one` has renamed or lost, and the cells in which `other` has since named them.

    Such a cell gets the new name, or it would be about another Item. An Item that it names stays.
    """
    changed = {
        plain_item(cells["name"]): key
        for key, cells in start.items()
        if _is_item(cells) and is_present(cells) and "name" in cells and one.get(key, cells) != cells == other.get(key)
    }
    for key, cells in list(other.items()) if changed else ():
        was = start.get(key, {})
        for column in RECORD_TYPES[cells[TYPE]].item_columns if TYPE in cells and cells != was else ():
            name = cells.get(column.name, "")
            if DELETED in cells or (name == was.get(column.name) and DELETED not in was):
                continue
            if item := changed.get(plain_item(name)):
                one[item] = {cell: value for cell, value in one[item].items() if cell != DELETED}
                other[key] = other[key] | {column.name: one[item].get("name", name)}
