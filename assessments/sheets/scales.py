"""Settles each numeric column's unit and decimal mark. Whatever the file does not state is said to be a guess."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from assessments.sheets import units
from assessments.sheets.columns import Hours, Number, Rate, Share, Whole
from assessments.sheets.import_notes import Corrections, Doubt, Source, shorten
from assessments.sheets.numerals import DECIMAL_MARKS, mark_of, marks_in, read_numeral
from assessments.sheets.values import ELAPSED

# Bare rates below this are taken to be per hour until the user answers; larger ones could be anything.
SMALL_RATE = Decimal("1e-3")
ABOUT_RATES = re.compile(r"\b(?:rates?|lambda|taux|\w*raten?|tasas?|units?)\b|λ")


def decimal_marks(sources: Sequence[Source], separator: str, told: str) -> tuple[dict[int, str], list[Doubt]]:
    """For each numeric column, the mark that decides whether 1,234 is about one or about a thousand."""
    shown = {one.index: marks_in(one.values) for one in sources if isinstance(one.column, Number)}
    anywhere = set().union(*shown.values()) - {"?"}
    marks, doubts = {}, []
    for source in (one for one in sources if one.index in shown):
        evidence = {told} & DECIMAL_MARKS.keys() or shown[source.index] - {"?"} or anywhere
        if len(evidence) == 1 or "?" not in shown[source.index]:
            marks[source.index] = min(evidence, default=".")
            continue
        example = next(value for value in source.values if mark_of(value) == "?")
        written = "," if "," in example else "."
        is_large = units.is_mtbf(source.header) or isinstance(source.column, Hours)
        thousands = separator == "," if written == "," and separator in (",", ";") else is_large and separator != ","
        marks[source.index] = {",": ".", ".": ","}[written] if thousands else written
        if is_large or isinstance(source.column, Whole) or written == "," or separator == ";" or "," in evidence:
            number, _ = read_numeral(example, marks[source.index])
            message = f"{source}: “{example}” could hold a decimal mark or a thousands mark."
            doubts.append(Doubt(f"{message} It is read as {number.normalize():f}.", source.letter, "decimal_mark"))
    return marks, doubts


def unit_column(rate: Source, sources: Sequence[Source]) -> Source | None:
    """The column after that of a rate or an interval, if it gives each row's unit."""
    beside = next((one for one in sources if one.index == rate.index + 1), None)
    if beside and isinstance(rate.column, Hours):
        return beside if units.are_time_units(beside.header, beside.values) else None
    return beside if beside and isinstance(rate.column, Rate) and units.are_rate_units(beside.values) else None


def choose_unit(source: Source, mark: str, notes: Sequence[str], corrections: Corrections) -> Iterator[Doubt]:
    """Set the source's unit, which stays None where a rate's is unknown."""
    assert source.column is not None
    told = corrections.units.get(source.letter) or corrections.rate_unit
    source.unit = next((unit for unit in units.units_of(source.column) if unit.key == told), None)
    if source.unit:
        return
    bare = _bare_numbers(source, mark)
    if isinstance(source.column, Rate):
        doubts = list(_rate_unit(source, bare, notes))
    elif units.is_scaled(source.header) or units.is_per_cycle(source.header):
        doubts = list(_scaled_unit(source))
    elif isinstance(source.column, Share):
        doubts = list(_share_unit(source, bare))
    elif isinstance(source.column, Hours):
        doubts = list(_time_unit(source))
    else:
        source.unit, doubts = units.PLAIN, []
    # 20:00 could be hours and minutes, or minutes and seconds.
    is_open = any((time := ELAPSED.fullmatch(value)) and not time[3] for value in source.values)
    yield from doubts if bare or is_open else ()


def _bare_numbers(source: Source, mark: str) -> list[Decimal]:
    numbers = []
    for value in source.values:
        with suppress(ValueError):
            number, rest = read_numeral(value, mark)
            numbers += [] if rest else [number]
    return numbers


def _rate_unit(source: Source, bare: Sequence[Decimal], notes: Sequence[str]) -> Iterator[Doubt]:
    largest = max(bare, default=Decimal(0))
    if unit := units.rate_unit(source.header):
        source.unit = unit
        # 2e-7 under "per million hours" has usually been converted already.
        if not unit.reciprocal and unit.over >= 10**6 and 0 < largest < Decimal("1e-4"):
            message = f"{source} is read as {unit.label}, but its numbers are so small that they may be per hour."
            yield Doubt(message, source.letter, "unit")
        elif unit == units.PER_HOUR and largest >= 1:
            yield Doubt(f"{source} is read as per hour, which makes up to {largest:g} failures an hour.", source.letter)
        return
    noted = {unit: note for note in notes if ABOUT_RATES.search(units.plain(note)) and (unit := units.rate_unit(note))}
    if units.names_a_basis(source.header):
        outcome = "is not in a unit of time that is known, so its numbers are kept as text until the unit is chosen"
    elif units.is_mtbf(source.header):
        source.unit, outcome = units.MTBF_HOURS, "states no unit. It is read as an MTBF in hours"
    elif len(noted) == 1:
        [(source.unit, note)] = noted.items()
        outcome = f"states no unit. It is read as {source.unit.label}, going by “{shorten(note)}”"
    elif largest < SMALL_RATE:
        source.unit, outcome = units.PER_HOUR, "states no unit. Going by its small numbers, it is read as per hour"
    else:
        outcome = "states no unit, so its numbers are kept as text until the unit is chosen"
    yield Doubt(f"{source} {outcome}.", source.letter, "unit")


def _time_unit(source: Source) -> Iterator[Doubt]:
    source.unit = units.time_unit(source.header)
    if source.unit:
        return
    if units.counts_flights(source.header):
        message = f"{source} counts flights or cycles, so its numbers are kept as text. Give them in hours."
        yield Doubt(message, source.letter)
    else:
        source.unit = units.TIME_UNITS["hour"]
        yield Doubt(f"{source} states no unit. It is read in hours.", source.letter, "unit")


def _scaled_unit(source: Source) -> Iterator[Doubt]:
    """For "Probability (E-6)" and "Failures per million cycles": the scale is found as a rate's would be."""
    assert source.column is not None
    is_bare = not units.is_scaled(source.header) and not re.search(r"\d", source.header)
    if is_bare or source.header == source.column.heading:
        source.unit = units.PLAIN
    elif not isinstance(source.column, Hours | Whole) and (
        unit := units.rate_unit(re.sub(rf"{units.CYCLE}|flights?(?! ?h)", "h", source.header.lower()))
    ):
        source.unit = units.Unit("scaled", f"in parts of {unit.over:,}", over=unit.over)
    else:
        yield Doubt(f"{source} states a scale that is not understood, so its numbers are kept as text.", source.letter)


def _share_unit(source: Source, bare: Sequence[Decimal]) -> Iterator[Doubt]:
    above_one = [number for number in bare if number > 1]
    says_percent = units.says_percent(source.header)
    # One slip among fractions does not make them all per cent.
    is_percent = bool(above_one) and (says_percent or 2 * len(above_one) >= sum(0 < number < 1 for number in bare))
    source.unit = units.PERCENT if is_percent else units.FRACTION
    if is_percent and not says_percent:
        yield Doubt(f"{source} has numbers above 1, so it is read as per cent.", source.letter, "unit")
    elif says_percent and not is_percent and any(bare):
        yield Doubt(f"{source} has no number above 1, so it is read as fractions of 1.", source.letter, "unit")
