"""Time and memory for the PDF of a long worksheet, beside one plain WeasyPrint table of the same rows.

python -m benchmarks.reports [--rows 1000 5000] [--plain 5000]
"""

import argparse
import json
import random
import resource
import subprocess
import sys
import time
from html import escape
from pathlib import Path

from benchmarks.installation import temporary_installation

WORDS = [
    "supply",
    "output",
    "monitor",
    "channel",
    "pressure",
    "valve",
    "command",
    "signal",
    "loss",
    "drift",
    "low",
    "high",
    "open",
    "brake",
    "wheel",
]
TEXTS = ("item", "function", "failure_mode", "cause", "local_effect", "next_effect", "end_effect", "remarks")


def worksheet(count: int) -> list[dict[str, object]]:
    """Fourteen columns with the key and the RPN."""
    draw = random.Random(1)
    return [
        {name: " ".join(draw.choices(WORDS, k=draw.randint(1, 5))) + f" {number}" for name in TEXTS}
        | {name: draw.randint(1, 10) for name in ("severity", "occurrence", "detection")}
        | {"rate": f"{draw.randint(1, 99)}e-8"}
        for number in range(count)
    ]


def print_plain(count: int) -> bytes:
    import weasyprint

    cells = ([number, *row.values(), 100] for number, row in enumerate(worksheet(count)))
    rows = "".join("<tr>" + "".join(f"<td>{escape(str(one))}</td>" for one in row) + "</tr>" for row in cells)
    style = "@page {size: A4 landscape; margin: 15mm} table {width: 100%; table-layout: fixed; font: 7.5pt sans-serif}"
    return weasyprint.HTML(string=f"<style>{style}</style><table>{rows}</table>").write_pdf()


def print_snapshot(path: Path) -> bytes:
    import django

    django.setup()
    from assessments.documents.snapshots import FrozenCase
    from assessments.reports.contents import Standing
    from assessments.reports.pdf import print_report

    text = path.read_text()
    return print_report(FrozenCase(json.loads(text)), Standing(False), lambda *_: None, {"snapshot.json": text})


def freeze_worksheet(count: int) -> Path:
    from django.conf import settings

    from assessments.documents.canonical import canonical
    from assessments.documents.editing import edit
    from assessments.documents.edits import Add
    from assessments.documents.lifecycle import create_document
    from assessments.projects.models import User
    from assessments.projects.profile import Profile
    from assessments.projects.services import create_project
    from assessments.signoff.submission import Submission

    user = User.objects.get()
    project = create_project(slug=f"rows-{count}", name="Benchmark", profile=Profile(5.0, 1e5), by=user)
    fmea = create_document(project, "fmea", title="A long worksheet", by=user)
    edit(fmea, [Add("failure_mode", row) for row in worksheet(count)], by=user, follow_up=False)
    path = settings.DATA / f"{count}.json"
    path.write_text(canonical(Submission(fmea, user).snapshots[fmea.key]))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="*", default=[1000, 5000])
    parser.add_argument("--plain", type=int, nargs="*", default=[5000], help="rows for the plain table")
    parser.add_argument("--keep", type=Path, help="write the last PDF here")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if what := arguments.measure:
        started = time.process_time()
        pdf = print_plain(int(what)) if what.isdigit() else print_snapshot(Path(what))
        # Of this process alone: ru_maxrss would start at the parent's.
        status = Path("/proc/self/status")
        peak = (
            int(status.read_text().split("VmHWM:")[1].split()[0])
            if status.exists()
            else resource.getrusage(0).ru_maxrss
        )
        print(f"{time.process_time() - started:6.1f} s of CPU, {peak / 1024:5.0f} MB at most")
        if arguments.keep and not what.isdigit():
            arguments.keep.write_bytes(pdf)
        return
    with temporary_installation():
        runs = [(f"Wingspar, {count} rows", freeze_worksheet(count)) for count in arguments.rows]
        for label, given in [*runs, *((f"Plain table, {count} rows", count) for count in arguments.plain)]:
            print(f"{label:26}", end="", flush=True)
            subprocess.run(
                [sys.executable, "-m", "benchmarks.reports", *sys.argv[1:], "--measure", str(given)], check=True
            )


if __name__ == "__main__":
    main()
