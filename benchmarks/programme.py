"""Times the project's home, and the way from a changed rate to its verdict, on a generated programme.

    python -m benchmarks.programme [--systems 20]

Each system has 25 failure conditions, 10 trees of 60 events, 2,500 failure modes and 250 requirements.
"""

import argparse
import random
import re
import statistics
import time
from collections.abc import Callable
from typing import TYPE_CHECKING
from urllib.request import Request, urlopen

from benchmarks.installation import served, temporary_installation

if TYPE_CHECKING:
    from assessments.documents.edits import Add
    from assessments.projects.models import Project, User

CONDITIONS, TREES, MODES, REQUIREMENTS = 25, 10, 2500, 250
BRANCHES, EVENTS_IN_CHANNEL, MODES_IN_EVENT = 6, 5, 4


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


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def measure(project: "Project", user: "User", server: str) -> None:
    from django.test import Client

    from assessments.documents.editing import edit
    from assessments.documents.edits import Set
    from assessments.documents.live import LiveCase

    client = Client()
    client.force_login(user)
    headers = {"Cookie": f"sessionid={client.cookies['sessionid'].value}"}

    def get(path: str) -> str:
        with urlopen(Request(f"{server}/p/{project.slug}/{path}", headers=headers)) as answer:
            return answer.read().decode()

    def flip(rate: float) -> None:
        case = LiveCase(project)
        mode = case.row("FM-001")
        assert mode is not None
        edit(case.documents[mode.document], [Set(mode.key, mode.version, {"rate": rate})], by=user)
        expected = "are not met and" if rate > 1e-4 else "objectives are met"
        while not re.search(f'id="conclusion">[^<]*{expected}', page := get("")) or "not shown" in page:
            time.sleep(0.1)

    pages = {"home": "", "home's findings": "overview/findings/", "an SSA's verdicts": "d/SSA-1/"}
    pages |= {"condition matrix": "trace/", "requirement matrix": "trace/requirements/", "graph": "r/FM-001/trace/"}
    for label, path in pages.items():
        first, *later = (seconds(lambda path=path: get(path)) for _ in range(6))  # type: ignore[misc]
        print(f"{label:20} first {first:6.2f} s, then {statistics.median(later):6.3f} s")
    results = project.results.count()
    times = [seconds(lambda rate=rate: flip(rate)) for rate in (1e-3, 1e-7, 2e-3, 2e-7, 3e-3)]  # type: ignore[misc]
    print(
        f"changed rate to verdict on the home page: median {statistics.median(times):.2f} s, worst {max(times):.2f} s"
    )
    print(f"trees calculated for {len(times)} changes: {project.results.count() - results}")
    print(f"home's findings after a change: {seconds(lambda: get('overview/findings/')):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", type=int, default=20)
    systems = parser.parse_args().systems
    with temporary_installation():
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
        print(f"calculating every tree in one process: {seconds(lambda: calculate_now(project)):.1f} s")
        with served() as server:
            measure(project, user, server)


if __name__ == "__main__":
    main()
