"""Finds the table in a file: its sheet, its header, its columns and its rows. Every grid and gate table is found so."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from assessments.projects.errors import BadFile
from assessments.sheets import mapping
from assessments.sheets.body import Body, sort_lines, without_repeated_headers
from assessments.sheets.cells import Line, Sheet, Shown
from assessments.sheets.exported_lines import sort_exported_lines
from assessments.sheets.headers import Header, find_header, header_at
from assessments.sheets.import_notes import LEFT_OUT, Corrections, Doubt, Source, name_lines, shorten
from assessments.sheets.line_roles import Role
from assessments.sheets.side_tables import side_columns
from assessments.sheets.words import Matcher, fold

ZERO_IS_TOO_GOOD = ("rate", "part_rate", "mode_ratio", "rate_per_cycle", "probability", "check_interval")
# Sets the target and column of each source, going by these lines.
Assign = Callable[[Sequence[Source], Sequence[Line]], list[Doubt]]


@dataclass
class Table:
    sheet: Sheet
    header: Header
    sources: list[Source] = field(default_factory=list)
    # Its rows are copies, which may be filled in.
    body: Body = field(default_factory=Body)
    doubts: list[Doubt] = field(default_factory=list)
    exported: bool = False

    def index_of(self, target: str) -> int | None:
        return next((source.index for source in self.sources if source.target == target), None)


def choose_sheet(
    sheets: list[Sheet], matcher: Matcher, anchor: str, corrections: Corrections
) -> tuple[Sheet, Header, list[Sheet]]:
    """The sheet, its header, and the other sheets that look like worksheets of the same kind."""
    if corrections.sheet and sheets[0].name:
        named = [one for one in sheets if one.name == corrections.sheet]
        named = named or [
            one for one in sheets if fold(corrections.sheet) in (fold(one.name), *fold(one.name).split(":"))
        ]
        if not named:
            names = ", ".join(f"“{one.name}”" for one in sheets)
            raise BadFile(sheets[0].file, None, f"no sheet “{corrections.sheet}” holds anything. There are: {names}.")
        sheets = named[:1]
    headed = [(one, find_header(one, matcher, anchor)) for one in sheets]
    top = max(header.score for _, header in headed)
    likely = [(one, header) for one, header in headed if header.score >= 0.7 * top]

    def merit(pair: tuple[Sheet, Header]) -> tuple[bool, bool, bool, bool, float]:
        one, header = pair
        is_aside = any(word in fold(one.name).split() for word in ("example", "template", "old", "sample"))
        is_named = any(word in fold(one.name) for word in ("fmea", "fmeca", "fmeda", "fha", "amde", "amef"))
        return len(one.lines) > header.end, not one.hidden, not is_aside, is_named, round(header.score)

    sheet, header = max(likely, key=merit)
    header = told_header(sheet, matcher, anchor, corrections) or header
    return sheet, header, [one for one, _ in likely if one is not sheet and top]


def told_header(sheet: Sheet, matcher: Matcher, anchor: str, corrections: Corrections) -> Header | None:
    if not corrections.header_line:
        return None
    start = next((at for at, line in enumerate(sheet.lines) if line.number >= corrections.header_line), None)
    if start is None:
        raise sheet.refusal(corrections.header_line, "there is nothing on this line or below it.")
    return header_at(sheet, start, max(corrections.header_rows, 1), matcher, anchor)


def find_table(
    sheet: Sheet, header: Header, matcher: Matcher, anchor: str, assign: Assign, corrections: Corrections
) -> Table:
    around = Body()
    lines = without_repeated_headers(sheet, header, corrections.kept_lines | corrections.section_lines, around)
    table = Table(sheet, header, mapping.sources_of(header, lines, matcher))
    table.exported = mapping.is_export(table.sources, matcher)
    aside = set() if table.exported else side_columns(sheet, header, table.sources, lines, anchor)
    for source in table.sources:
        source.is_aside = source.index in aside and corrections.targets.get(source.letter, LEFT_OUT) == LEFT_OUT
        source.is_guess = source.is_aside and source.letter not in corrections.targets
    lines = _without_side_tables(table, lines, around)
    _sort(table, lines, lines, anchor, assign, corrections)
    if table.body.left_out and table.body.rows:
        # The columns are judged again without the totals and notes, which may have disguised them.
        rows = {line.number for line in table.body.rows}
        judged = [line for line in lines if line.number in rows]
        fresh = {one.index: one for one in mapping.sources_of(header, judged, matcher)}
        table.sources = [
            one if one.is_aside else fresh[one.index] for one in table.sources if one.is_aside or one.index in fresh
        ]
        _sort(table, lines, judged, anchor, assign, corrections)
    table.body.left_out = sorted((*around.left_out, *table.body.left_out), key=lambda one: one.line)
    if beside := [source for source in table.sources if source.is_aside and source.is_guess]:
        letters, example = ", ".join(source.letter for source in beside), beside[0].header or beside[0].values[0]
        message = f"Past an empty column stands another table, which is not read: {letters} (“{shorten(example)}”)."
        table.doubts.append(Doubt(message, beside[0].letter))
    table.doubts += table.body.doubts
    return table


def _without_side_tables(table: Table, lines: list[Line], around: Body) -> list[Line]:
    if not (aside := {source.index for source in table.sources if source.is_aside}):
        return lines
    kept = []
    for line in lines:
        if any(cells := ["" if index in aside else cell for index, cell in enumerate(line.cells)]):
            kept.append(Line(line.number, cells))
        else:
            around.leave_out(line, Role.OTHER_TABLE.value)
    return kept


def _sort(
    table: Table, lines: list[Line], judged: list[Line], anchor: str, assign: Assign, corrections: Corrections
) -> None:
    table.doubts = assign([source for source in table.sources if not source.is_aside], judged)
    for source in table.sources:
        source.target = LEFT_OUT if source.is_aside else source.target
    told = dict.fromkeys(corrections.dropped_lines, Role.TOLD) | dict.fromkeys(corrections.section_lines, Role.SECTION)
    table.body = body = Body(told=told)
    if (index := table.index_of(anchor)) is not None and not table.exported:
        sort_lines(table.sheet, lines, table.sources, index, corrections.kept_lines, body)
        return
    for line in (one for one in lines if one.number in told):
        body.leave_out(line, Role.TOLD.value)
    copies = [Line(line.number, list(line.cells)) for line in lines if line.number not in told]
    if table.exported:
        sort_exported_lines(table.sheet, copies, table.sources, index, corrections.kept_lines, body)
    else:
        body.rows = copies


def shown_doubts(table: Table) -> Iterator[Doubt]:
    """Where the shown form of a cell changed its value."""
    rows = {line.number: line for line in table.sheet.lines} if table.sheet.shown else {}
    read = {line.number for line in (*table.body.rows, *table.sheet.lines[table.header.start : table.header.end])}
    read |= table.body.parents
    places: dict[tuple[int, Shown], list[int]] = {}
    for (number, index), how in table.sheet.shown.items():
        if number in read:
            places.setdefault((index, how), []).append(number)
    sources = {source.index: source for source in table.sources if source.column}
    for (index, how), numbers in sorted(places.items(), key=lambda pair: pair[0][0]):
        if not (source := sources.get(index)) or (how is Shown.ZERO and source.target not in ZERO_IS_TOO_GOOD):
            continue
        cell = shorten(rows[min(numbers)].cell(index))
        message = f"{source} {how.value}, on {name_lines(numbers)}" + (f": “{cell}”." if cell else ".")
        yield Doubt(message, source.letter, is_remark=how is Shown.BY_FORMAT)
