"""The dispatch table: what may be inoperative, judged against both SSAs."""

from assessments.documents.core.edits import Add
from config.example.author import Author, record

AUTOBRAKE = "The crew brakes with the pedals, so the loss of the autobrake stays minor."


def _candidate(number: int, item: str, category: str, provisos: str, *failures: str, **more: object) -> Add:
    cells = {"item": item, "failures": list(failures), "category": category, "provisos": provisos} | more
    return record(
        "dispatch_candidate", identifier=f"32-42-{number:02}", argued=["@no_autobrake"], argument=AUTOBRAKE, **cells
    )


def write_dispatch_table(author: Author) -> None:
    off = "The channel is switched off, and the other passes its self-test before each flight."
    author.write(
        "dispatch",
        "@dispatch",
        "Wheel brakes",
        "Which equipment of the wheel brakes may be inoperative at dispatch, and for how long.",
        _candidate(1, "Channel 1", "c", off, "@channel1"),
        _candidate(2, "Channel 2", "c", off, "@channel2"),
        _candidate(3, "Accumulator", "none", ""),
        _candidate(4, "Blue supply", "none", ""),
        _candidate(5, "Brake temperature monitor", "none", ""),
        _candidate(6, "Supply monitor 1", "none", ""),
        assessments=["@ssa", "@aircraft_ssa"],
        scope="The wheel brake system. The ten flight hours a day and the provisos are assumed for the example.",
    )
