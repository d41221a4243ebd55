"""Times the import of a generated bill of materials, and a changed temperature on its way to a verdict.

    python -m benchmarks.prediction [--parts 10000] [--per-line 10 1]

It works in a temporary SQLite database, and runs the worker's job in its own process.
"""

import argparse
import os
import random
import tempfile
import time
from collections.abc import Callable, Iterator

import django

EFFECTS = 20


def bill(parts: int, per_line: int) -> Iterator[str]:
    chance = random.Random(1)
    yield "Ref Des,Description,Applied"
    for first in range(1, parts + 1, per_line):
        letter, words, applied = chance.choice(
            [
                ("R", f"RES SMD {chance.randint(1, 999)}K OHM 1/10W 0603", f"{chance.uniform(1, 60):.2f} mW"),
                ("C", f"CAP CER {chance.randint(1, 999)}NF 50V X7R 0603", f"{chance.uniform(1, 25):.2f} V"),
                ("D", "DIODE GEN PURP 100V 200MA SOD123", f"{chance.uniform(1, 60):.2f} V"),
            ]
        )
        yield f"{letter}{first}-{letter}{min(first + per_line - 1, parts)},{words},{applied}"


def timed(what: str, work: Callable[[], object]) -> None:
    wall, processor = time.perf_counter(), time.process_time()
    work()
    print(f"  {what:46}{time.perf_counter() - wall:6.2f} s {time.process_time() - processor:6.2f} s CPU", flush=True)


def time_bill(parts: int, per_line: int) -> None:
    from assessments.documents.calculation.jobs import run_queued
    from assessments.documents.cases.live import LiveCase
    from assessments.documents.core.edits import Add, Set
    from assessments.documents.models import Job
    from assessments.documents.services.editing import edit
    from assessments.documents.services.findings import findings_of
    from assessments.documents.services.lifecycle import create_document
    from assessments.projects.models import User
    from assessments.projects.profile import Profile
    from assessments.projects.services import create_project
    from assessments.systems.home.overview import recalled_standings
    from fmea.parts import summary
    from fmea.parts.bill_import import apply_import, plan_import
    from fmea.prediction.bills import read_bill
    from fmea.prediction.handbook import published
    from fmea.summarising import summarise
    from fmea.worksheet import records

    user = User.objects.create_user(slug := f"lines-of-{per_line}")
    project = create_project(slug=slug, name="Benchmark", profile=Profile(5, 1e5), by=user)
    fmea, fmes, tree, fha, ssa = (
        create_document(project, kind, title="Generated", by=user)
        for kind in ("fmea", "fmes", "fault_tree", "fha", "ssa")
    )
    content = "\n".join(bill(parts, per_line)).encode()

    def bring() -> None:
        read = read_bill("board.csv", content, published())
        options = {"environment": "GB", "temperature": "40"}
        apply_import(fmea, plan_import(LiveCase(project), fmea.key, read, options), by=user)

    def verdict() -> None:
        """The worker takes what the edits have queued. Then the home page's verdicts read the project anew."""
        run_queued(Job.objects.all())
        [judged] = (one.judgement for one in recalled_standings(LiveCase(project)).all)
        print(f"    {judged.verdict}: {judged.evidence.per_flight:.3g} per flight")

    def warm() -> None:
        edit(fmea, [Set("IT-001", 1, {"temperature": "70"})], by=user)
        verdict()

    def overview() -> None:
        list(summary.overview(case := LiveCase(project), fmea.key))
        summary.dominating(case, fmea.key)
        summary.against_temperature(case, fmea.key)

    print(f"{parts:,} parts, {per_line} on each line")
    timed("read and import the bill, with its modes", bring)
    modes = records(LiveCase(project), fmea.key, "failure_mode")
    print(f"    {len(modes):,} modes")
    effects = [Set(row.key, 1, {"end_effect": f"Function {at % EFFECTS} is lost"}) for at, row in enumerate(modes)]
    edit(fmea, effects, by=user)
    summarise(fmes, {"sources": [fmea.key]}, version=1, by=user)
    event = Add("event", {"description": "Function 0 is lost", "rate_from": ["FS-001"]}, ref="@event")
    gate = Add("gate", {"description": "Loss", "inputs": ["@event"]}, ref="@gate")
    edit(tree, [event, gate, Set(tree.key, 1, {"top": ["@gate"]})], by=user)
    [condition] = edit(
        fha, [Add("failure_condition", {"failure_condition": "Loss", "classification": "major"})], by=user
    ).added
    edit(ssa, [Add("assessment", {"failure_condition": [condition], "evidence": [tree.key]})], by=user)
    verdict()
    timed("change the temperature, solve, and judge", warm)
    timed("make the Prediction tab's overview", overview)
    timed("run all checks", lambda: findings_of(LiveCase(project), fmea))


def main() -> None:
    from django.core.management import call_command

    from config.server.garbage_collection import collect_seldom

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", type=int, default=10_000)
    parser.add_argument("--per-line", nargs="*", type=int, default=[10, 1])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(WINGSPAR_DATA=folder, DJANGO_SETTINGS_MODULE="config.settings")
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        django.setup()
        collect_seldom()
        call_command("migrate", verbosity=0)
        for per_line in arguments.per_line:
            time_bill(arguments.parts, per_line)


if __name__ == "__main__":
    main()
