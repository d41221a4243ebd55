"""Before a merge, finds what is one thing on both sides although no key says so."""

from collections.abc import Callable, Hashable, Iterator, Mapping

from assessments.documents.core.registry import REGISTER_KEY
from assessments.items.names import plain_item
from assessments.proposals.merging.contents import (
    CONFIRMED,
    HOME,
    TYPE,
    Cells,
    Contents,
    is_present,
    links_of,
)

# What a generated record stands for; None for any other.
OriginOf = Callable[[str], Hashable]


def is_item(cells: Cells) -> bool:
    return cells[HOME] == REGISTER_KEY and TYPE in cells


def with_the_projects_keys(start: Contents, project: Contents, proposal: Contents, origin_of: OriginOf) -> Contents:
    """The proposal, where both sides have made an Item of one name, or have generated a record from one source."""

    def identities(side: Contents) -> Iterator[tuple[Hashable, str]]:
        for key, cells in side.items():
            if key in start or TYPE not in cells or not is_present(cells):
                continue
            if identity := plain_item(cells.get("name", "")) if is_item(cells) else origin_of(key):
                yield (cells[HOME], cells[TYPE], identity), key

    theirs = dict(identities(project))
    keys = {key: theirs[identity] for identity, key in identities(proposal) if identity in theirs} if theirs else {}
    if not keys:
        return proposal
    renamed = {keys.get(key, key): _relinked(cells, keys) for key, cells in proposal.items()}
    for key in (key for key in keys.values() if is_item(project[key])):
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
