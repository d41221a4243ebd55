"""Times system models: a file's conditions, 2,000 blocks with 50 conditions, and an edit among 200 blocks.

python -m benchmarks.system_models [FILE.toml]
"""

import argparse
import json
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from benchmarks.installation import served, temporary_installation, wait_for_jobs

TYPES = """
[types.battery]
outputs = ["out"]
modes.empty = { rate = 2e-5, causes = "lost" }
[types.bus]
inputs = ["feed"]
outputs = ["out"]
modes.short = { rate = 1e-7, causes = "lost" }
rules."out.lost" = "all(feed.lost)"
[types.tie]
inputs = ["left", "right"]
outputs = ["to_left", "to_right"]
modes.open = { rate = 3e-6, check = 500, causes = "lost" }
rules."to_left.lost" = "right.lost"
rules."to_right.lost" = "left.lost"
[types.load]
inputs = ["power"]
outputs = ["out"]
modes.fails = { rate = 1e-5, causes = "lost" }
"""
BUSES, LOADS = 4, 7


def aircraft(systems: int) -> bytes:
    """Each system has 40 blocks: a ring of four tied buses with their batteries, and a chain of loads on each.

    Its condition is that five of the eight chains of itself and the next system are lost.
    """
    blocks, connections, conditions = [], [], []
    for system in range(systems):
        for at in range(BUSES):
            own, following = f"s{system}_{at}", f"s{system}_{(at + 1) % BUSES}"
            blocks += (f'{own}_{of} = "{of}"' for of in ("battery", "bus", "tie"))
            blocks += (f'{own}_load{n} = "load"' for n in range(LOADS))
            chain = [f"{own}_bus", *(f"{own}_load{n}" for n in range(LOADS))]
            connections += (f"{first}.out -> {second}.power" for first, second in pairwise(chain))
            connections.append(f"{own}_battery.out -> {own}_bus.feed")
            for side, bus in (("left", own), ("right", following)):
                connections += (f"{bus}_bus.out -> {own}_tie.{side}", f"{own}_tie.to_{side} -> {bus}_bus.feed")
        ends = (f"s{one % systems}_*_load{LOADS - 1}.out.lost" for one in (system, system + 1))
        conditions.append(f'loss{system} = "atleast(5, {", ".join(ends)})"')
    lines = (f"connections = {json.dumps(connections)}", "[blocks]", *blocks, "[conditions]", *conditions, TYPES)
    return "\n".join(lines).encode()


@contextmanager
def timed(label: str) -> Iterator[None]:
    start, cpu = time.perf_counter(), time.process_time()
    yield
    print(
        f"{label:<52}{time.perf_counter() - start:7.2f} s, of which CPU {time.process_time() - cpu:.2f} s", flush=True
    )


def solve_all(name: str, content: bytes) -> None:
    from faulttrees.engine.model import Mission
    from faulttrees.engine.solving import solve, warm_up
    from faulttrees.formats.system_toml import read_system
    from faulttrees.system.results import complete_result
    from faulttrees.system.trees import tree_of

    warm_up()
    with timed(f"{name}: read and solve"):
        network = read_system(name, content).network
        for condition in network.conditions:
            tree = tree_of(network, condition)
            complete_result(result := solve(tree.model, Mission(1.0, 60_000.0)), network, tree)
            assert result["lower"] is None, f"{condition} is only a bound"


def in_the_application(systems: int, *, edits: bool) -> None:
    from assessments.documents.calculation.calculations import calculate_now
    from assessments.documents.cases.live import LiveCase
    from assessments.documents.core.edits import Add, Set
    from assessments.documents.exchange.importing import import_document, read_files
    from assessments.documents.exchange.uploads import Upload
    from assessments.documents.services.editing import edit
    from assessments.documents.services.lifecycle import create_document
    from assessments.projects.models import User
    from assessments.projects.profile import Profile
    from assessments.projects.services import create_project
    from assessments.systems.verdicts import judge_assessment
    from faulttrees.systemmodel.following import make_trees

    user, size = User.objects.get(username="analyst"), f"{systems * 40:,} blocks"
    project = create_project(slug=f"of-{systems}", name=size, profile=Profile(1.0, 60_000.0), by=user)
    with timed(f"{size}: import"):
        read = read_files(project, "system_model", [Upload("model.toml", aircraft(systems))], {})
        model = import_document(project, "system_model", read, by=user)
    with timed(f"{size}: store {systems} trees"):
        trees = make_trees(model, by=user)
    with timed(f"{size}: calculate them"):
        calculate_now(project)
    fha, ssa = (create_document(project, kind, title=kind, by=user) for kind in ("fha", "ssa"))
    conditions = edit(fha, [Add("failure_condition", {"classification": "hazardous"}) for _ in trees], by=user).added
    pairs = ({"failure_condition": one, "evidence": tree.key} for one, tree in zip(conditions, trees, strict=True))
    assessed = edit(ssa, [Add("assessment", cells) for cells in pairs], by=user).added

    def change(type_name: str, cells: dict[str, object]) -> float:
        row = next(one for one in LiveCase(project).all_rows(model.key) if one.type_name == type_name)
        start = time.perf_counter()
        edit(model, [Set(row.key, row.version, cells)], by=user)
        return start

    if not edits:
        with timed(f"{size}: change a connection"):
            change("connection", {"source": "s0_1_bus.out"})
        return
    changes = {
        "move a block": ("block", [{"x": n} for n in range(5)]),
        "change a connection": ("connection", [{"source": f"s0_{n % BUSES}_bus.out"} for n in range(1, 6)]),
        "change a rate": ("block_mode", [{"rate": n * 1e-6} for n in range(1, 6)]),
    }
    with served():
        for label, (type_name, steps) in changes.items():
            stored, judged = [], []
            for cells in steps:
                wait_for_jobs()
                start = change(type_name, cells)
                stored.append(time.perf_counter() - start)
                wait_for_jobs()
                case = LiveCase(project)
                assert all(judge_assessment(case, case.row(key)).evidence.per_flight for key in assessed)
                judged.append(time.perf_counter() - start)
            times = f"stored in {statistics.median(stored):.2f} s, all verdicts in {statistics.median(judged):.2f} s"
            print(f"{size}: {label}: {times}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", help="a model whose conditions are solved, too")
    if file := parser.parse_args().file:
        solve_all(file.name, file.read_bytes())
    solve_all("2,000 blocks, 50 conditions", aircraft(50))
    with temporary_installation():
        in_the_application(5, edits=True)
        in_the_application(50, edits=False)


if __name__ == "__main__":
    main()
