"""`wingspar verify`: whether a file is intact, who sealed it, and whether its numbers come out again."""

import argparse
import json
import os
import re
import tempfile
from pathlib import Path

from assessments.projects.errors import Refused
from config.commands.database import add_data_argument, has_database, open_database
from config.commands.files import read_bytes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a released PDF or an archive")
    parser.add_argument("--trust", action="append", default=[], metavar="FINGERPRINT", help="a key that you trust")
    add_data_argument(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _trusted_keys(arguments: argparse.Namespace) -> set[str]:
    """Those named by --trust; without any, the installation's if --data names one. Also starts Django."""
    named = {re.sub(r"[\s:]", "", one).lower() for one in arguments.trust}
    if odd := [one for one in named if not re.fullmatch("[0-9a-f]{64}", one)]:
        raise Refused(f"“{odd[0]}” is no fingerprint: that is a SHA-256 of 64 hexadecimal digits.")
    if not named and (arguments.data or has_database(arguments)):
        open_database(arguments)
        from assessments.reports.sealing import own_fingerprints

        return own_fingerprints()
    import django

    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"WINGSPAR_DATA": scratch, "DJANGO_SETTINGS_MODULE": "config.settings"}
        django.setup()
    return named


def run(arguments: argparse.Namespace) -> int:
    content, trusted = read_bytes(arguments.file), _trusted_keys(arguments)
    from assessments.signoff.recomputing import RECOMPUTE
    from assessments.signoff.verifying import inspect

    inspection = inspect(str(arguments.file), content)
    origin, seal = inspection.origin(trusted), inspection.seal
    numbers = RECOMPUTE.run({"snapshots": [one.snapshot for one in inspection.revisions]}, lambda share, note: None)
    if arguments.json:
        report = {
            "intact": inspection.intact,
            "fault": seal.fault,
            "fingerprint": seal.fingerprint,
            "trusted": origin,
            "recomputed": not numbers["count"] if inspection.revisions else None,
            "disagreements": numbers["disagreements"],
            "revisions": [
                {"title": str(one), "hash": one.content_hash, "signatures": one.signatures, "caveats": one.caveats}
                for one in inspection.revisions
            ],
        }
        print(json.dumps(report, indent=2))
    elif not inspection.intact:
        print(f"Intact:  NO. {seal.fault}")
    else:
        for one in inspection.revisions:
            print(f"{one}\n  SHA-256 {one.content_hash}")
            print(
                *(f"  {s['role']}: {s['user_name']}, {s['at']}" for s in one.signatures),
                *(f"  NOTE {line}" for line in one.caveats),
                sep="\n",
            )
        print("Intact:  yes, it is as it was sealed.")
        print(f"Origin:  {ORIGINS[origin]} Its key is {seal.fingerprint}")
        if not inspection.revisions:
            print("Numbers: it holds no released revision to recompute.")
        elif numbers["count"]:
            print(f"Numbers: DIFFERENT in {numbers['count']} places.", *numbers["disagreements"], sep="\n  ")
        else:
            print(
                f"Numbers: the same when recomputed from the embedded model ({numbers['calculations']} calculations)."
            )
    return int(not inspection.intact or origin is False or numbers["count"] > 0)


ORIGINS = {
    True: "a trusted key sealed it.",
    False: "NOT TRUSTED: another key sealed it.",
    None: "NOT CHECKED, and anyone can seal a file. Get the sender's fingerprint and pass it with --trust.",
}
