"""Reads a tree from a table with one row for each gate or event, as engineers keep it in a spreadsheet."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from assessments.projects.errors import BadFile
from assessments.sheets import latency, units
from assessments.sheets.cells import Line, Numeric, Sheet, column_letters
from assessments.sheets.columns import Column, Text
from assessments.sheets.files import read_sheets
from assessments.sheets.headers import find_header
from assessments.sheets.import_notes import AS_EXTRA, LEFT_OUT, Corrections, Doubt, Source
from assessments.sheets.numerals import is_number
from assessments.sheets.remembered import recalled, with_earlier_unit
from assessments.sheets.tables import Table, find_table, shown_doubts, told_header
from assessments.sheets.worksheet import Worksheet
from faulttrees.formats import gate_sheets
from faulttrees.formats.gate_headings import LABELS, QUANTITIES, GateHeadings, field_of, is_a_part, unit_of, word_of
from faulttrees.formats.gate_rows import BLANKS, EVENT_WORDS, GATE_WORDS, MODELS, VOTE, GateRows, names_in, type_word
from faulttrees.formats.imported_tree import Loss, Reading

NO_TABLE = "a gate table needs the columns Name, Type, and Inputs or Parent."


def read_file(file_name: str, content: bytes) -> Reading:
    return read_files([(file_name, content)])


def read_files(files: Sequence[tuple[str, bytes]]) -> Reading:
    """The first table of gates, with the sheets, Word tables and files that have its events or its inputs."""
    return GateTables([sheet for file in files for sheet in read_sheets(*file)]).reading()


def read(file_name: str, rows: Sequence[Line] | Sequence[Sequence[str]]) -> Reading:
    """Inputs are listed in the gate's row, or each row names its parents; then the order of rows is that of inputs."""
    sheet = Sheet(file_name)
    for count, row in enumerate(rows, 1):
        number, cells = row if isinstance(row, Line) else (count, row)
        sheet.add(number, [cell if isinstance(cell, Numeric) else str(cell).strip() for cell in cells])
    if not sheet.lines:
        raise BadFile(file_name, None, NO_TABLE)
    return GateTables([sheet]).reading()


class GateSheet:
    """One sheet, with what the user has said of it. `number` counts the files' sheets from 1."""

    def __init__(self, number: int, sheet: Sheet, told: Corrections) -> None:
        self.number, self.sheet, self.headings = number, sheet, GateHeadings()
        self.told, self.earlier = recalled(sheet, told)
        known = told_header(sheet, self.headings, "name", self.told) or self.headings.header_of(sheet)
        self.header = known or find_header(sheet, self.headings, "name")
        self.fields = [self._field(at, " ".join(texts)) for at, texts in enumerate(self.header.texts)]
        self.is_of_a_tree = bool(known or self.told.targets) and is_a_part(self.fields)
        self.left_out = (self.told.dropped_lines | self.told.section_lines) - self.told.kept_lines
        self.lines = [line for line in sheet.lines[self.header.end :] if line.number not in self.left_out]

    def _field(self, index: int, heading: str) -> str:
        told = self.told.targets.get(column_letters(index), "")
        return "" if told in (AS_EXTRA, LEFT_OUT) else told if told in LABELS else field_of(heading)

    @property
    def label(self) -> str:
        return self.sheet.name or self.sheet.file

    @cached_property
    def glance(self) -> gate_sheets.Glance:
        return gate_sheets.glance(self.lines, self.fields)

    @property
    def has_only_latencies(self) -> bool:
        """One with rates too is another issue of the events, and is named in a warning."""
        fields = set(self.fields)
        return bool(fields & {"check_hours", "hours", "latent"}) and not fields & {"rate", "probability"}

    @cached_property
    def table(self) -> Table:
        fields, lines = self.fields, self.lines
        kept = _lines_of_the_tree(lines, fields) | self.told.kept_lines
        if "type" not in fields:
            # A sheet of inputs repeats its gates' names, and one of events has names that only another sheet uses.
            kept |= {one.number for one in lines if "inputs" in fields and one.cell(fields.index("inputs"))}
        # A lone name that no gate has as an input is a title.
        filled = ((one.number, [field for at, field in enumerate(fields) if field and one.cell(at)]) for one in lines)
        titles = frozenset(number for number, said in filled if said == ["name"]) - kept
        told = replace(self.told, kept_lines=kept, dropped_lines=titles | self.told.dropped_lines)
        table = find_table(self.sheet, self.header, self.headings, "name", self._assign, told)
        _unmerge(table)
        return table

    @property
    def worksheet(self) -> Worksheet:
        """For the preview. Its rows become gates and events only together with those of the other sheets."""
        found = Worksheet(self.sheet, [], self.header, self.table.sources, left_out=self.table.body.left_out)
        return replace(found, doubts=self.table.doubts, corrections=self.told, recalled=self.earlier)

    def _assign(self, sources: Sequence[Source], lines: Sequence[Line]) -> list[Doubt]:
        doubts: list[Doubt] = []
        for source in sources:
            told = self.told.targets.get(source.letter, "")
            source.target = field = told if told in (*LABELS, AS_EXTRA, LEFT_OUT) else _judged(source) or AS_EXTRA
            source.column = QUANTITIES.get(field) or (Text(field, field) if field in LABELS else None)
            source.is_guess = field == AS_EXTRA and not told and latency.may_hold(source)
            if field in QUANTITIES:
                doubts += self._choose_unit(source, QUANTITIES[field])
        return doubts

    def _choose_unit(self, source: Source, column: Column) -> list[Doubt]:
        choices = units.units_of(column)
        if told := next((one for one in choices if one.key == self.told.units.get(source.letter)), None):
            source.unit = told
            return []
        stated = unit_of(source.target, source.header)
        source.unit = None if stated == units.PLAIN else stated
        is_open = stated is None and any(map(is_number, source.values))
        doubts = [Doubt(f"{source} has a unit that is not understood.", source.letter, "unit")] * is_open
        doubts = list(
            with_earlier_unit(source, doubts, self.earlier.units.get(source.letter, "") if self.earlier else "")
        )
        if stated and not source.unit:
            source.unit = next(one for one in choices if one.times == one.over and not one.reciprocal)
        return doubts

    def warnings(self) -> Iterator[str]:
        sheet, table = self.sheet, self.table
        for numbers, how in ((sheet.struck_lines, "struck through"), (sheet.hidden_lines, "hidden")):
            if found := [str(line.number) for line in table.body.rows if line.number in numbers]:
                named = ", ".join(found[:20]) + ", …" * (len(found) > 20)
                yield f"{sheet.file}: rows that are {how} are read too: {named}."
        for message in (*sheet.remarks, *(doubt.message for doubt in (*table.doubts, *shown_doubts(table)))):
            yield f"{sheet.file}: {message}"
        for one in (one for one in table.body.left_out if one.line not in self.left_out):
            yield f"{sheet.file}, line {one.line}: this is no gate or event, and is left out (“{one.text}”)."


class GateTables:
    """`told` gives the corrections of a sheet by its number. `start` names the sheet whose tree is wanted."""

    def __init__(
        self, sheets: Sequence[Sheet], told: Callable[[int], Corrections] = lambda _: Corrections(), start: str = ""
    ) -> None:
        numbered = (GateSheet(number, sheet, told(number)) for number, sheet in enumerate(sheets, 1))
        self.sheets = sorted(numbered, key=lambda one: (one.label != start, one.sheet.hidden))
        self.found = [one for one in self.sheets if one.is_of_a_tree]
        self.chosen = [self.found[at] for at in gate_sheets.of_one_tree([one.glance for one in self.found])]

    def reading(self) -> Reading:
        if not (chosen := self.chosen):
            raise BadFile(self.sheets[0].sheet.file, None, NO_TABLE)
        names = {name for one in chosen for name in one.glance.names}
        others = [one for one in self.found if one not in chosen]
        for one in others:
            if one.glance.names & names and one.has_only_latencies:
                cause = "this table says how long events stay hidden. Move those columns beside the events' rates."
                raise one.sheet.refusal(one.sheet.lines[one.header.start].number, cause)
        reading = gate_sheets.reading([GateRows(one.table, one.told.targets.keys()) for one in chosen])
        others += [one for one in self.sheets if one.sheet.file not in {found.sheet.file for found in self.found}]
        warnings = [said for one in chosen for said in one.warnings()]
        if others:
            read, unread = (", ".join(one.label for one in some) for some in (chosen, others))
            what = f"the sheet {read} is" if len(chosen) == 1 else f"the sheets {read} are"
            said = f"{chosen[0].sheet.file}: only {what} read, not {unread}."
            # A cover or a page of notes holds no gates.
            warnings.insert(0, Loss(said) if len(chosen) < len(self.found) else said)
        return replace(reading, warnings=[*warnings, *reading.warnings])


def _lines_of_the_tree(lines: Sequence[Line], fields: Sequence[str]) -> frozenset[int]:
    """Whatever it looks like, a line is a row if it has a type of gate or event, or if another names it."""
    rows = {line.number: list(zip(fields, line.cells, strict=False)) for line in lines}
    names = {cell for row in rows.values() for field, cell in row if field == "name" and cell}
    links = (
        cell for row in rows.values() for field, cell in row if field in ("inputs", "parent") and not field_of(cell)
    )
    named = {name for cell in links for name in names_in(cell, names)}

    def belongs(field: str, cell: str) -> bool:
        if field == "type":
            word = type_word(cell)
            return bool(word and (word in GATE_WORDS or word in EVENT_WORDS or VOTE.fullmatch(word)))
        if field in ("inputs", "parent"):
            return not field_of(cell) and any(name in names for name in names_in(cell, names))
        return field == "name" and cell in named

    return frozenset(number for number, row in rows.items() if any(belongs(*pair) for pair in row))


def _judged(source: Source) -> str:
    field = next(iter(source.suggested), "")
    # "Model" may as well be the maker's name for a part.
    if field == "model" and not any(word_of(value) in MODELS for value in source.values):
        field = ""
    return field or "model" * latency.names_models([value for value in source.values if value not in BLANKS])


def _unmerge(table: Table) -> None:
    """A cell merged down several rows holds for each: a check interval left out would make a failure evident."""
    lines = {line.number: line for line in table.body.rows}
    numbers = list(lines)
    for merge in table.sheet.merges:
        if merge.top in lines and (value := lines[merge.top].cell(merge.left)):
            for number in numbers[bisect_right(numbers, merge.top) : bisect_right(numbers, merge.bottom)]:
                cells = lines[number].cells
                cells += [""] * (merge.left + 1 - len(cells))
                cells[merge.left] = cells[merge.left] or value
