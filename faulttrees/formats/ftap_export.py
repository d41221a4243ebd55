"""Writes FTAP for CAFTA. The format has only AND, OR, votes and NOT, and one probability for each event."""

import re
from dataclasses import replace
from functools import reduce
from io import BytesIO
from textwrap import wrap
from zipfile import ZIP_DEFLATED, ZipFile

from assessments.projects.errors import Refused
from assessments.sheets.writing import write_table
from faulttrees.engine.commoncause import expanded
from faulttrees.engine.curves import curve_of
from faulttrees.engine.model import Event, Gate, Mission, Model
from faulttrees.formats.cafta_events import NO_FIGURE, SYMBOLS
from faulttrees.formats.imported_tree import unused_name

LONGEST_NAME = 32
_SIGNS = {"or": "+", "and": "*", "inhibit": "*", "priority": "*", "not": "+"}
_INDENT = " " * 9


def write(model: Model, mission: Mission) -> bytes:
    """Each event has its probability at the end of its full exposure."""
    kinds = {gate.kind for gate in model.gates}
    model = _as_ftap_has_it(model)
    names = _names(model)
    lines = [
        "**CHAR32",
        *["** Priority gates are written as AND, which errs to the safe side."] * ("priority" in kinds),
    ]
    for gate in model.gates:
        inputs = " ".join("-" * (gate.kind == "not") + names[one] for one in dict.fromkeys(gate.inputs))
        line = f"{names[gate.name]} {_SIGNS.get(gate.kind, gate.at_least)} {inputs}"
        lines += wrap(line, 120, subsequent_indent=_INDENT, break_long_words=False, break_on_hyphens=False)
    lines += ["ENDTREE", f"PROCESS {names[model.top]}", "IMPORT"]
    for event in model.events:
        lines.append(f"{_INDENT}{_probability(event, mission):.9E} {names[event.name]}")
    return "\r\n".join([*lines, "*XEQ", ""]).encode("ascii")


def with_descriptions(model: Model, mission: Mission, stem: str) -> bytes:
    """A zip file. FTAP has no place for a description, so two tables with CAFTA's headings go beside it."""
    plain = _as_ftap_has_it(model)
    names = _names(plain)
    events = [
        (names[one.name], _probability(one, mission), one.label, SYMBOLS.get(one.kind, "")) for one in plain.events
    ]
    gates = [(names[one.name], one.label) for one in plain.gates]
    with ZipFile(saved := BytesIO(), "w", ZIP_DEFLATED) as files:
        files.writestr(f"{stem}.ftp", write(model, mission))
        files.writestr(f"{stem}-events.csv", write_table("csv", ["NAME", "Prob", "DESC", "SYM"], events))
        files.writestr(f"{stem}-gates.csv", write_table("csv", ["NAME", "DESC"], gates))
    return saved.getvalue()


def _probability(event: Event, mission: Mission) -> float:
    return curve_of(event, mission).full if event.law is not None or event.kind == "development_error" else NO_FIGURE


def _as_ftap_has_it(model: Model) -> Model:
    ordered = next((gate.name for gate in model.gates if gate.kind == "priority"), "")
    if ordered and any(gate.kind in ("not", "xor") for gate in model.gates):
        cause = "beside a NOT or XOR, an AND in its place may err to the unsafe side"
        raise Refused(f"{ordered} is a priority gate, which FTAP does not have, and {cause}. Export Open-PSA instead.")
    model = expanded(model).under(model.top)
    taken = {*model.gate, *model.event}
    gates = [one for gate in model.gates for one in (_spelt_out(gate, taken) if gate.kind == "xor" else [gate])]
    return replace(model, gates=tuple(gates))


def _spelt_out(gate: Gate, taken: set[str]) -> list[Gate]:
    """An odd number of inputs: each further one counts if it or the outcome so far is true, and not both."""
    made: list[Gate] = []

    def add(kind: str, *inputs: str) -> str:
        made.append(Gate(unused_name(f"{gate.name}-X{len(made) + 1}", taken), kind, inputs))
        return made[-1].name

    odd = reduce(lambda a, b: add("and", add("or", a, b), add("not", add("and", a, b))), gate.inputs)
    return [replace(gate, kind="or", inputs=(odd,)), *made]


def _names(model: Model) -> dict[str, str]:
    taken = {"ENDTREE"}
    # CAFTA knows no case. Room is left for a number that tells two apart.
    plain = {
        one: re.sub(r"^[-/]|[^A-Z0-9_./-]+", "_", one.upper()).strip("_") or "X" for one in (*model.gate, *model.event)
    }
    return {
        one: unused_name(name if len(name) <= LONGEST_NAME and name not in taken else name[: LONGEST_NAME - 7], taken)
        for one, name in plain.items()
    }
