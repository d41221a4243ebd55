"""The dispatch table: what may be inoperative, judged against the SSA."""

from assessments.documents.core.edits import Add
from config.example.author import Author, record


def _candidate(number: int, item: str, category: str, provisos: str = "", **more: object) -> Add:
    cells = {"item": item, "category": category, "provisos": provisos}
    return record("dispatch_candidate", identifier=f"L-{number:02}", **cells, **more)


def write_dispatch_table(author: Author) -> None:
    events = author.rows(author.document("@model"), "event")
    runaway = [row.key for row in events if row["name"] in ("lift1.inverter.runs_away", "lift1.cutoff.cannot_trip")]
    author.write(
        "dispatch",
        "@dispatch",
        "Lift system",
        "Which equipment of the lift system may be inoperative at dispatch, and for how long.",
        *(
            _candidate(n, f"Computer {n}", "b", "The other two pass their self-test before each flight.")
            for n in (1, 2)
        ),
        _candidate(3, "Tie 1", "c", "The tie is locked open."),
        _candidate(4, "Battery 1", "none"),
        _candidate(5, "Lift 1", "none", not_failed=runaway, argument="A unit that is switched off cannot run away."),
        assessments=["@ssa"],
        scope="What is not listed must work. That includes computer 3, the only one with unlike software. "
        "The six flight hours a day and the provisos are assumed.",
    )
