"""SAPHIRE's tables of figures and of descriptions: padded, with commas between the cells and no quotes."""

from collections.abc import Iterator, Mapping

from assessments.projects.errors import BadFile
from faulttrees.engine.laws import Exposed, State
from faulttrees.formats.imported_tree import Place
from faulttrees.formats.listed_tree import EventData, File, ListedTree, frequency, lines_of, number_at, probability_at

# As SAPHIRE 8 writes them. A file's own heading line goes before this.
_COLUMNS = ("name", "fdt", "udc", "udt", "udvalue", "prob", "lambda", "tau", "mission", "init", "pf", "udvalue2")
_COLUMNS_SINCE_8 = (*_COLUMNS, "calc. prob", "freq", "analysis type")
_STATES = {"T": True, "F": False}
BUILT_IN = {"<TRUE>": True, "<FALSE>": False}
_PROBABILITY, _MISSION, _INITIATOR = "1", "3", "N"
# The headings that may follow a description.
_AFTER_A_DESCRIPTION = {"subtree", "alternate", "project"}


def _rows(file: File) -> Iterator[tuple[Place, list[str], list[str]]]:
    """Each line's cells, with the headings that stand above it."""
    headings: list[str] = []
    for place, line in lines_of(*file):
        cells = [cell.strip() for cell in line.split(",")]
        if line.startswith("*"):
            named = [cell.lstrip("* ").casefold() for cell in cells]
            headings = named if named[0] == "name" else headings
        elif len(cells) > 1 and not line.endswith("="):
            yield place, headings, cells


def descriptions(file: File) -> Iterator[tuple[str, str]]:
    rows = [(headings, cells) for _, headings, cells in _rows(file)]
    # A description may hold commas. The rows that have none show how many cells follow it.
    after = min((len(cells) - 2 for _, cells in rows), default=0)
    for headings, cells in rows:
        following = after if len(rows) > 1 else min(after, len(_AFTER_A_DESCRIPTION.intersection(headings)))
        if label := ", ".join(cells[1 : len(cells) - following]).strip('", '):
            yield cells[0], label


def add_figures(made: ListedTree, file: File) -> None:
    for place, headings, row in _rows(file):
        cells = dict(zip(headings if "fdt" in headings else _COLUMNS_SINCE_8, row, strict=False))
        name = cells["name"]
        # The other analyses, such as fire and earthquake, give the same events other figures.
        if name in made.places and name not in made.gates and cells.get("analysis type", "") in ("", "RANDOM"):
            data = _event(place, name, cells)
            if made.data.setdefault(name, data) != data:
                raise BadFile(*place, f"{name} has a second set of figures, which differs from the first.")
            made.places[name] = place


def _event(place: Place, name: str, cells: Mapping[str, str]) -> EventData:
    def number(column: str) -> float:
        if column not in cells:
            raise BadFile(*place, f"the line of {name} ends before its column {column.capitalize()}.")
        return number_at(place, cells[column])

    calculation = cells.get("fdt", "").upper()
    if (state := BUILT_IN.get(name, _STATES.get(calculation))) is not None:
        return EventData(State(state), "house")
    # Before SAPHIRE 8, the column that marks an initiator is headed Cat.
    if calculation == _INITIATOR or (cells.get("init") or cells.get("cat", "")).upper() == "I":
        stated = number("calc. prob" if cells.get("calc. prob") else "prob")
        return frequency(f"{stated:g}" + " per year" * (cells.get("freq") == "Y"))
    if calculation == _PROBABILITY:
        return EventData(probability_at(place, name, number("prob")))
    # With no time of its own, an event takes its project's, which only the calculated probability shows.
    if calculation == _MISSION and number("mission") > 0:
        return EventData(Exposed(number("lambda"), number("mission")))
    kept = (("calculation", calculation), *((one, cells[one]) for one in ("lambda", "tau", "mission") if one in cells))
    if calculation == "I" or not cells.get("calc. prob"):
        return EventData(attributes=kept, lacks=f"has SAPHIRE's calculation type {calculation}, which gives no figure")
    remark = f"SAPHIRE's calculation type {calculation} is not modelled. The probability that it calculated is taken"
    return EventData(probability_at(place, name, number("calc. prob")), attributes=kept, remark=remark)
