"""A failure condition's governing class, and the depth of analysis that follows from it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from assessments.documents.core.rows import Row
from assessments.projects.rules import CLASSES, NO_SAFETY_EFFECT
from assessments.sheets.columns import Choice, Text

UNDECIDED = "to_be_decided"
CLASSIFICATION = Choice(
    "classification",
    "Classification",
    choices=CLASSES | {UNDECIDED: "To be decided"},
    synonyms={
        "cat": "catastrophic",
        "haz": "hazardous",
        "severe major": "hazardous",
        "hazardous/severe major": "hazardous",
        "maj": "major",
        "min": "minor",
        "nse": NO_SAFETY_EFFECT,
        "no effect": NO_SAFETY_EFFECT,
        "tbd": UNDECIDED,
    },
    required=True,
    meaning=True,
    width=140,
    spellings=("class", "severity", "hazard classification"),
)


def read_phase_classes(text: str) -> dict[str, str]:
    """From "Take-off: catastrophic; Cruise: minor"."""
    classes: dict[str, str] = {}
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        phase, _, word = (piece.strip() for piece in part.rpartition(":"))
        if not phase or not word:
            raise ValueError(f"Write “{part.strip()}” as a phase and its class, such as “Landing: hazardous”.")
        if phase.casefold() in map(str.casefold, classes):
            raise ValueError(f"The phase {phase} is named twice.")
        classes[phase] = CLASSIFICATION.parse(word)
    return classes


@dataclass(frozen=True, kw_only=True)
class PhaseClasses(Text):
    def _parse(self, value: object) -> str:
        classes = read_phase_classes(super()._parse(value))
        return "; ".join(f"{phase}: {CLASSIFICATION.show(one)}" for phase, one in classes.items())


def is_worse(one: str, other: str) -> bool:
    """False where either is not decided."""
    order = list(CLASSES)
    return one in CLASSES and other in CLASSES and order.index(one) < order.index(other)


def is_severe(classification: str) -> bool:
    """Hazardous, catastrophic, or not classified yet."""
    return classification not in tuple(CLASSES)[2:]


def worst(classes: Iterable[str]) -> str:
    """Undecided if any is, since that one may turn out the worst."""
    found = set(classes)
    if not found or not found <= CLASSES.keys():
        return UNDECIDED
    return next(one for one in CLASSES if one in found)


def governing_class(condition: Row) -> str:
    by_phase = read_phase_classes(text).values() if (text := condition["phase_classes"]) else ()
    return worst([condition["classification"], *by_phase])


@dataclass(frozen=True)
class Depth:
    label: str
    # Whether an argument without a calculated probability is too little.
    quantitative: bool


def depth_of_analysis(condition: Row) -> Depth:
    """A design counts as complex and novel until the FHA says otherwise."""
    classification = governing_class(condition)
    simple, conventional = condition["complexity"] == "simple", condition["novelty"] == "conventional"
    if classification in ("minor", NO_SAFETY_EFFECT):
        return Depth("Design and installation appraisal", quantitative=False)
    if classification == "major" and (simple or conventional):
        return Depth("Qualitative: FMEA, or similarity to a proven design", quantitative=False)
    if classification != UNDECIDED and simple and conventional:
        return Depth("Qualitative: redundancy, independence and service experience", quantitative=False)
    return Depth("Qualitative and quantitative", quantitative=True)
