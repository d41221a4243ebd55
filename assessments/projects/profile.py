"""A project's flight profile and rules as plain values, for calculations and snapshots."""

import math
from dataclasses import asdict, dataclass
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


@dataclass(frozen=True)
class Phase:
    name: str
    hours: float


@dataclass(frozen=True)
class Profile:
    flight_hours: float
    life_hours: float
    phases: tuple[Phase, ...] = ()
    # Hours for which an item that is also powered on the ground operates; None for the flight's own hours.
    operating_hours_per_flight: float | None = None
    landings_per_flight: float = 1.0
    basis: str = "average_flight"
    rule_set: str = DEFAULT_RULE_SET
    rules: tuple[Rule, ...] = RULE_SETS[DEFAULT_RULE_SET].rules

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
        return asdict(self) | {
            "phases": [asdict(phase) for phase in self.phases],
            "rules": [asdict(rule) for rule in self.rules],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Profile":
        phases = tuple(Phase(**phase) for phase in data["phases"])
        nested: dict[str, Any] = {"phases": phases, "rules": tuple(Rule(**rule) for rule in data["rules"])}
        return cls(**data | nested)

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
        return faults + [("phases", f) for f in self._phase_faults()] + [("rules", f) for f in self._rule_faults()]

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
