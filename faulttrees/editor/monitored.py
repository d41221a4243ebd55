"""The monitored function of ARP4761 Figure D15, with the coverage of the function and that of the monitor itself."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from assessments.projects.errors import Problem, Refused
from assessments.sheets.columns import Column, Hours, Rate, Share, Text
from faulttrees.editor.branches import Draft, Spot, attach
from faulttrees.editor.short_form import names_records

QUESTIONS: tuple[Column, ...] = (
    Text("function", "Function", required=True),
    Rate("function_rate", "Function's rate"),
    Share("coverage", "Monitor's coverage", required=True),
    Hours("function_interval", "Check of what the monitor misses"),
    Text("monitor", "Monitor", required=True),
    Rate("monitor_rate", "Monitor's rate"),
    Share("test_coverage", "Self-test's coverage", required=True),
    Hours("test_interval", "Self-test interval", required=True),
    Hours("monitor_interval", "Check of what the self-test misses"),
)


def _read(typed: Mapping[str, Any]) -> dict[str, Any]:
    """A rate is read into an event's cells: a number, or the keys of the FMEA rows that it comes from."""
    answers: dict[str, Any] = {}
    problems = []
    for column in QUESTIONS:
        text = typed.get(column.name)
        if isinstance(column, Rate) and names_records(text):
            answers[column.name] = {"rate_from": text}
            continue
        try:
            value = column.parse(text)
            if column.required and value == column.blank:
                raise ValueError("This is needed.")
            answers[column.name] = {"rate": value} if isinstance(column, Rate) else value
        except ValueError as fault:
            problems.append(Problem(f"{column.label}: {fault}", column=column.name))
    if problems:
        raise Refused(problems=problems)
    return answers


def _rest(share: float) -> float:
    # In binary, 1 - 0.9 is 0.09999999999999998.
    return float(1 - Decimal(repr(share)))


def insert_monitored_function(draft: Draft, at: Spot, typed: Mapping[str, Any]) -> None:
    """Each event has the whole rate and its share of it, so that a linked rate still flows to both parts."""
    answers = _read(typed)
    function, monitor = answers["function"], answers["monitor"]

    def event(description: str, rate: str, share: float, **exposure: Any) -> list[str]:
        values = {"description": description, "share": share, **answers[rate], **exposure}
        return [draft.add("event", values)] if share else []

    def gate(description: str, gate_type: str, inputs: list[str]) -> str:
        return draft.add("gate", {"description": description, "type": gate_type, "inputs": inputs})

    def latent(interval: str) -> dict[str, Any]:
        return {"model": "latent", "check_interval": answers[interval]}

    covered, tested = answers["coverage"], answers["test_coverage"]
    if not covered:
        raise Refused(problems=[Problem("A monitor that covers nothing needs no pattern.", column="coverage")])
    missed = latent("function_interval") if answers["function_interval"] is not None else {}
    inputs = event(f"{function} fails in a way that the monitor misses", "function_rate", _rest(covered), **missed)
    seen = event(f"{function} fails in a way that the monitor covers", "function_rate", covered)
    found, hidden = f"{monitor} fails, found by its self-test", f"{monitor} fails, missed by its self-test"
    blind = event(found, "monitor_rate", tested, **latent("test_interval"))
    blind += event(hidden, "monitor_rate", _rest(tested), **latent("monitor_interval"))
    both = [*seen, gate(f"{monitor} has failed", "or", blind)]
    inputs.append(gate(f"{function} fails while the monitor is failed", "and", both))
    attach(draft, gate(f"{function} fails undetected", "or", inputs), at, "under", is_new_gate=True)
