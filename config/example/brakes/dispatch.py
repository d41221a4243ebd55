"""The dispatch table: what may be inoperative, judged against the system's SSA."""

from assessments.documents.core.edits import Add
from config.example.author import Author, record
from config.example.brakes.trees import CHANNELS

AUTOBRAKE = "Losing the autobrake stays minor, since the crew brakes with the pedals."


def _candidate(number: int, item: str, category: str, provisos: str = "", **more: object) -> Add:
    cells = {"item": item, "category": category, "provisos": provisos, "argument": AUTOBRAKE} | more
    return record("dispatch_candidate", identifier=f"32-42-{number:02}", argued=["@no_autobrake"], **cells)


def _channel(number: int) -> Add:
    return _candidate(
        number,
        f"Channel {number}",
        "c",
        "The channel is switched off, and the other passes its self-test before each flight.",
        failures=[f"@channel{number}"],
        not_failed=[f"@{part}{n}" for n in CHANNELS for part in ("supply", "command")],
        argument=f"A channel that is switched off commands no braking. {AUTOBRAKE}",
    )


def write_dispatch_table(author: Author) -> None:
    author.write(
        "dispatch",
        "@dispatch",
        "Wheel brakes",
        "Which equipment of the wheel brakes may be inoperative at dispatch, and for how long.",
        *map(_channel, CHANNELS),
        _candidate(3, "Accumulator", "b", "The aircraft is chocked while it is parked."),
        _candidate(4, "Blue supply", "none"),
        _candidate(5, "Brake temperature monitor", "none"),
        assessments=["@ssa"],
        scope="The system's failure conditions. The aircraft's are to follow once their SSA is released. The ten "
        "flight hours a day and the provisos are assumed for the example.",
    )
