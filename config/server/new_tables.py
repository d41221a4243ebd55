"""Has a migration that only makes new tables make them in one step.

After each operation, Django builds all related models anew. For a new database that took most of ten seconds.
"""

from collections.abc import Iterable, Sequence

from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations import AddConstraint, AddField, AddIndex, CreateModel, Migration
from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ProjectState


class NewTables(Operation):
    def __init__(self, steps: Sequence[Operation]) -> None:
        self.steps = steps

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        # The models are built when they are next asked for.
        vars(state).pop("apps", None)
        for step in self.steps:
            step.state_forwards(app_label, state)

    def database_forwards(
        self, app_label: str, schema_editor: BaseDatabaseSchemaEditor, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        for step in self.steps:
            if isinstance(step, CreateModel):
                step.database_forwards(app_label, schema_editor, from_state, to_state)


def only_makes_tables(steps: Sequence[Operation]) -> bool:
    new = {step.name_lower for step in steps if isinstance(step, CreateModel)}
    others = (step for step in steps if not isinstance(step, CreateModel))
    return all(isinstance(one, AddField | AddConstraint | AddIndex) and one.model_name_lower in new for one in others)


def shorten(plan: Iterable[tuple[Migration, bool]]) -> None:
    for migration, backwards in plan:
        if not backwards and len(migration.operations) > 1 and only_makes_tables(migration.operations):
            migration.operations = [NewTables(migration.operations)]
