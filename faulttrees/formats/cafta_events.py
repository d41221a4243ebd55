"""CAFTA's table of basic events, which has what an FTAP file lacks: descriptions, symbols and rates."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from assessments.projects.errors import BadFile
from assessments.sheets.columns import UNSTORABLE
from assessments.sheets.files import read_sheets
from faulttrees.engine.laws import Exposed, Fixed, State
from faulttrees.formats.imported_tree import Place
from faulttrees.formats.listed_tree import EventData, File, ListedTree, frequency, is_number, number_at, probability_at

NO_FIGURE = -1
SYMBOLS = {"undeveloped": "U", "conditional": "C"}
_KINDS = {symbol: kind for kind, symbol in SYMBOLS.items()}
_STATES = {"+": True, "-": False}
_HOURS = {"": 1, "H": 1, "D": 24, "M": 730, "Y": 8760}
# The calculation in which the probability is 1 − exp(−rate × factor).
_MISSION = "3"
_KEPT = {"c": "calculation", "factor": "factor", "units": "factor's unit", "type": "type", "rate": "rate"}
_KEPT |= {"u": "rate's unit", "source": "source", "notes": "notes", "constituents": "common cause of"}


def add_to(tree: ListedTree, file: File) -> None:
    sheets = read_sheets(*file)
    headed = ((sheet, line) for sheet in sheets for line in sheet.lines[:20] if _is_header(line.cells))
    if (found := next(headed, None)) is None:
        raise BadFile(file[0], None, "beside an FTAP file, a table needs CAFTA's columns NAME and DESC or Prob.")
    sheet, header = found
    names = [cell.casefold() for cell in header.cells]
    for line in (line for line in sheet.lines if line.number > header.number):
        cells = {name: UNSTORABLE.sub("", cell).strip() for name, cell in zip(names, line.cells, strict=False)}
        if (name := cells.get("name", "")) in tree.places:
            tree.labels[name] = cells.get("desc") or cells.get("description", "")
            if name not in tree.gates:
                tree.data[name] = _completed(tree.data.get(name), cells, (file[0], line.number))


def _is_header(cells: list[str]) -> bool:
    names = {cell.casefold() for cell in cells}
    return "name" in names and bool(names & {"desc", "description", "prob"})


def _completed(data: EventData | None, cells: Mapping[str, str], place: Place) -> EventData:
    """The FTAP file's probability governs, since CAFTA has worked that one out for it."""
    stated = number_at(place, re.sub(r"^(\d),", r"\1.", cells["prob"])) if cells.get("prob") else NO_FIGURE
    if cells.get("sym") == "I" or (data and data.kind == "external"):
        given = data.attributes[0][1] if data and data.kind == "external" else f"{stated:g}"
        return frequency(given + " per year" * (cells.get("units") == "Y"))
    if data is None:
        law = None if stated == NO_FIGURE else probability_at(place, cells["name"], stated)
        data = EventData(law, lacks="" if law else "has no figure in these files")
    kept = tuple((label, cells[name]) for name, label in _KEPT.items() if cells.get(name))
    data = replace(data, kind=_KINDS.get(cells.get("sym", ""), "basic"), attributes=kept)
    if not isinstance(data.law, Fixed):
        return data
    probability = data.law.probability
    if _STATES.get(cells.get("c", "")) == probability:
        return replace(data, law=State(bool(probability)), kind="house")
    if stated != NO_FIGURE and not math.isclose(stated, probability, rel_tol=1e-3):
        return replace(data, remark="The event table has another probability than the FTAP file, which is taken")
    return replace(data, law=_over_a_mission(cells, probability) or data.law)


def _over_a_mission(cells: Mapping[str, str], probability: float) -> Exposed | None:
    """Only where the rate and the time give that very probability, so that no unit is guessed."""
    rate, time = cells.get("rate", ""), cells.get("factor", "")
    per, unit = (_HOURS.get(cells.get(name, "")) for name in ("u", "units"))
    if cells.get("c") != _MISSION or not (is_number(rate) and is_number(time) and per and unit):
        return None
    law = Exposed(number_at(("", None), rate) / per, number_at(("", None), time) * unit)
    fits = not law.faults() and math.isclose(-math.expm1(-law.rate_per_hour * law.hours), probability, rel_tol=1e-5)
    return law if fits and law.hours else None
