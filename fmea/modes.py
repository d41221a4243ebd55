"""An FMEA's modes with all that is worked out about them, once for findings, summaries and sums."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from fmea import rates, reliability
from fmea.rates import Rating
from fmea.scales import Level, Scales, scales_of
from fmea.wording import same
from fmea.worksheet import Values, coverage_of, first_row, highest_effect, item_name, plan_of, records, stated

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

# An unclassified effect may be the worst.
_UNCLASSIFIED = (math.inf, 0)


@dataclass(frozen=True, slots=True)
class Line:
    """One worksheet row: a mode in one phase, with one cause."""

    row: Row
    values: Values
    level: Level | None
    coverage: float

    @property
    def classification(self) -> str:
        return self.level.classification if self.level else ""


@dataclass(frozen=True, slots=True)
class Mode:
    lines: list[Line]

    @property
    def row(self) -> Row:
        return self.lines[0].row

    @property
    def key(self) -> str:
        return self.lines[0].row.key

    @property
    def values(self) -> Values:
        return self.lines[0].values

    @property
    def item(self) -> str:
        return item_name(self.values)

    @property
    def item_identity(self) -> tuple[str, ...]:
        """Equal for the modes of one item."""
        values = self.values
        if values["part"]:
            return (values["part"][0], same(values["designator"]))
        return (same(values["subsystem"]), same(self.item), same(values["designator"]))

    @property
    def worst(self) -> Line:
        return worst_of(self.lines)

    @property
    def least_detected(self) -> Line:
        return min(self.lines, key=lambda line: line.coverage)


def worst_of(lines: list[Line]) -> Line:
    return lines[0] if len(lines) == 1 else max(lines, key=lambda line: weight_of(line.level))


def weight_of(level: Level | None) -> tuple[float, int]:
    return level.weight if level else _UNCLASSIFIED


def modes_of(case: Case, document: str) -> list[Mode]:
    def read() -> list[Mode]:
        scales = scales_of(case, document)
        lines = defaultdict(list)
        if any(row["part"] for row in records(case, document, "failure_mode")):
            # In one query. Their rates need the whole list in any case.
            records(case, document, "item")
        # A first row leads its mode, wherever it has been moved to.
        for row in sorted(records(case, document, "failure_mode"), key=lambda row: first_row(case, row).key != row.key):
            values = stated(case, row)
            line = Line(row, values, scales.severity(values["severity"]), coverage_of(case, document, values))
            lines[first_row(case, row).key].append(line)
        return [Mode(some) for some in lines.values()]

    return case.remember(("fmea modes", document), read)


def ratings_of(case: Case, document: str) -> dict[str, Rating]:
    """By the mode's key."""

    def read() -> dict[str, Rating]:
        return {mode.key: rates.mode_rating(case, mode.row) for mode in modes_of(case, document)}

    return case.remember(("fmea ratings", document), read)


def grouped(things: Iterable[T], by: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for thing in things:
        groups[by(thing)].append(thing)
    return groups


def situation(values: Values) -> tuple[str, str]:
    """A mode has one criticality for each phase and effect, however many causes it has."""
    return same(values["phase"]), same(highest_effect(values))


def criticality_scale(case: Case, document: str) -> Callable[[Values, float | None], float | None]:
    """Gives Cm per million for what a row states and its mode's rate."""

    def make() -> Callable[[Values, float | None], float | None]:
        plan = plan_of(case, document)
        factor = 1e6 * math.prod(plan[name] or 1 for name in ("environment_factor", "operating_factor"))
        phases = {same(phase.name): phase.hours for phase in case.profile.phases}
        usual_hours = plan["operating_time"] or case.profile.flight_hours

        def criticality(values: Values, rate: float | None) -> float | None:
            beta, hours = values["effect_probability"], values["operating_time"]
            if hours is None:
                hours = phases.get(same(values["phase"]), usual_hours)
            number = None if rate is None else (1 if beta is None else beta) * rate * hours * factor
            return number if number is not None and math.isfinite(number) else None

        return criticality

    return case.remember(("fmea criticality", document), make)


def life_probability(case: Case, row: Row, rating: Rating) -> float | None:
    life = case.profile.life_hours
    if rating.per_hour is None:
        return None
    if rating.basis != rates.WEIBULL or len(rating.ways) > 1:
        return reliability.probability_of(rating.per_hour * life)
    row = first_row(case, row)
    age = rates.replacement_age(case, row)
    hazard = reliability.weibull_life_hazard(row["weibull_shape"], row["weibull_scale"], age, life)
    return reliability.probability_of(hazard * (rates.quantity_of(case, row) or 1))


def rpn(scales: Scales, values: Values) -> int | None:
    return _rpn(scales, values["severity"], values["occurrence"], values["detection"])


def rpn_after(scales: Scales, values: Values) -> int | None:
    """A ranking that the action left alone need not be repeated."""
    names = ("severity", "occurrence", "detection")
    if not (values["severity_after"] or values["occurrence_after"] or values["detection_after"]):
        return None
    return _rpn(scales, *(values[f"{name}_after"] or values[name] for name in names))


def _rpn(scales: Scales, severity: str, occurrence: int | None, detection: int | None) -> int | None:
    if not (occurrence and detection and (level := scales.severity(severity)) and level.rank):
        return None
    return level.rank * occurrence * detection


def modes_by_item(case: Case, fmea: str) -> dict[str, list[Row]]:
    """By the key of an FMEA's item. A mode that is not linked to one counts for those of its name."""

    def collect() -> dict[str, list[Row]]:
        named = grouped(records(case, fmea, "item"), lambda item: same(item["name"]))
        found = defaultdict(list)
        for mode in modes_of(case, fmea) if named else ():
            for key in mode.values["part"] or (item.key for item in named.get(same(mode.item), ())):
                found[key].append(mode.row)
        return found

    return case.remember(("fmea modes by item", fmea), collect)
