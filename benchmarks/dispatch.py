"""Times a dispatch table of generated items against generated trees, from reading the trees to the verdicts.

    python -m benchmarks.dispatch [--items 50] [--trees 200] [--held 10]

Each tree has 60 events in five groups of three channels, and one event in six is latent. Of its events, `held` are of
candidate items. Every item has a repair category, so pairs and all intervals together are worked out too.
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from benchmarks.installation import temporary_installation
from config.server.garbage_collection import collect_seldom

if TYPE_CHECKING:
    from assessments.documents.core.edits import Add
    from assessments.documents.models import Document

OTHER_ITEMS, GROUPS, CHANNELS, EVENTS = 2000, 5, 3, 4


def tree_records(chance: random.Random, items: int, held: int) -> list["Add"]:
    from assessments.documents.core.edits import Add

    numbers = chance.sample(range(items), held)
    numbers += chance.sample(range(items, items + OTHER_ITEMS), GROUPS * CHANNELS * EVENTS - held)
    chance.shuffle(numbers)
    records = []

    def add(type_name: str, **values: object) -> str:
        records.append(Add(type_name, values | {"description": "Fails"}, f"@{len(records)}"))
        return records[-1].ref

    def event() -> str:
        hidden = {"model": "latent", "check_interval": chance.choice((100, 500))} if len(numbers) % 6 == 0 else {}
        return add("event", rate=1e-8 if hidden else 1e-6, item=f"Unit {numbers.pop() + 1}", **hidden)

    def gate(kind: str, inputs: list[str]) -> str:
        return add("gate", type=kind, inputs=inputs)

    groups = [[gate("or", [event() for _ in range(EVENTS)]) for _ in range(CHANNELS)] for _ in range(GROUPS)]
    gate("or", [gate("and", channels) for channels in groups])
    return records


def assessed_project(items: int, trees: int, held: int) -> "Document":
    """Returns its SSA."""
    from assessments.documents.core.edits import Add, Set
    from assessments.documents.services.editing import edit
    from assessments.documents.services.lifecycle import create_document
    from assessments.projects.models import User
    from assessments.projects.profile import Profile
    from assessments.projects.services import create_project

    chance, user = random.Random(1), User.objects.get()
    project = create_project(slug="aircraft", name="Aircraft", profile=Profile(5.0, 100_000.0), by=user)
    fha, ssa = (create_document(project, one, title=one, by=user) for one in ("fha", "ssa"))
    words = {"function": "Fly", "failure_condition": "Loss", "classification": "catastrophic"}
    assessments = []
    for condition in edit(fha, [Add("failure_condition", words)] * trees, by=user).added:
        tree, records = (
            create_document(project, "fault_tree", title=condition, by=user),
            tree_records(chance, items, held),
        )
        edit(tree, [*records, Set(tree.key, 1, {"top": records[-1].ref})], by=user)
        assessments.append(Add("assessment", {"failure_condition": condition, "evidence": tree.key}))
    edit(ssa, assessments, by=user)
    return ssa


@contextmanager
def timed(label: str) -> Iterator[None]:
    clock, processor = time.perf_counter(), time.process_time()
    yield
    print(f"{label}: {time.perf_counter() - clock:.1f} s ({time.process_time() - processor:.1f} s on the processor)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("items", 50), ("trees", 200), ("held", 10)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    with temporary_installation():
        from assessments.documents.calculation import jobs
        from assessments.documents.calculation.calculations import calculate_now
        from assessments.documents.cases.live import LiveCase
        from assessments.documents.core.edits import Add, Set
        from assessments.documents.services.editing import edit
        from assessments.documents.services.lifecycle import create_document
        from assessments.projects.models import User
        from faulttrees.dispatch.judging import outcome_of

        collect_seldom()  # as the server and its workers do
        ssa, user = assessed_project(options.items, options.trees, options.held), User.objects.get()
        with timed("The trees' own results, beforehand"):
            calculate_now(ssa.project)
        table = create_document(ssa.project, "dispatch", title="Dispatch", by=user)
        rows = [Add("dispatch_candidate", {"item": f"Unit {n + 1}", "category": "c"}) for n in range(options.items)]
        edit(table, [*rows, Set(table.key, 1, {"assessments": ssa.key})], by=user)
        with timed("In all"):
            with timed("  The worker's job"):
                jobs.run_queued(table.jobs.all())
            with timed("  The verdicts, with the conditions' own"):
                outcome = outcome_of(LiveCase(ssa.project), table.key)
        with timed("The verdicts again"):
            outcome_of(LiveCase(ssa.project), table.key)
        assert not outcome.stale
        effects = [effect for item in outcome.items for effect in item.effects]
        print(
            f"{len(effects):,} verdicts, {sum(bool(one.failed) for one in effects):,} with an item in the tree:",
            end=" ",
        )
        print(f"{dict(Counter(one.verdict for one in effects))}; {len(outcome.pairs):,} forbidden pairs")


if __name__ == "__main__":
    main()
