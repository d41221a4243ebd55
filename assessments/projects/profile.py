"""A project's flight profile and rules as plain values, for calculations and snapshots."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from assessments.projects.errors import Problem, Refused
from assessments.projects.rules import ASSURANCE_LEVELS, CLASSES, DEFAULT_RULE_SET, NO_SAFETY_EFFECT, RULE_SETS, Rule

# Which figure of a result is set against the objective.
BASES = {
    "average_flight": "Average flight",
    "worst_flight": "Worst flight",
    "full_exposure": "Full exposure of every event",
}
MOST_FLIGHTS = 2_000_000
MOST_MISSIONS = 12
FIRST_MISSION = "Standard flight"


@dataclass(frozen=True)
class Phase:
    name: str
    hours: float


@dataclass(frozen=True)
class Mission:
    """A further kind of flight. The life, the basis and the rules are the project's."""

    name: str
    # Of all flights.
    share: float
    flight_hours: float
    phases: tuple[Phase, ...] = ()
    operating_hours_per_flight: float | None = None
    landings_per_flight: float = 1.0


# Left out of the JSON while they have their defaults, so that they change no earlier hash.
LATER_FIELDS: dict[str, Any] = {"mission_name": "", "missions": [], "dispatch_limit": None, "hours_per_day": None}
# Only a kind that `judges_dispatch` reads or prints these.
DISPATCH_FIELDS = ("dispatch_limit", "hours_per_day")


@dataclass(frozen=True)
class Profile:
    """Its own flight is the first mission, which has the share that the others leave."""

    flight_hours: float
    life_hours: float
    phases: tuple[Phase, ...] = ()
    # Hours for which an item that is also powered on the ground operates; None for the flight's own hours.
    operating_hours_per_flight: float | None = None
    landings_per_flight: float = 1.0
    basis: str = "average_flight"
    rule_set: str = DEFAULT_RULE_SET
    rules: tuple[Rule, ...] = RULE_SETS[DEFAULT_RULE_SET].rules
    mission_name: str = ""
    missions: tuple[Mission, ...] = ()
    # Per flight hour, with an item inoperative. None for the rule set's own.
    dispatch_limit: float | None = None
    # Flight hours, by which a repair interval becomes days.
    hours_per_day: float | None = None
    # Only in the profile of a further mission: the project's own.
    first: "Profile | None" = None

    @property
    def all_missions(self) -> tuple[Mission, ...]:
        rest = round(1 - math.fsum(one.share for one in self.missions), 12)
        own = (self.flight_hours, self.phases, self.operating_hours_per_flight, self.landings_per_flight)
        return (Mission(self.mission_name or FIRST_MISSION, rest, *own), *self.missions)

    @property
    def phase_names(self) -> tuple[str, ...]:
        """Of all missions."""
        missions = (self.first or self).all_missions
        return tuple(dict.fromkeys(phase.name for one in missions for phase in one.phases))

    def other_names(self, name: str, flown: tuple[Phase, ...]) -> list[str]:
        """Where a mission lacks a phase: those of its own that may be the same, since no mission has both."""
        missions = ({phase.name for phase in one.phases} for one in (self.first or self).all_missions)
        beside = {other for names in missions if name in names for other in names}
        return [] if any(one.name == name for one in flown) else [one.name for one in flown if one.name not in beside]

    def on_mission(self, name: str) -> "Profile":
        """With the flight of one of `missions`. For any other name, with its own."""
        for one in (one for one in self.missions if one.name == name):
            flight = {field: value for field, value in vars(one).items() if field not in ("name", "share")}
            return replace(self, **flight, mission_name=name, missions=(), first=self)
        return self

    def rule(self, classification: str) -> Rule | None:
        return next((rule for rule in self.rules if rule.classification == classification), None)

    @property
    def basis_label(self) -> str:
        return BASES[self.basis]

    @property
    def rule_set_label(self) -> str:
        start = RULE_SETS[self.rule_set]
        return start.label if self.rules == start.rules else f"{start.label}, tailored"

    def to_json(self) -> dict[str, Any]:
        def flight(of: "Profile | Mission") -> dict[str, Any]:
            own = {name: value for name, value in vars(of).items() if name != "first"}
            return own | {"phases": [asdict(phase) for phase in of.phases]}

        nested = {"rules": [asdict(rule) for rule in self.rules], "missions": list(map(flight, self.missions))}
        return {
            name: one
            for name, one in (flight(self) | nested).items()
            if name not in LATER_FIELDS or one != LATER_FIELDS[name]
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Profile":
        def flight(of: dict[str, Any]) -> dict[str, Any]:
            return of | {"phases": tuple(Phase(**phase) for phase in of["phases"])}

        missions = tuple(Mission(**flight(one)) for one in data.get("missions", ()))
        nested: dict[str, Any] = {"rules": tuple(Rule(**rule) for rule in data["rules"]), "missions": missions}
        return cls(**flight(data) | nested)

    def validate(self) -> None:
        if problems := [Problem(message, column=name) for name, message in self._faults()]:
            raise Refused(problems=problems)

    def _faults(self) -> list[tuple[str, str]]:
        faults = []
        if not 0 < self.flight_hours < math.inf:
            return [("flight_hours", "The average flight must last more than 0 hours.")]
        if not self.flight_hours <= self.life_hours <= self.flight_hours * MOST_FLIGHTS:
            faults.append(("life_hours", f"The life must hold between 1 and {MOST_FLIGHTS:,} flights."))
        operating = self.operating_hours_per_flight
        if operating is not None and not self.flight_hours <= operating < math.inf:
            faults.append(("operating_hours_per_flight", "The powered hours cannot be fewer than the flight's."))
        if not 0 < self.landings_per_flight < math.inf:
            faults.append(("landings_per_flight", "There must be more than 0 landings per flight."))
        if self.basis not in BASES:
            faults.append(("basis", f"The basis must be one of {', '.join(BASES)}."))
        if self.rule_set not in RULE_SETS:
            faults.append(("rule_set", f"The rule set must be one of {', '.join(RULE_SETS)}."))
        if self.dispatch_limit is not None and not 0 < self.dispatch_limit <= 1:
            faults.append(("dispatch_limit", "The dispatch limit must be above 0 and at most 1."))
        if self.hours_per_day is not None and not 0 < self.hours_per_day <= 24:
            faults.append(("hours_per_day", "The flight hours of a day must be above 0 and at most 24."))
        faults += [("phases", f) for f in self._phase_faults()] + [("rules", f) for f in self._rule_faults()]
        return faults or [("missions", fault) for fault in self._mission_faults()]

    def _mission_faults(self) -> list[str]:
        if not self.missions:
            return []
        if len(self.missions) >= MOST_MISSIONS:
            return [f"A project can have {MOST_MISSIONS} missions, and no more."]
        if len({one.name.casefold() for one in self.all_missions if 0 < len(one.name) <= 60}) <= len(self.missions):
            return ["Each mission needs a name of its own, of at most 60 characters."]
        if not all(one.share > 0 for one in self.all_missions):
            return ["Each mission's share must be above 0, and the further ones must leave a share for the first."]
        if len({name.casefold() for name in self.phase_names}) < len(self.phase_names):
            return ["Spell each phase alike in all missions."]
        return [f"{one.name}: {fault}" for one in self.missions for _, fault in self.on_mission(one.name)._faults()]

    def _phase_faults(self) -> list[str]:
        if len({phase.name.casefold() for phase in self.phases if phase.name}) < len(self.phases):
            return ["Each phase needs a name of its own."]
        if short := [phase.name for phase in self.phases if not phase.hours > 0]:
            return [f"The phase {short[0]} must last more than 0 hours."]
        # Exposure up to a phase is a sum of phases: a gap would make it too short.
        total = sum(phase.hours for phase in self.phases)
        if self.phases and not math.isclose(total, self.flight_hours, rel_tol=1e-6):
            return [f"The phases add up to {total:g} h, but the flight lasts {self.flight_hours:g} h."]
        return []

    def _rule_faults(self) -> list[str]:
        if [rule.classification for rule in self.rules] != list(CLASSES):
            return [f"Give one rule for each class, in this order: {', '.join(CLASSES)}."]
        faults, stricter = [], 0.0
        for rule in self.rules:
            objective = rule.objective_per_flight_hour
            if rule.assurance_level not in tuple(ASSURANCE_LEVELS):
                faults.append(f"The assurance level for {rule.label} must be one of A to E.")
            if objective is None:
                if rule.classification not in ("minor", NO_SAFETY_EFFECT):
                    faults.append(f"{rule.label} needs an objective.")
            elif not 0 < objective <= 1:
                faults.append(f"The objective for {rule.label} must be above 0 and at most 1.")
            elif objective < stricter:
                faults.append(f"The objective for {rule.label} is stricter than that of a worse class.")
            else:
                stricter = objective
        return faults
