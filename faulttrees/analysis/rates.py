"""An event's failure rate, and where it comes from."""

from decimal import Decimal
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.phase_rates import (
    ON_GROUND,
    ByPhase,
    Rated,
    highest_by_phase,
    scaled_by_phase,
    typed_by_phase,
)
from assessments.documents.core.protocols import RateSource, total_by_phase, total_rate
from assessments.documents.core.rows import Row
from assessments.sheets.phase_rates import phase_rates_text
from faulttrees.columns import PROBABILITY_MODELS, RATE_LINKS, RATE_MODELS

# These take no part in the numbers, whatever their other cells hold.
WITHOUT_DATA = ("house", "development_error")


def model_of(event: Row) -> str:
    """Empty for a gate."""
    return "" if event["type"] in WITHOUT_DATA else event.values.get("model", "")


def _filled_in(event: Row, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if event[name] not in (None, (), "")]


def unused_figures(case: Case, event: Row) -> list[str]:
    """Columns with a figure of another model, as after a paste of rates over probabilities. Either may be meant."""
    model = model_of(event)
    unused = ("rate", "phase_rates", *RATE_LINKS) * (model not in RATE_MODELS)
    unused += ("probability",) * (model not in PROBABILITY_MODELS)
    return _filled_in(event, unused) if case.edition > 1 else []


def holder_of(case: Case, event: Row) -> Row | None:
    """The event whose cells give the whole rate: itself, unless it is the rest of another. None if that has no rest."""
    if model_of(event) not in RATE_MODELS:
        return None
    if not event["rest_of"]:
        return event
    other = case.linked(event, "rest_of")
    has_rest = other and model_of(other) in RATE_MODELS and other["share"] is not None and not other["rest_of"]
    return other if has_rest else None


def share_of(case: Case, event: Row) -> float:
    """Of the whole rate."""
    holder = holder_of(case, event) or event
    if holder.values.get("share") is None:
        return 1.0
    # In binary, 1 - 0.9 is 0.09999999999999998.
    return holder["share"] if holder is event else float(1 - Decimal(repr(holder["share"])))


def rate_of(case: Case, event: Row) -> float | None:
    """Per hour, as a mean over the flight; None where it is unknown or the event's model has no rate."""
    if (holder := holder_of(case, event)) is None or unused_figures(case, event):
        return None
    if event["rest_of"] and (own_rate_cells(event) or unused_figures(case, holder)):
        return None
    rate = whole_rate_of(case, holder)
    return rate if rate is None or holder["share"] is None else rate * share_of(case, event)


def by_phase_of(case: Case, event: Row) -> ByPhase:
    """Of `rate_of`."""
    if (holder := holder_of(case, event)) is None or not (whole := whole_by_phase(case, holder)[1]):
        return {}
    return {} if rate_of(case, event) is None else scaled_by_phase(whole, share_of(case, event))


def whole_by_phase(case: Case, holder: Row) -> Rated:
    if not holder["rate_from"]:
        return typed_by_phase(case.profile, holder["phase_rates"], holder["rate"])
    sources = holder["rate_from"]
    taken = case.remember(("rate taken", sources), lambda: (total_rate(case, sources), total_by_phase(case, sources)))
    if not holder["phase_rates"]:
        return taken
    # What is typed for a phase may raise the rate that the event takes, and never lowers it.
    return highest_by_phase(case.profile, [taken, typed_by_phase(case.profile, holder["phase_rates"], 0.0)])


def whole_rate_of(case: Case, holder: Row) -> float | None:
    return whole_by_phase(case, holder)[0] if holder["phase_rates"] or holder["rate_from"] else holder["rate"]


def own_rate_cells(event: Row) -> list[str]:
    """Those that are filled in. The rest of another event's rate can have none."""
    return _filled_in(event, ("rate", "phase_rates", "rate_from", "share"))


def origins_of(case: Case, event: Row) -> list[str]:
    """The failure modes behind a linked rate, each as often as it is counted."""
    if (holder := holder_of(case, event)) is None:
        return []
    sources = (case.row(key) for key in holder["rate_from"])
    return [key for row in sources if row and isinstance(row.type, RateSource) for key in row.type.origins(case, row)]


def typed_cells(rate: float | None, by_phase: ByPhase) -> dict[str, Any]:
    """The cells that give an event this rate."""
    own = {name: one for name, one in by_phase.items() if one != by_phase[ON_GROUND]}
    return {"rate": by_phase.get(ON_GROUND, rate), "phase_rates": phase_rates_text(own)}
