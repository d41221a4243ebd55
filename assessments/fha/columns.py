from assessments.projects.rules import CLASSES, NO_SAFETY_EFFECT
from assessments.sheets.columns import Choice, Number, Text

CLASSIFICATION_SYNONYMS = {
    "cat": "catastrophic",
    "haz": "hazardous",
    "severe major": "hazardous",
    "hazardous/severe major": "hazardous",
    "maj": "major",
    "min": "minor",
    "nse": NO_SAFETY_EFFECT,
    "no effect": NO_SAFETY_EFFECT,
}

FAILURE_CONDITION = (
    Text("function", "Function", required=True, meaning=True, suggest=True, width=180, spellings=("function name",)),
    Text(
        "failure_condition",
        "Failure condition",
        required=True,
        meaning=True,
        width=260,
        spellings=("hazard", "hazard description", "failure condition (hazard description)"),
    ),
    Text("phase", "Phase", required=True, meaning=True, suggest=True, width=120, spellings=("flight phase",)),
    Text(
        "effect",
        "Effect",
        required=True,
        width=280,
        help="On the aircraft, the crew and the occupants.",
        spellings=("effects", "failure effect", "effect of failure condition on aircraft/crew"),
    ),
    Choice(
        "classification",
        "Classification",
        choices=CLASSES,
        synonyms=CLASSIFICATION_SYNONYMS,
        required=True,
        meaning=True,
        width=140,
        spellings=("class", "severity", "hazard classification"),
    ),
    Number("objective", "Objective", unit="per flight hour", derived=True, width=130),
    Text("assurance_level", "Assurance level", derived=True, width=100),
    Text("remarks", "Remarks", width=200, spellings=("notes", "comments", "supporting material")),
)
