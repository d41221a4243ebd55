"""Carries an Item's name to the cells that name it, when it is renamed or merged into another."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext

from assessments.documents.cases.live import LiveCase, rows_by_key
from assessments.documents.core.edits import Delete, Edit, Edited, Set
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
from assessments.documents.database.actions import acting
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.documents.services.links import same_meaning
from assessments.items.names import ancestry, plain_item
from assessments.items.records import ITEM
from assessments.items.register import cells_naming, entries_by_name, register_of
from assessments.projects.errors import Conflict, Locked, Problem, Refused
from assessments.projects.models import Project, User
from assessments.sheets.columns import Text

# An Item as it was, and the name that its cells are to have.
Renamed = Sequence[tuple[Row, str]]
# One name in a cell that lists Items.
LISTED_NAME = re.compile(r"[^;\s](?:[^;\n]*[^;\s])?")
_TRANSFERS = re.compile(r"g-\d+(/g-\d+)*")


def after_renaming(project: Project, renamed: Renamed, by: User) -> None:
    """The copies that are called after an Item follow too: "Pump (G-007)" and "Controller (Motor 5)"."""
    names, known = _by_former_name(renamed), entries_by_name(project)
    _write(project, renamed, names, by)
    following = {}
    for entry in (one for one in known.values() if not one.deleted):
        if not (found := re.fullmatch(r"(.+) \(([^()]+)\)", entry.name)):
            continue
        part, whole = map(plain_item, found.groups())
        if whole in names or (part in names and (whole in known or _TRANSFERS.fullmatch(whole))):
            name = f"{names.get(part, found[1])} ({names.get(whole, found[2])})"
            if plain_item(name) not in known:
                following[entry.key] = name
    if edits := [Set(row.key, row.version, {"name": following[row.key]}) for row in rows_by_key(project, [*following])]:
        edit(register_of(project), edits, by=by)


def after_undo(project: Project, former: Sequence[Row], by: User) -> None:
    now = {row.key: row["name"] for row in rows_by_key(project, [row.key for row in former], deleted=False)}
    renamed = [(row, now[row.key]) for row in former if now.get(row.key, row["name"]) != row["name"]]
    # Where two Items had exchanged their names, the undo has put each entry right already.
    taken = set(map(plain_item, now.values()))
    _write(project, renamed, {old: new for old, new in _by_former_name(renamed).items() if old not in taken}, by)


def _by_former_name(renamed: Renamed) -> dict[str, str]:
    return {plain: name for row, name in renamed if (plain := plain_item(row["name"]))}


def _listing(project: Project, names: Mapping[str, str]) -> Iterator[tuple[str, str, str]]:
    """Each cell that lists a former name, as its record, column and new text.

    A power source that kept its former name would no longer take down what it supplies.
    """

    def entry(found: re.Match[str]) -> str:
        return names.get(plain_item(found[0]), found[0])

    for record_type in RECORD_TYPES.values() if names else ():
        for column in (one.name for one in record_type.columns if isinstance(one, Text) and one.lists_items):
            of_type = {"record__project": project, "record__type_name": record_type.name, "record__deleted": False}
            cells = record_type.table._default_manager.filter(**of_type).exclude(**{column: ""})
            for key, text in cells.values_list("record__key", column):
                if (new := LISTED_NAME.sub(entry, text)) != text:
                    yield key, column, new


def _edits(project: Project, renamed: Renamed, listed: Mapping[str, str]) -> dict[str, list[Set]]:
    """By document."""
    names = {row.key: name for row, name in renamed}
    cells = [(cell.record, cell.column, names[cell.item]) for cell in cells_naming(project, list(names))]
    values: dict[str, dict[str, str]] = defaultdict(dict)
    for key, column, text in (*cells, *_listing(project, listed)):
        values[key][column] = text
    edits: dict[str, list[Set]] = defaultdict(list)
    for row in rows_by_key(project, list(values)):
        if any(row[column] != text for column, text in values[row.key].items()):
            edits[row.document].append(Set(row.key, row.version, values[row.key]))
    return edits


def documents_changed(project: Project, item: Row, name: str) -> list[str]:
    """Those whose cells would get this name in place of the Item's."""
    return sorted(_edits(project, [(item, name)], _by_former_name([(item, name)])))


class StartsRevisions(Refused):
    code = "needs_answer"
    status = 409


def ask_before(project: Project, edits: Sequence[Edit]) -> None:
    """Raises the question, if a new name would reach a released document."""
    names = {one.key: str(one.values["name"]) for one in edits if isinstance(one, Set) and one.values.get("name")}
    renamed = [(row, names[row.key]) for row in rows_by_key(project, [*names]) if row.type is ITEM]
    reached = _edits(project, renamed, _by_former_name(renamed)) if renamed else {}
    released = project.documents.filter(key__in=reached, state=Document.State.RELEASED)
    if keys := sorted(released.values_list("key", flat=True)):
        raise StartsRevisions(
            f"The new name starts the next revision of {', '.join(keys)}, which must then be signed again. "
            "Do you want to rename it?"
        )


def _write(project: Project, renamed: Renamed, listed: Mapping[str, str], by: User, *, merging: bool = False) -> None:
    """A merge says that two things are one, which is news to whatever rests on them. A new name is not."""
    if not (edits := _edits(project, renamed, listed)):
        return
    documents = LiveCase(project).documents
    if locked := [key for key in edits if documents[key].locked]:
        raise Locked(
            f"The name would change in {', '.join(locked)}, which {'is' if len(locked) == 1 else 'are'} under review. "
            "Wait for the release, or have the review withdrawn."
        )
    keys = [one.key for some in edits.values() for one in some]
    with nullcontext() if merging else same_meaning(project, keys, by=by):
        for key, some in edits.items():
            edit(documents[key], some, by=by, follow_up=False)


def merge(project: Project, key: str, into: str, *, by: User, version: int | None = None) -> Edited:
    """The Item's records and instances become those of the other, given by key or name, and it is deleted."""
    with acting(project, by) as action:
        case, register = LiveCase(project), register_of(project)
        if (item := case.row(key)) is None or item.type is not ITEM:
            raise Refused(f"There is no Item {key} in this project.")
        if version not in (None, item.version):
            raise Conflict(f"Someone changed {key} after you read it. Reload the page to see how.")
        kept = merge_target(case, item, into)
        action.reason = action.reason or f"Merged {item.key} {item.title} into {kept.key} {kept.title}"
        _write(project, renamed := [(item, kept["name"])], _by_former_name(renamed), by, merging=True)
        cells = {name: text for name, text in item.values.items() if text and not kept.values.get(name)}
        if plain_item(kept["name"]) in map(plain_item, ancestry(case, item["name"])):
            cells.pop("instance_of", None)
        instances = case.dependents([key])[key]
        edits: list[Edit] = [Set(row.key, row.version, {"instance_of": kept.key}) for row in instances]
        edits.append(Set(kept.key, kept.version, cells))
        edit(register, edits, by=by)
        # It has gone with its last cell already, unless someone has said anything about it.
        for left in rows_by_key(project, [key], deleted=False):
            edit(register, [Delete(key, left.version)], by=by)
        return Edited(action.number, [], {}, [key, kept.key])


def merge_target(case: LiveCase, item: Row, typed: str) -> Row:
    entry = entries_by_name(case.project).get(plain_item(typed))
    other = case.row(entry.key if entry and not entry.deleted else typed.strip().upper())
    if other is None or other.type is not ITEM or not plain_item(other["name"]):
        raise Refused(problems=[Problem(f"There is no Item “{typed}”. Give its name or its key.", column="into")])
    if other.key == item.key:
        raise Refused(problems=[Problem("Name another Item than this one.", column="into")])
    if plain_item(item["name"]) in map(plain_item, ancestry(case, other["name"])):
        message = (
            f"{other.title} is an instance of {item.title}, so all that is said of {item.title} would be said of that "
            f"one unit. If they are one thing, merge {other.title} into {item.title}."
        )
        raise Refused(problems=[Problem(message, column="into")])
    return other
