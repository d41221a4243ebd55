"""An event's budget holds at the end of its exposure, whatever the project's basis, as its allowed rate does."""

import math
from dataclasses import replace
from statistics import fmean

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import Budgeted, RateSource
from assessments.documents.core.rows import Row
from assessments.sheets.figures import figure
from assessments.systems.evidence import Examined


def exposure_of(case: Case, part: Row | None) -> float | None:
    return part.type.exposure_hours(case, part) if part and isinstance(part.type, Budgeted) else None


def from_rate(case: Case, part: Row) -> float | None:
    """An event's probability at full exposure, if it has a constant rate."""
    hours = exposure_of(case, part)
    rate = part.type.rate_per_hour(case, part) if hours and isinstance(part.type, RateSource) else None
    return None if rate is None or hours is None else -math.expm1(-rate * hours)


def at_full_exposure(case: Case, part: Row, calculated: float | None) -> float | None:
    """From the event's rate; None unless that is above the figure that its model has calculated."""
    if case.edition < 3 or not calculated or (full := from_rate(case, part)) is None:
        return None
    return full if full > calculated * (1 + 1e-9) else None


def hidden_hours(case: Case, part: Row | None) -> float | None:
    return part.type.hidden_hours(case, part) if part and isinstance(part.type, Budgeted) else None


def gate_figure(case: Case, part: Row, rate: float) -> float:
    """What a rate comes to over a gate's exposure. A latent gate holds the failures of all flights since its check."""
    flight = case.profile.flight_hours
    hours = hidden_hours(case, part) or flight
    each = [-math.expm1(-rate * min(hours, flight * count)) for count in range(1, max(round(hours / flight), 1) + 1)]
    return fmean(each) if case.profile.basis == "average_flight" else each[-1]


def _over_gates_exposure(case: Case, model: Examined, part: Row) -> Examined:
    evidence, flight = model.evidence, case.profile.flight_hours
    holds_latency = not evidence.evident_top and any(
        one.key in evidence.single_failures for one in evidence.latent_events
    )
    if (
        holds_latency
        or not evidence.per_flight
        or evidence.per_flight >= 1
        or (hidden_hours(case, part) or 0) <= flight
    ):
        return model
    result = gate_figure(case, part, -math.log1p(-evidence.per_flight) / flight)
    remark = f"The figure of {model.key} is taken over the time for which {part.key} stays hidden."
    return replace(model, evidence=replace(evidence, per_flight=result, remarks=(*evidence.remarks, remark)))


def over_exposure(case: Case, model: Examined | None, part: Row | None) -> Examined | None:
    """A model that answers an event's budget gives one flight's figure, which gathers over the exposure."""
    hours = exposure_of(case, part) if case.edition >= 3 else None
    if model and part and case.edition >= 3 and not hours:
        return _over_gates_exposure(case, model, part)
    if model is None or part is None or not hours or hours <= case.profile.flight_hours:
        return model
    evidence, flights = model.evidence, hours / case.profile.flight_hours
    if evidence.per_flight is None:
        return model

    def gathered(probability: float) -> float:
        return -math.expm1(flights * math.log1p(-probability)) if probability < 1 else 1.0

    lower = evidence.lower_per_flight
    if any(event.key in evidence.single_failures for event in evidence.latent_events):
        # Its figure holds some of the latency already, so that this is only a bound.
        lower = evidence.per_flight if lower is None else lower
    elif lower is not None:
        lower = gathered(lower)
    remark = f"The figure of {model.key} is taken over the {figure(hours, 6)} h for which {part.key} is exposed."
    result = gathered(evidence.per_flight)
    return replace(
        model,
        evidence=replace(evidence, per_flight=result, lower_per_flight=lower, remarks=(*evidence.remarks, remark)),
    )
