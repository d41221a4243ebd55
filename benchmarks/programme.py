"""Times the project's home, and the way from a changed rate to its verdict, on a generated programme.

    python -m benchmarks.programme [--systems 20] [--all]

Each system has 25 failure conditions, 10 trees of 60 events, 2,500 failure modes and 250 requirements.
"""

import argparse
import random
import re
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING
from urllib.request import Request, urlopen

from benchmarks.installation import served, temporary_installation

if TYPE_CHECKING:
    from django.test import Client

    from assessments.documents.edits import Add
    from assessments.projects.models import Project, User

CONDITIONS, TREES, MODES, REQUIREMENTS = 25, 10, 2500, 250
BRANCHES, EVENTS_IN_CHANNEL, MODES_IN_EVENT = 6, 5, 4
PAGES = {
    "home": "",
    "home's findings": "overview/findings/",
    "an SSA's verdicts": "d/SSA-1/",
    "condition matrix": "trace/",
    "requirement matrix": "trace/requirements/",
    "graph of a failure mode": "r/FM-001/trace/",
}


def tree_records(modes: list[str]) -> list["Add"]:
    """An OR of branches, each the AND of two channels. Every event takes its rate from failure modes of its own."""
    from assessments.documents.edits import Add

    records = []

    def add(type_name: str, **values: object) -> str:
        records.append(Add(type_name, {"description": f"{type_name} {len(records)}", **values}, f"@{len(records)}"))
        return records[-1].ref

    def channel() -> str:
        sources = ([modes.pop() for _ in range(MODES_IN_EVENT)] for _ in range(EVENTS_IN_CHANNEL))
        return add("gate", type="or", inputs=[add("event", rate_from=keys) for keys in sources])

    add("gate", type="or", inputs=[add("gate", type="and", inputs=[channel(), channel()]) for _ in range(BRANCHES)])
    return records


def add_system(project: "Project", user: "User", name: str, chance: random.Random) -> None:
    from assessments.documents.editing import edit
    from assessments.documents.edits import Add, Set
    from assessments.documents.lifecycle import create_document
    from assessments.systems.filling import take_in

    fha, fmea, pssa, ssa = (
        create_document(project, one, title=name, by=user) for one in ("fha", "fmea", "pssa", "ssa")
    )
    words = {"function": name, "phase": "Cruise", "effect": "Loss", "classification": "catastrophic"}
    rows = [Add("failure_condition", words | {"failure_condition": f"Condition {n}"}) for n in range(CONDITIONS)]
    conditions = edit(fha, rows, by=user).added
    rates = (chance.uniform(1e-8, 2e-7) for _ in range(MODES))
    rows = [
        Add("failure_mode", {"item": f"C{n}", "failure_mode": "Short", "rate": rate}) for n, rate in enumerate(rates)
    ]
    modes = edit(fmea, rows, by=user).added[::-1]
    trees = [create_document(project, "fault_tree", title=name, by=user) for _ in range(TREES)]
    for tree in trees:
        records = tree_records(modes)
        edit(tree, [*records, Set(tree.key, 1, {"top": records[-1].ref})], by=user)
    sources = (chance.choice(conditions) for _ in range(REQUIREMENTS))
    edit(pssa, [Add("requirement", {"text": "It shall work.", "derives_from": key}) for key in sources], by=user)
    assessments = take_in(ssa, fha.key, by=user).added
    edit(ssa, [Set(key, 1, {"evidence": trees[n % TREES].key}) for n, key in enumerate(assessments)], by=user)
    take_in(ssa, pssa.key, by=user)


def processor_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def change_rate(project: "Project", user: "User", rate: float) -> None:
    from assessments.documents.editing import edit
    from assessments.documents.edits import Set
    from assessments.documents.live import LiveCase

    case = LiveCase(project)
    mode = case.row("FM-001")
    assert mode is not None
    edit(case.documents[mode.document], [Set(mode.key, mode.version, {"rate": rate})], by=user)


def shows_verdict(home: str, rate: float) -> bool:
    expected = "are not met and" if rate > 1e-4 else "objectives are met"
    return bool(re.search(f'id="conclusion">[^<]*{expected}', home)) and "not shown" not in home


def measure_in_process(project: "Project", user: "User", client: "Client", pages: dict[str, str]) -> None:
    """In processor time, which other work on the machine hardly disturbs."""
    from assessments.documents.jobs import run_queued
    from assessments.documents.models import Job

    def get(path: str) -> str:
        answer = client.get(f"/p/{project.slug}/{path}")
        while "findings" in path and "data-unfinished" in answer.text:
            answer = client.get(f"/p/{project.slug}/{path}")
        assert answer.status_code == 200
        return answer.text

    def flip(rate: float) -> None:
        change_rate(project, user, rate)
        run_queued(Job.objects.all())
        assert shows_verdict(get(""), rate)

    for label, path in pages.items():
        first, *later = (processor_seconds(partial(get, path)) for _ in range(4))
        print(f"{label}: first {first:.2f} s, then {statistics.median(later):.3f} s")
    results = project.results.count()
    times = [processor_seconds(partial(flip, rate)) for rate in (1e-3, 1e-7, 2e-3, 2e-7)]
    print(f"edit, calculation and home page: median {statistics.median(times):.2f} s, worst {max(times):.2f} s")
    print(f"trees calculated for {len(times)} changes: {project.results.count() - results}")
    if "overview/findings/" in pages.values():
        print(f"home's findings after a change: {processor_seconds(partial(get, 'overview/findings/')):.2f} s")


def measure_with_worker(project: "Project", user: "User", client: "Client") -> None:
    """By the clock, through the real server and its worker."""
    times = []
    with served() as server:
        home = Request(
            f"{server}/p/{project.slug}/", headers={"Cookie": f"sessionid={client.cookies['sessionid'].value}"}
        )
        for rate in (3e-3, 3e-7, 4e-3, 4e-7, 5e-3):
            start = time.perf_counter()
            change_rate(project, user, rate)
            while True:
                with urlopen(home) as answer:
                    if shows_verdict(answer.read().decode(), rate):
                        break
                time.sleep(0.4)  # as the page's own polling does
            times.append(time.perf_counter() - start)
    # The first change also pays for starting the server and the worker.
    print(f"the same by the clock, with a worker: median {statistics.median(times[1:]):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", type=int, default=20)
    parser.add_argument("--all", action="store_true", help="also time the findings, other pages and a real worker")
    arguments = parser.parse_args()
    systems = arguments.systems
    with temporary_installation():
        from django.test import Client

        from assessments.documents.calculations import calculate_now
        from assessments.projects.models import User
        from assessments.projects.profile import Profile
        from assessments.projects.services import create_project

        user, chance = User.objects.get(username="analyst"), random.Random(1)
        project = create_project(slug="programme", name="Programme", profile=Profile(5.0, 100_000.0), by=user)
        for number in range(systems):
            add_system(project, user, f"System {number + 1}", chance)
        sizes = (systems * count for count in (CONDITIONS, TREES, MODES, REQUIREMENTS))
        print("{:,} conditions, {:,} trees, {:,} failure modes, {:,} requirements".format(*sizes))
        print(f"calculating every tree: {processor_seconds(partial(calculate_now, project)):.1f} s")
        client = Client(SERVER_NAME="localhost")
        client.force_login(user)
        measure_in_process(project, user, client, PAGES if arguments.all else {"home": ""})
        if arguments.all:
            measure_with_worker(project, user, client)


if __name__ == "__main__":
    main()
