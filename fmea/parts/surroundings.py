"""What an item inherits from the assemblies above it: the method, and the environment and temperature of each phase."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import Doubt, unread_doubts
from assessments.documents.core.phase_rates import ON_GROUND
from assessments.documents.core.rows import Row
from assessments.projects.profile import FIRST_MISSION, Profile
from fmea.parts.columns import read_by_situation
from fmea.prediction.amounts import read_temperature

_INHERITED = ("method", "environment", "temperature", "rise")


class Climate(NamedTuple):
    # Two where the phase and the mission each name one. The worse counts.
    environments: tuple[str, ...] = ()
    temperature: float | None = None
    # Of the assemblies between, where none above has a temperature to add it to.
    rise: float = 0.0


class Surroundings(NamedTuple):
    method: str = ""
    # By phase, where that differs from the climate of `ON_GROUND`, which holds in all others.
    climates: Mapping[str, Climate] = {ON_GROUND: Climate()}
    doubts: tuple[Doubt, ...] = ()

    @property
    def has_environment(self) -> bool:
        return any(one.environments for one in self.climates.values())

    def during(self, phase: str) -> Climate:
        return self.climates.get(phase) or self.climates[ON_GROUND]


_OUTSIDE = Surroundings()
_read = lru_cache(maxsize=1024)(read_by_situation)
_celsius = lru_cache(maxsize=1024)(read_temperature)


def _holding(profile: Profile, text: str, phase: str) -> tuple[str, ...]:
    given, mission = _read(text), (profile.mission_name or FIRST_MISSION).casefold()
    for names in ((f"{mission}/{phase.casefold()}",), (mission, phase.casefold() or mission), ("",)):
        if found := tuple(dict.fromkeys(given[name] for name in names if name in given)):
            return found
    return ()


def stated_temperature(profile: Profile, item: Row, phase: str) -> float | None:
    return max(map(_celsius, _holding(profile, item["temperature"], phase)), default=None)


def around(case: Case, item: Row) -> Surroundings:
    """As its assembly is inside."""
    parent = case.linked(item, "parent")
    return within(case, parent) if parent else _OUTSIDE


def within(case: Case, item: Row) -> Surroundings:
    """What its parts find. Its environment and method are its own too."""
    if not any(item[name] for name in _INHERITED) and len(item.values) == len(item.type.stored_columns):
        return around(case, item)
    return case.remember(("fmea surroundings", item.key), lambda: _within(case, item, around(case, item)))


def _within(case: Case, item: Row, outer: Surroundings) -> Surroundings:
    profile = case.profile

    def climate(phase: str) -> Climate:
        above, temperature = outer.during(phase), stated_temperature(profile, item, phase)
        environments = _holding(profile, item["environment"], phase) or above.environments
        if temperature is not None:
            return Climate(environments, temperature)
        if above.temperature is None:
            return Climate(environments, None, above.rise + (item["rise"] or 0.0))
        return Climate(environments, above.temperature + (item["rise"] or 0.0))

    names_situations = ":" in item["environment"] + item["temperature"]
    climates = {ON_GROUND: climate(ON_GROUND)}
    if names_situations or len(outer.climates) > 1:
        climates |= {phase.name: climate(phase.name) for phase in profile.phases}
    doubts = [*outer.doubts, *unread_doubts(item, _INHERITED)]
    if names_situations and (unknown := _unknown_situations(profile, item)):
        message = f"{item.key} gives a condition for “{unknown[0]}”, which is no phase and no mission."
        doubts.append(Doubt("situation_unknown", item.key, message, "Spell it as the flight profile does."))
    return Surroundings(item["method"] or outer.method, climates, tuple(doubts))


def _unknown_situations(profile: Profile, item: Row) -> list[str]:
    known = {"", *(name.casefold() for name in profile.phase_names)}
    for mission in (profile.first or profile).all_missions:
        known |= {mission.name.casefold(), *(f"{mission.name}/{phase.name}".casefold() for phase in mission.phases)}
    return [name for column in ("environment", "temperature") for name in _read(item[column]) if name not in known]
