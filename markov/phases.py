"""Spreads the rates that a model's parameters take from other documents over the phases of the flight."""

import math
from dataclasses import replace

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import total_by_phase, total_lineage, total_rate
from assessments.documents.core.rows import Row
from assessments.documents.core.variants import ARISING, Window
from assessments.sheets.figures import exact
from assessments.sheets.quantities import read_hours
from faulttrees.engine.phases import NEEDS_A_PHASE, ROUNDING
from markov.engine.model import ModelError, Phase


def with_factors(case: Case, own: tuple[Phase, ...], parameters: list[Row], window: Window | None) -> tuple[Phase, ...]:
    """The model's phases, or else the profile's if it needs any. A phase that sets a parameter has its way."""
    factors = {row["name"]: found for row in parameters if (found := _factors(case, row, own, window))}
    if not factors:
        return own
    flown = case.profile.phases
    if own and not (
        len(own) == len(flown) and all(_is(one, two.name, two.hours) for one, two in zip(own, flown, strict=True))
    ):
        row = next(row for row in parameters if row["name"] in factors)
        message = (
            f"Parameter {row['name']} differs between the flight profile's phases, so the model must list just those."
        )
        raise ModelError(message, row.key)
    return tuple(
        replace(phase, factors={name: each[number] for name, each in factors.items() if name not in phase.parameters})
        for number, phase in enumerate(own or [Phase(phase.name, exact(phase.hours)) for phase in flown])
    )


def hours_of(case: Case, phase: Row) -> str:
    """A typed duration is the first mission's, so a mission with other phases has its way. Raises `ModelError`."""
    profile, name, typed = case.profile, phase["name"], phase["hours"]
    flown = {one.name.casefold(): one.hours for one in profile.phases}
    hours = flown.get(name.casefold())
    if not typed:
        return exact(hours) if hours else ""
    if profile.first and profile.phases and profile.phases != profile.first.phases:
        if hours is None:
            message = f"Phase {name} has a duration of its own, and the mission has no phase of that name."
            raise ModelError(message, phase.key)
        return exact(hours)
    differs = hours and case.edition >= 4 and _is_a_time(typed) and not _is(Phase(name, typed), name, hours)
    if differs and {row["name"].casefold() for row in case.rows(phase.document, phase.type)} == flown.keys():
        message = f"Phase {name} lasts {hours:g} h in the flight profile. Clear its own duration, or correct it."
        raise ModelError(message, phase.key)
    return str(typed)


def _is_a_time(text: str) -> bool:
    try:
        read_hours(text)
    except ValueError:
        return False
    return True


def _is(phase: Phase, name: str, hours: float) -> bool:
    try:
        return phase.name.casefold() == name.casefold() and math.isclose(
            read_hours(phase.hours), hours, rel_tol=ROUNDING
        )
    except ValueError:
        return False


def _factors(case: Case, row: Row, own: tuple[Phase, ...], window: Window | None) -> list[float]:
    """For each phase, the parameter's value over its mean. Empty where it is the same in all."""
    keys, flown = row["value_from"], case.profile.phases
    if not keys:
        return []
    if window and total_lineage(case, keys).per_flight and not any(row["name"] in one.parameters for one in own):
        if window.way == ARISING:
            raise ModelError(f"Parameter {row['name']} takes a figure per flight. It {NEEDS_A_PHASE}.", row.key)
        return [case.profile.flight_hours / flown[0].hours, *[0.0] * (len(flown) - 1)]
    by_phase, mean = total_by_phase(case, keys), total_rate(case, keys)
    return [by_phase[phase.name] / mean for phase in flown] if by_phase and mean else []
