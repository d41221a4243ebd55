"""Cells name Items in words. These keep meaning the same Item when the other side has renamed or merged it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from assessments.documents.core.registry import RECORD_TYPES
from assessments.items.names import plain_item
from assessments.items.renaming import LISTED_NAME
from assessments.proposals.merging.choices import OF_PROJECT, OF_PROPOSAL, Choices, Clash
from assessments.proposals.merging.contents import DELETED, TYPE, Cells, Contents, is_present
from assessments.proposals.merging.namesakes import is_item
from assessments.sheets.columns import Text


@cache
def _columns(type_name: str) -> list[Text]:
    columns = RECORD_TYPES[type_name].stored_columns.values() if type_name else ()
    return [one for one in columns if isinstance(one, Text) and (one.names_item or one.lists_items)]


def _named(cells: Cells) -> Iterator[tuple[str, str]]:
    """Each as its column and its plain name."""
    for column in _columns(cells.get(TYPE, "")) if is_present(cells) else ():
        text = cells.get(column.name, "")
        names = LISTED_NAME.findall(text) if column.lists_items else [text]
        yield from ((column.name, plain) for plain in map(plain_item, names) if plain)


def _renamed(cells: Cells, names: Mapping[str, str]) -> Cells:
    def name_for(name: str) -> str:
        return names.get(plain_item(name), name)

    for column in _columns(cells.get(TYPE, "")):
        if text := cells.get(column.name):
            new = LISTED_NAME.sub(lambda found: name_for(found[0]), text) if column.lists_items else name_for(text)
            cells = cells if new == text else cells | {column.name: new}
    return cells


def _present_items(side: Contents) -> dict[str, str]:
    return {key: one["name"] for key, one in side.items() if is_item(one) and is_present(one) and "name" in one}


def with_names_of(register: Contents, side: Contents) -> Contents:
    """`register` is the merged one. With its names on each side, a renaming is one change, not one in each cell."""
    final = _present_items(register)
    names = {plain_item(name): final[key] for key, name in _present_items(side).items() if final.get(key, name) != name}
    if not names:
        return side
    return {key: _renamed(cells, names) if is_present(cells) else cells for key, cells in side.items()}


def _successor(plain: str, start: Contents, deleter: Contents) -> str:
    """The one earlier Item that now stands wherever the lost one stood, as after merging the two."""
    stands: set[str] | None = None
    for key, cells in start.items():
        for column in (column for column, name in _named(cells) if name == plain and is_present(deleter.get(key))):
            now = {name for one, name in _named(deleter[key]) if one == column}
            stands = now if stands is None else stands & now
    earlier = (name for key, name in _present_items(deleter).items() if key in start)
    found = [name for name in earlier if plain_item(name) in (stands or ())]
    return found[0] if len(found) == 1 else ""


def follow_lost_items(side: str, start: Contents, deleter: Contents, keeper: Contents, choices: Choices) -> None:
    """An Item that one side has lost and the other has named since stays, unless it has become part of another."""
    lost = {
        plain_item(name): key
        for key, name in _present_items(start).items()
        if DELETED in deleter.get(key, ()) and keeper.get(key) == start[key]
    }
    naming: dict[str, Contents] = defaultdict(dict)
    for key, cells in keeper.items() if lost else ():
        if cells != (was := start.get(key, {})):
            for _, plain in sorted(set(_named(cells)) - set(_named(was))):
                naming[plain][key] = cells
    for plain, item in ((plain, item) for plain, item in lost.items() if plain in naming):
        successor = _successor(plain, start, deleter)
        clash = Clash(item, DELETED, None, side == OF_PROJECT, side == OF_PROPOSAL, naming[plain], successor=successor)
        if successor and choices.decide(clash) == side:
            keeper.update((key, _renamed(keeper[key], {plain: successor})) for key in naming[plain])
        else:
            deleter[item] = {name: value for name, value in deleter[item].items() if name != DELETED}
