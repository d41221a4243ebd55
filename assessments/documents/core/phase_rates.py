"""A rate that differs between the phases of a flight. Wherever it is given as one number, that is the flight's mean."""

import math
from collections.abc import Iterable, Mapping

from assessments.projects.profile import Profile
from assessments.sheets.phase_rates import read_phase_rates

# Per hour, for each of the profile's phases and for the ground. Empty for a rate that is the same throughout.
ByPhase = Mapping[str, float]
ON_GROUND = ""
# A rate, or None where it is unknown, and its rates by phase.
Rated = tuple[float | None, ByPhase]


def spelled_phase(profile: Profile, typed: str) -> str:
    """As the profile has it; empty if this mission has no such phase."""
    return next((phase.name for phase in profile.phases if phase.name.casefold() == typed.casefold()), "")


def unknown_phases(profile: Profile, names: Iterable[str]) -> list[str]:
    """Those that no mission has."""
    known = {name.casefold() for name in profile.phase_names}
    return [name for name in names if name.casefold() not in known]


def typed_by_phase(profile: Profile, text: str, plain: float | None) -> Rated:
    """Unknown where a phase has neither its own rate nor the plain one."""
    if not (typed := read_phase_rates(text) if text else {}):
        return plain, {}
    own = {phase: rate for name, rate in typed.items() if (phase := spelled_phase(profile, name))}
    if plain is None and not (own and len(own) == len(profile.phases)):
        return None, {}
    # A misspelt phase may be any that has no rate of its own, and a flight without phases may be all of any.
    unplaced = (typed[name] for name in (unknown_phases(profile, typed) if profile.phases else typed))
    other = max([max(typed.values()) if plain is None else plain, *unplaced])
    rates = {phase.name: other for phase in profile.phases}
    spelled = {name.casefold(): name for name in profile.phase_names}
    for name, rate in typed.items():
        for phase in profile.other_names(spelled.get(name.casefold(), name), profile.phases):
            rates[phase] = max(rates[phase], rate)
    return _rated(profile, rates | own | {ON_GROUND: other})


def highest_by_phase(profile: Profile, ways: Iterable[Rated]) -> Rated:
    """Where a rate is given in several ways, the highest counts in each phase."""
    listed = list(ways)
    known = [(rate, by_phase) for rate, by_phase in listed if rate is not None]
    if not known or len(known) < len(listed):
        return None, {}
    if not (names := next((by_phase for _, by_phase in known if by_phase), None)):
        return max(rate for rate, _ in known), {}
    return _rated(profile, {name: max(by_phase.get(name, rate) for rate, by_phase in known) for name in names})


def summed_by_phase(terms: Iterable[Rated]) -> ByPhase:
    listed = list(terms)
    if not (names := next((by_phase for _, by_phase in listed if by_phase), None)):
        return {}
    if any(rate is None for rate, _ in listed):
        return {}
    return {name: sum(by_phase.get(name, rate or 0.0) for rate, by_phase in listed) for name in names}


def scaled_by_phase(by_phase: ByPhase, factor: float | None) -> ByPhase:
    return {} if factor is None else {name: rate * factor for name, rate in by_phase.items()}


def _rated(profile: Profile, rates: dict[str, float]) -> Rated:
    if len(set(rates.values())) == 1:
        return rates[ON_GROUND], {}
    hours = math.fsum(phase.hours for phase in profile.phases)
    mean = sum(rates[phase.name] * (phase.hours / hours) for phase in profile.phases)
    return (mean, rates) if math.isfinite(mean) else (None, {})
