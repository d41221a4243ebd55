"""Times, by the clock, a real worker's cross-check of generated trees against zones and scenarios.

    python -m benchmarks.common_cause [--trees 200] [--zones 100] [--scenarios 50]

Each tree has 60 events in six redundant groups of two or three channels. The trees share 2,000 items.
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from benchmarks.installation import served, temporary_installation, wait_for_jobs
from config.server.garbage_collection import collect_seldom

if TYPE_CHECKING:
    from assessments.documents.core.edits import Add
    from assessments.documents.models import Document

ITEMS, GROUPS = 2000, ((5, 5), (4, 3, 3)) * 3


def tree_records(chance: random.Random) -> list["Add"]:
    from assessments.documents.core.edits import Add

    records = []

    def add(type_name: str, **values: object) -> str:
        records.append(Add(type_name, values, f"@{len(records)}"))
        return records[-1].ref

    def channel(size: int) -> str:
        events = [add("event", rate=1e-6, item=f"Item {chance.randrange(ITEMS)}") for _ in range(size)]
        return add("gate", type="or", inputs=events)

    add("gate", type="or", inputs=[add("gate", type="and", inputs=list(map(channel, sizes))) for sizes in GROUPS])
    return records


def analyses(trees: int, zones: int, scenarios: int) -> list["Document"]:
    from assessments.documents.core.edits import Add, Set
    from assessments.documents.services.editing import edit
    from assessments.documents.services.lifecycle import create_document
    from assessments.projects.models import User
    from assessments.projects.profile import Profile
    from assessments.projects.services import create_project

    chance, user = random.Random(1), User.objects.get()
    project = create_project(slug="aircraft", name="Aircraft", profile=Profile(5.0, 100_000.0, ()), by=user)
    fha, zsa, pra, cma = (create_document(project, one, title=one, by=user) for one in ("fha", "zsa", "pra", "cma"))
    words = {"function": "Fly", "failure_condition": "Loss", "classification": "catastrophic"}
    covered = []
    for condition in edit(fha, [Add("failure_condition", words)] * trees, by=user).added:
        tree, records = create_document(project, "fault_tree", title=condition, by=user), tree_records(chance)
        edit(tree, [*records, Set(tree.key, 1, {"top": records[-1].ref})], by=user)
        covered.append(Add("covered", {"failure_condition": condition, "model": tree.key}))
    places = edit(zsa, [Add("zone", {"number": str(number)}) for number in range(zones)], by=user).added
    sizes = {"zone": zones, "software": 200, "part_number": 800, "manufacturer": 40}
    items = ({name: str(chance.randrange(size)) for name, size in sizes.items()} for _ in range(ITEMS))
    edit(zsa, [*covered, *(Add("equipment", one | {"item": f"Item {n}"}) for n, one in enumerate(items))], by=user)
    strikes = [Add("scenario", {"zones": chance.sample(places, min(zones, 5))}) for _ in range(scenarios)]
    for document, more in ((pra, strikes), (cma, [])):
        edit(document, [*covered, *more, Set(document.key, 1, {"sources": zsa.key})], by=user)
    return [pra, cma]


@contextmanager
def timed(label: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"{label}: {time.perf_counter() - start:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("trees", 200), ("zones", 100), ("scenarios", 50)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    with temporary_installation():
        from django.db.models import F

        from assessments.documents.calculation import jobs
        from assessments.documents.calculation.calculations import queue_documents
        from assessments.documents.cases.live import LiveCase
        from assessments.documents.models import Document, Job
        from assessments.documents.services.findings import findings_of
        from assessments.projects.models import Project

        collect_seldom()  # as the server and its workers do
        documents = analyses(options.trees, options.zones, options.scenarios)
        # The cross-check needs no tree's probability.
        jobs.cancel(Job.objects.all())
        with served():
            # The worker takes its messages in turn, so after this job it has passed over the cancelled ones.
            queue_documents([Document.objects.get(key="FT-1")])
            wait_for_jobs()
            for document in documents:
                # That tree's result has had the analyses calculated too. As after an edit, nothing that was read holds.
                document.project.results.all().delete()
                Project.objects.update(last_action=F("last_action") + 1)
                with timed(f"{document.key}, from queueing to the worker's result"):
                    queue_documents([document])
                    wait_for_jobs()
                assert document.project.results.exists()
            queue_documents(documents)
            wait_for_jobs()
        for document in documents:
            calculation = LiveCase(document.project).calculation(document.key)
            assert document.kind.method is not None
            with timed(f"{document.key}, the logic alone"):
                document.kind.method.run(calculation.input, lambda share, note: None)
            effects = [effect for result in calculation.output.values() for effect in result["effects"].values()]
            counts = Counter("one left" if effect["further"] else "caused" for effect in effects)
            print(f"{len(calculation.input['causes'])} causes against {len(calculation.output)} trees: {dict(counts)}")
            with timed(f"{document.key}, its findings"):
                findings_of(LiveCase(document.project), document)


if __name__ == "__main__":
    main()
