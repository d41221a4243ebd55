"""Times the results and verdicts of generated trees on one mission, and on several.

    python -m benchmarks.missions [--missions 5] [--trees 200]

The trees are those of `benchmarks.dispatch`. Each run has a new installation, and so no stored result.
"""

import argparse
import subprocess
import sys
import time
from dataclasses import replace

from benchmarks.dispatch import assessed_project
from benchmarks.installation import temporary_installation
from config.server.garbage_collection import collect_seldom

FLIGHT_HOURS = (0.5, 2.0, 10.0, 20.0, 1.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0)


def seconds(missions: int, trees: int) -> float:
    """On the processor, from reading the trees to the last verdict."""
    with temporary_installation():
        from assessments.documents.calculation.calculations import calculate_now
        from assessments.documents.cases.live import LiveCase
        from assessments.documents.core.registry import RECORD_TYPES
        from assessments.documents.services.lifecycle import change_profile
        from assessments.projects.models import User
        from assessments.projects.profile import Mission
        from assessments.systems.verdicts import verdict_of

        collect_seldom()  # as the server and its workers do
        ssa = assessed_project(50, trees, 10)
        project = ssa.project
        if further := tuple(Mission(f"{hours:g} h", 0.05, hours) for hours in FLIGHT_HOURS[: missions - 1]):
            profile = replace(project.profile, missions=further)
            change_profile(project, profile, version=project.profile_version, by=User.objects.get())
            project.refresh_from_db()
        start = time.process_time()
        calculate_now(project)
        case = LiveCase(project)
        verdicts = [verdict_of(case, row) for row in case.rows(ssa.key, RECORD_TYPES["assessment"])]
        spent = time.process_time() - start
        assert all(one.per_flight and not one.stale and len(one.parts or [one]) == missions for one in verdicts)
        return spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--missions", type=int, default=5, choices=range(1, len(FLIGHT_HOURS) + 2))
    parser.add_argument("--trees", type=int, default=200)
    parser.add_argument("--alone", action="store_true", help="only this number of missions, as a bare figure")
    options = parser.parse_args()
    if options.alone:
        print(seconds(options.missions, options.trees))
        return
    command = [sys.executable, "-m", "benchmarks.missions", "--alone", f"--trees={options.trees}"]
    one, many = (float(subprocess.check_output([*command, f"--missions={count}"])) for count in (1, options.missions))
    print(f"One mission: {one:.1f} s; {options.missions}: {many:.1f} s, which is {many / one:.1f} times as long")


if __name__ == "__main__":
    main()
