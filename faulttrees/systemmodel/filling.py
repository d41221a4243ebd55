"""Steps that add several records at once."""

from collections import Counter

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.edits import Add, Edited, Set
from assessments.documents.core.rows import Row
from assessments.documents.database.actions import editing
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.projects.errors import Refused
from assessments.projects.models import User
from assessments.projects.profile import Profile
from faulttrees.system.library import LIBRARY
from faulttrees.systemmodel.exchange import type_elements
from faulttrees.systemmodel.instances import units_of
from faulttrees.systemmodel.translation import rows_of


def library_edits(name: str, profile: Profile) -> list[Add]:
    of, said = LIBRARY[name]
    (_, cells, _), *parts = type_elements(of, profile)
    return [Add("block_type", cells | {"description": said}), *(Add(*one[:2]) for one in parts)]


def add_library_type(model: Document, name: str, *, by: User) -> Edited:
    with editing(model, by) as action:
        if name not in LIBRARY:
            raise Refused(f"The library has no type “{name}”. It has: {', '.join(LIBRARY)}.")
        case = LiveCase(action.project)
        if any(row["name"] == name for row in rows_of(case, model.key, "block_type")):
            raise Refused(f"{model.key} has a type called {name} already. Rename that to take another.")
        return edit(model, library_edits(name, case.profile), by=by)


def like_modes(case: Case, model: str) -> list[tuple[Row, int]]:
    """Those that several blocks have and that are in no common-cause group, with the number of blocks."""
    counts = Counter(mode.place for unit in units_of(case, model).values() for mode in unit.instance.type.modes)
    return [
        (row, counts[row.key]) for row in rows_of(case, model, "block_mode") if counts[row.key] > 1 and not row["group"]
    ]


def group_like_blocks(model: Document, key: str, beta: str, *, by: User) -> Edited:
    """The group is the mode's, so that a block that is added later is in it too."""
    with editing(model, by) as action:
        if (
            mode := next((row for row, _ in like_modes(LiveCase(action.project), model.key) if row.key == key), None)
        ) is None:
            raise Refused(f"{key} is no mode that several blocks have outside a group.")
        if not beta.strip():
            raise Refused("Give the beta factor: the share of the failures that strike all the blocks at once.")
        group = Add("ccf_group", {"description": f"Common cause of {mode.wording}", "factors": beta}, "@group")
        return edit(model, [group, Set(key, mode.version, {"group": ["@group"]})], by=by)
