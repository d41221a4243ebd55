"""What must hold after the register itself was edited or imported: one Item for each name, and no cell adrift."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from django.utils import timezone

from assessments.documents.calculation.calculations import queue_documents
from assessments.documents.core.rows import Row
from assessments.documents.database.actions import Action
from assessments.documents.models import Record
from assessments.documents.services.links import HasDependents
from assessments.items.models import Mention
from assessments.items.names import plain_item
from assessments.items.naming import CellNaming
from assessments.items.register import cells_naming, entries_of, register_of
from assessments.projects.errors import Problem, Refused
from assessments.projects.models import Project, User

MOST_NAMED = 20


def after_edit(action: Action, old: Mapping[str, Row], rows: Sequence[Row], unseen: Sequence[str]) -> None:
    """`old` holds the rows that were present before."""
    project = action.project
    if cells := list(cells_naming(project, unseen)):
        problems = [Problem(f"{one.record} in {one.document} names it.", one.item) for one in cells[:MOST_NAMED]]
        more = [Problem(f"{len(cells) - MOST_NAMED:,} more records name one.")] * (len(cells) > MOST_NAMED)
        raise HasDependents(problems=problems + more)
    entries = {one.key: one for one in entries_of(project)}
    namesakes = defaultdict(list)
    for entry in entries.values():
        namesakes[plain_item(entry.name)].append(entry)
    present = [row for row in rows if not entries[row.key].deleted]
    named = [row for row in present if row.key not in old or old[row.key]["name"] != row["name"]]
    for row in named:
        if not (plain := plain_item(row["name"])):
            if row["name"] or any(cells_naming(project, [row.key])):
                raise Refused(
                    problems=[Problem("Give it a name by which it can be told from others.", row.key, "name")]
                )
        elif others := [one for one in namesakes[plain] if one.key != row.key and not one.deleted]:
            message = f"{others[0].key} is called {others[0].name} already. If both are one thing, merge them."
            raise Refused(problems=[Problem(message, row.key, "name")])
        elif deleted := [one.pk for one in namesakes[plain] if one.deleted]:
            Mention.objects.filter(item__in=deleted).update(item=entries[row.key].pk)
    CellNaming(action).adopt([plain for row in named if (plain := plain_item(row["name"]))])
    # Which calculations rest on an instance is not stored. The worker skips those that prove unchanged.
    if any(row["instance_of"] or (row.key in old and old[row.key]["instance_of"]) for row in rows):
        queue_documents(project.documents.present().filter(kind_name__in=("zsa", "pra", "cma")))


def link_imported(project: Project, rows: Sequence[Row], *, by: User) -> None:
    """An archive holds names and no links. One from before there were Items gets them here, without any history."""
    names = [plain for one in entries_of(project) if not one.deleted and (plain := plain_item(one.name))]
    if len(set(names)) < len(names):
        raise ValueError("two Items have one name")
    deleted = set(Record.objects.filter(project=project, deleted=True).values_list("key", flat=True))
    register_of(project, by)  # the project has no members yet
    unrecorded = Action(project, by, project.last_action, "", timezone.now())
    CellNaming(unrecorded).link([row for row in rows if row.key not in deleted], revive=False)
