"""Where a model lets a failure stay as long as its check does, and yet misses the peaks before that check.

A repair time spreads them out, and a longer interval can move them away from those of another check.
"""

import heapq
import math
from collections.abc import Iterator, Sequence

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import LatentEvent, ModelPart
from assessments.documents.core.rows import Row
from assessments.sheets.figures import figure
from assessments.systems.answers import answered
from assessments.systems.elsewhere import published_checks
from assessments.systems.evidence import examine, latencies_behind
from assessments.systems.judgement import MET, Judgement

# Each factor is that of a failure's peak, so three are enough for five checks in one cut set.
_MOST_FACTORS = 3
# The record that states a check, and its hours.
_Check = tuple[str, float]


def peak_doubts(case: Case, row: Row, judgement: Judgement, part: Row | None = None) -> list[str]:
    """For a verdict whose margin the stated checks could use up. With `part`, of that gate or event in its model."""
    model, margin = judgement.model, judgement.margin
    if case.edition < 4 or judgement.verdict != MET or model is None or margin is None:
        return []
    beneath = case.beneath([part]) if part else None
    own = [one for one in model.evidence.latent_events if beneath is None or one.key in beneath]
    is_close, is_final = margin < 2**_MOST_FACTORS, row.type_name == "assessment"
    if not ((is_close and (is_final or len(own) > 1)) or any(_repair_hours(case, one.key) for one in own)):
        return []

    def collect(reader: Case) -> list[str]:
        if (tasks := published_checks(reader)) is None:
            return ["The maintenance tasks are being read again."]
        answering = (examine(reader, key) for key in (answered(reader, model).models if is_final else ()))
        events = list(dict.fromkeys((*own, *(event for one in answering for event in one.evidence.latent_events))))
        checks = {one.key: _stated_checks(reader, one.key, tasks.get((one.key, False))) for one in events}
        found = list(_spread(reader, events, checks))
        found += _moved(reader, events, checks) if reader.profile.basis == "average_flight" else ()
        worst = heapq.nlargest(_MOST_FACTORS, found)
        return [words for _, words in worst] if math.prod(factor for factor, _ in worst) > margin else []

    name = f"peaks of {model.key} for {row.key}, {judgement.objective.classification}"
    return case.note(name, collect, outdates=True) or []


def _repair_hours(case: Case, key: str) -> float | None:
    row = case.row(key)
    return row.type.repair_hours(case, row) if row and isinstance(row.type, ModelPart) else None


def _stated_checks(case: Case, key: str, task: _Check | None) -> list[_Check]:
    latencies = (one for one in latencies_behind(case, key) if not (one.powered or _repair_hours(case, one.record)))
    checks = [*((one.record, one.hours) for one in latencies), *filter(None, [task])]
    return [(record, min(hours, case.profile.life_hours)) for record, hours in checks]


def _spread(case: Case, events: Sequence[LatentEvent], checks: dict[str, list[_Check]]) -> Iterator[tuple[float, str]]:
    for event in events:
        if checks[event.key] and (repair := _repair_hours(case, event.key)):
            record, hours = max(checks[event.key], key=lambda check: check[1])
            # It starts from 0, and again at each check that the model has beside the repair.
            repairs = min(event.check_interval_hours, case.profile.life_hours) / repair
            if (mean := repair * (1 + math.expm1(-repairs) / repairs)) < hours:
                yield (
                    hours / mean,
                    f"By {record}, {event.key} can stay for {figure(hours)} h. Its repair time smooths out that peak, "
                    "and the margin is too small for this. Give it that check interval in place of a repair.",
                )


def _moved(case: Case, events: Sequence[LatentEvent], checks: dict[str, list[_Check]]) -> Iterator[tuple[float, str]]:
    def flights(hours: float) -> int:
        return math.ceil(min(hours, case.profile.life_hours) / case.profile.flight_hours * (1 - 1e-12))

    partners: dict[tuple[int, int], list[str]] = {}
    for event in events:
        used = flights(event.check_interval_hours)
        for stated in {used, *(flights(hours) for _, hours in checks[event.key])}:
            partners.setdefault((stated, used), []).append(event.key)
    for event in events:
        used, found = flights(event.check_interval_hours), []
        for record, hours in (check for check in checks[event.key] if flights(check[1]) < used < 2 * flights(check[1])):
            lower = (
                key
                for (its_stated, its_used), keys in partners.items()
                if _mean_product(flights(hours), its_stated) > _mean_product(used, its_used)
                for key in keys
                if key != event.key
            )
            if other := next(lower, None):
                words = (
                    f"By {record}, {event.key} is checked every {figure(hours)} h, in step with {other}. Its longer "
                    "interval moves their peaks apart, and the margin is too small for this. Give it that interval."
                )
                found.append((2 * flights(hours) / used, words))
        yield from heapq.nlargest(1, found)


def _mean_product(first: int, second: int) -> float:
    """Of the flights since each of two checks that start together, and recur after so many flights."""
    return (first + 1) * (second + 1) / 4 + (math.gcd(first, second) ** 2 - 1) / 12
