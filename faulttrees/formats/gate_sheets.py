"""Puts one tree together from its tables. Gates, events and inputs may each have a sheet of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from assessments.projects.errors import BadFile
from assessments.sheets.cells import Line
from faulttrees.engine.model import Event, Gate, Model
from faulttrees.formats.gate_headings import QUANTITIES, is_whole
from faulttrees.formats.gate_rows import BLANKS, GATE_WORDS, VOTE, GateRow, GateRows, names_in, type_word
from faulttrees.formats.imported_tree import Loss, Place, Reading, finished


@dataclass(frozen=True)
class Glance:
    """Enough of a sheet to tell whether it belongs to a tree."""

    is_whole: bool
    names: set[str]
    # Its cells that name inputs or parents.
    links: list[str]
    gates: set[str]
    with_figures: set[str]
    with_links: set[str]


def glance(lines: Sequence[Line], fields: Sequence[str]) -> Glance:
    rows = [
        [(field, cell) for field, cell in zip(fields, line.cells, strict=False) if cell not in BLANKS] for line in lines
    ]
    cells = [(dict(row).get("name", ""), field, cell) for row in rows for field, cell in row]
    types = ((name, type_word(cell)) for name, field, cell in cells if field == "type")
    return Glance(
        is_whole(fields),
        {name for name, _, _ in cells if name},
        [cell for _, field, cell in cells if field in ("inputs", "parent")],
        {name for name, word in types if word in GATE_WORDS or VOTE.fullmatch(word)},
        {name for name, field, _ in cells if field in (*QUANTITIES, "state")},
        {name for name, field, _ in cells if field in ("inputs", "parent")},
    )


def of_one_tree(sheets: Sequence[Glance]) -> list[int]:
    """The places of the first sheet of gates, and of each that has what those before it lack."""
    with_gates = [at for at, one in enumerate(sheets) if one.gates and (one.is_whole or len(sheets) > 1)]
    chosen = (with_gates or [at for at, one in enumerate(sheets) if one.is_whole])[:1]
    while chosen:
        taken = [sheets[at] for at in chosen]
        more = next((at for at, one in enumerate(sheets) if at not in chosen and _completes(one, taken)), None)
        if more is None:
            break
        chosen.append(more)
    return chosen


def _completes(sheet: Glance, taken: Sequence[Glance]) -> bool:
    names = {name for one in taken for name in one.names}
    known = names | sheet.names
    lacking = {name for one in taken for cell in one.links for name in names_in(cell, known)} - names
    borrowed = {name for cell in sheet.links for name in names_in(cell, known)} - sheet.names
    # Another tree, or an older copy of this one, is whole without them.
    if sheet.is_whole and sheet.gates and not borrowed:
        return bool(sheet.names & lacking)
    figures, links = ({name for one in taken for name in getattr(one, what)} for what in ("with_figures", "with_links"))
    fills = (sheet.with_figures - figures) | (sheet.with_links - links)
    return bool(sheet.names & lacking or fills & names or (borrowed & names and not sheet.names & names))


def reading(tables: Sequence[GateRows]) -> Reading:
    rows = list(_joined([row for table in tables for row in table.rows]))
    names, children = {row.name for row in rows}, dict[str, list[str]]()
    for row in rows:
        for parent in names_in(row.cells.get("parent", ""), names):
            if parent not in names:
                raise _refusal(row, tables, f"the parent {parent} is not defined.")
            children.setdefault(parent, []).append(row.name)
    nodes: list[Gate | Event] = []
    places: dict[str, Place] = {row.name: (row.table.file, row.number) for row in rows}
    for row in rows:
        inputs = [one for cell in row.inputs for one in names_in(cell, names)]
        inputs += [one for one in children.get(row.name, ()) if one not in inputs]
        try:
            node = row.table.node(row.name, row, tuple(inputs))
        except ValueError as fault:
            raise _refusal(row, tables, f"{row.name}: {fault}") from None
        nodes.append(replace(node, label=row.cells.get("label", "").strip(), attributes=row.remarks))
    gates, events = [one for one in nodes if isinstance(one, Gate)], [one for one in nodes if isinstance(one, Event)]
    used = {name for gate in gates for name in gate.inputs}
    warnings = [said for table in tables for said in table.warnings]
    for name in (event.name for event in events if event.name not in used):
        warnings.append(Loss(f"{places[name][0]}, line {places[name][1]}: no gate has {name} as an input."))
    return finished(tables[0].file, Model(tuple(gates), tuple(events)), warnings, places)


def _refusal(row: GateRow, tables: Sequence[GateRows], cause: str) -> BadFile:
    return row.table.sheet.refusal(row.number, cause) if tables[1:] else BadFile(row.table.file, row.number, cause)


def _joined(rows: Sequence[GateRow]) -> Iterator[GateRow]:
    """One row for each name. Further rows may add to it, and never contradict it."""
    found: dict[str, GateRow] = {}
    for row in rows:
        if (first := found.setdefault(row.name, row)) is row:
            continue
        shared = first.cells.keys() & row.cells.keys() - {"label", "inputs", "parent"}
        differ = any(type_word(first.cells[field]) != type_word(row.cells[field]) for field in shared - {"name"})
        # Within one table, only a gate that has a row for each of its inputs comes twice.
        single = all(one.inputs and not any(sign in "".join(one.inputs) for sign in ",;|\n") for one in (first, row))
        goes_on = first.table is not row.table or (
            single and len(row.inputs) == 1 and row.inputs[0] not in first.inputs
        )
        if differ or not goes_on or (first.has_figures and row.has_figures):
            where = f" of “{first.table.sheet.name or first.table.file}”" * (first.table is not row.table)
            cause = f"{row.name}: It is defined twice; the first is on line {first.number}{where}."
            raise BadFile(row.table.file, row.number, cause)
        parents = "\n".join(one.cells["parent"] for one in (first, row) if "parent" in one.cells)
        cells = row.cells | first.cells | ({"parent": parents} if parents else {})
        inputs, remarks = first.inputs + row.inputs, tuple(dict.fromkeys(first.remarks + row.remarks))
        found[row.name] = replace(row if row.has_figures else first, cells=cells, inputs=inputs, remarks=remarks)
    yield from found.values()
