"""Failure condition classes, and the rule sets that a project starts from."""

from dataclasses import dataclass

CATASTROPHIC = "catastrophic"
NO_SAFETY_EFFECT = "no_safety_effect"
# Worst first.
CLASSES = {
    CATASTROPHIC: "Catastrophic",
    "hazardous": "Hazardous",
    "major": "Major",
    "minor": "Minor",
    NO_SAFETY_EFFECT: "No safety effect",
}
ASSURANCE_LEVELS = "ABCDE"


@dataclass(frozen=True)
class Rule:
    """What a class of failure condition must meet."""

    classification: str
    objective_per_flight_hour: float | None
    assurance_level: str

    @property
    def label(self) -> str:
        return CLASSES[self.classification]


@dataclass(frozen=True)
class RuleSet:
    label: str
    rules: tuple[Rule, ...]
    # Per flight hour, for a catastrophic condition with an item inoperative.
    dispatch_limit: float = 1e-8


def _rule_set(label: str, catastrophic: float, hazardous: float, major: float, levels: str) -> RuleSet:
    objectives = (catastrophic, hazardous, major, 1e-3, None)
    return RuleSet(label, tuple(map(Rule, CLASSES, objectives, levels + "DE")), float(f"{10 * catastrophic:g}"))


RULE_SETS = {
    "part-25": _rule_set("Part 25 / CS-25", 1e-9, 1e-7, 1e-5, "ABC"),
    "part-23-class-1": _rule_set("AC 23.1309-1E class I", 1e-6, 1e-5, 1e-4, "CCC"),
    "part-23-class-2": _rule_set("AC 23.1309-1E class II", 1e-7, 1e-6, 1e-5, "CCC"),
    "part-23-class-3": _rule_set("AC 23.1309-1E class III", 1e-8, 1e-7, 1e-5, "BCC"),
    "part-23-class-4": _rule_set("AC 23.1309-1E class IV", 1e-9, 1e-7, 1e-5, "ABC"),
    "vtol-enhanced": _rule_set("SC-VTOL Enhanced", 1e-9, 1e-7, 1e-5, "ABC"),
    "vtol-basic-3": _rule_set("SC-VTOL Basic 3", 1e-9, 1e-7, 1e-5, "ABC"),
    "vtol-basic-2": _rule_set("SC-VTOL Basic 2", 1e-8, 1e-7, 1e-5, "BCC"),
    "vtol-basic-1": _rule_set("SC-VTOL Basic 1", 1e-7, 1e-6, 1e-5, "CCC"),
}
DEFAULT_RULE_SET = "part-25"
