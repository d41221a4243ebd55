from collections.abc import Callable, Iterable, Mapping, Sequence

from assessments.documents.core.edits import Edit
from assessments.documents.core.kinds import Naming, Register
from assessments.documents.core.registry import REGISTER_KEY, REGISTER_KIND
from assessments.documents.core.rows import Row
from assessments.documents.database.actions import Action
from assessments.documents.models import Document
from assessments.items import checks, register, renaming
from assessments.items.naming import CellNaming
from assessments.items.records import ITEM
from assessments.projects.models import Project, User


class ItemRegister(Register):
    """Project data, as the profile is. It is a document only so that it has the grid, the history and the API."""

    name = REGISTER_KIND
    label = "Items"
    long_label = "The project's equipment and software"
    purpose = "One record for each piece of equipment or software, with its named instances."
    manual = "items"
    prefix = REGISTER_KEY
    order = 0
    record_types = (ITEM,)

    def document(self, project: Project) -> Document:
        return register.register_of(project)

    def naming(self, action: Action) -> Naming:
        return CellNaming(action)

    def names(self, project: Project) -> Iterable[str]:
        return (one.name for one in register.entries_of(project) if not one.deleted)

    def items_named(self, project: Project, keys: Sequence[str]) -> Mapping[str, Sequence[str]]:
        return register.items_named(project, keys)

    def instances(self, project: Project) -> Mapping[str, str]:
        return register.instances_in(project)

    def key_finder(self, project: Project, coming: Mapping[str, str]) -> Callable[[object], object]:
        return register.key_finder(project, coming)

    def ask_before(self, project: Project, edits: Sequence[Edit]) -> None:
        renaming.ask_before(project, edits)

    def notice(self, action: Action) -> str:
        if not (changed := sorted(action.changed - {REGISTER_KEY})):
            return ""
        return (
            f"The new name changed {', '.join(changed)}. A released document thereby starts its next revision. "
            "Confirmed links stay confirmed, except in a document under review. "
            "A CMA's claims on this Item must be confirmed again, since names decide what its events share."
        )

    def written(self, action: Action, old: Mapping[str, Row], rows: Sequence[Row], unseen: Sequence[str]) -> None:
        checks.after_edit(action, old, rows, unseen)

    def carry_names(self, project: Project, former: Sequence[Row], by: User) -> None:
        renaming.after_undo(project, former, by)

    def follow_up(self, document: Document, changes: Sequence[tuple[Row | None, Row]], by: User) -> None:
        if renamed := [(old, new["name"]) for old, new in changes if old and old["name"] != new["name"]]:
            renaming.after_renaming(document.project, renamed, by)
