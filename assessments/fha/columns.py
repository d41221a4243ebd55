from assessments.fha.classes import CLASSIFICATION, PhaseClasses
from assessments.fha.phases import WAYS, PhaseEffects
from assessments.sheets.columns import Choice, Links, Number, Text, identifier_column

LEVEL = Choice("level", "Level", choices={"aircraft": "Aircraft", "system": "System", "item": "Item"})
SCOPE = Text("scope", "Scope", width=400, help="The aircraft, system or item assessed, and its boundaries.")
ASSUMPTIONS = Links("assumptions", "Assumptions", verb="assumes", accepts=("assumption",), width=120)

GUIDE_WORDS = {
    "total_loss_annunciated": "Total loss, annunciated",
    "total_loss_unannunciated": "Total loss, unannunciated",
    "partial_loss_annunciated": "Partial loss, annunciated",
    "partial_loss_unannunciated": "Partial loss, unannunciated",
    "inadvertent_annunciated": "Inadvertent operation, annunciated",
    "inadvertent_unannunciated": "Inadvertent operation, unannunciated",
    "erroneous_annunciated": "Erroneous operation, annunciated",
    "erroneous_unannunciated": "Erroneous operation, unannunciated",
}

DETAILS = (LEVEL, SCOPE)

FAILURE_CONDITION = (
    Text("function", "Function", required=True, meaning=True, suggest=True, width=150, spellings=("function name",)),
    Text(
        "failure_condition",
        "Failure condition",
        required=True,
        meaning=True,
        width=240,
        spellings=("hazard", "hazard description", "failure condition (hazard description)"),
    ),
    Text("phase", "Phase", required=True, meaning=True, suggest=True, width=100, spellings=("flight phase",)),
    Text(
        "effect",
        "Effect",
        required=True,
        width=220,
        help="On the aircraft. Effects on the crew and the occupants can go here too, or in their own columns.",
        spellings=("effects", "failure effect", "effect of failure condition on aircraft/crew", "effect on aircraft"),
    ),
    CLASSIFICATION,
    Number("objective", "Objective", unit="per flight hour", derived=True, width=115),
    Text("assurance_level", "Assurance level", derived=True, width=100, help="The function's FDAL."),
    Text("verification", "Verification method", suggest=True, spellings=("verification", "means of compliance")),
    Text("remarks", "Remarks", width=200, spellings=("notes", "comments")),
    Text("crew_effect", "Effect on crew", width=200),
    Text("occupant_effect", "Effect on occupants", width=200),
    PhaseClasses(
        "phase_classes",
        "Class by phase",
        meaning=True,
        width=220,
        help="Such as “Take-off: catastrophic; Taxi: minor”. The worst class governs.",
    ),
    Choice("guide_word", "Guide word", choices=GUIDE_WORDS, width=200, help="Its cell in the coverage matrix."),
    Links(
        "aircraft_conditions",
        "Aircraft conditions",
        verb="contributes to",
        accepts=("failure_condition",),
        width=130,
        help="The conditions one level up to which this one contributes.",
    ),
    Links(
        "combines",
        "Combination of",
        verb="combines",
        accepts=("failure_condition",),
        width=130,
        help="The conditions that occur together in this one.",
    ),
    Links("situations", "Situations", verb="occurs in", accepts=("situation",), width=120),
    ASSUMPTIONS,
    Text(
        "supporting_material",
        "Supporting material",
        width=200,
        help="Analyses, simulator runs or tests that back the classification.",
        spellings=("reference to supporting material",),
    ),
    Choice("complexity", "Complexity", choices={"simple": "Simple", "complex": "Complex"}, meaning=True, width=110),
    Choice("novelty", "Novelty", choices={"conventional": "Conventional", "novel": "Novel"}, meaning=True, width=120),
    Text("depth", "Depth of analysis", derived=True, width=220),
    PhaseEffects(
        "phase_effects", "Effects by phase", width=260, help="One to a line, such as “Hover: Loss of control”."
    ),
    Choice(
        "judged",
        "Judged",
        choices=WAYS,
        synonyms={"whole flight": "whole", "present in": "present", "arising in": "arising"},
        meaning=True,
        width=190,
        help="Empty means on the whole flight. “Present in” also counts a failure from an earlier phase.",
    ),
    Links(
        "avoidance",
        "Avoidable by",
        verb="can be avoided by",
        accepts=("assumption",),
        width=120,
        help="For “arising in”: the assumption that the crew can avoid these phases once the condition has arisen.",
    ),
    identifier_column("fc no", "fc ref", "failure condition id", "failure condition no", "fha id", "fha ref"),
)

FUNCTION = (
    Text(
        "name",
        "Function",
        required=True,
        suggest=True,
        vocabulary="function",
        meaning=True,
        width=260,
        help="Failure conditions name it by these words.",
    ),
    Links("parent", "Part of", verb="is part of", accepts=("function",), many=False, width=110),
    Choice(
        "exchange",
        "Exchange",
        choices={"internal": "Internal", "provided": "Provided to", "received": "Received from"},
        width=130,
    ),
    Text("other_system", "Other system", suggest=True),
    Text("description", "Description", width=320),
    identifier_column("function id", "function no", "function ref"),
)

SITUATION = (
    Text("name", "Situation", required=True, meaning=True, width=260),
    Choice("nature", "Nature", choices={"environmental": "Environmental", "emergency": "Emergency or abnormal"}),
    Text("description", "Description", meaning=True, width=400),
)

EXCLUSION = (
    Text("function", "Function", required=True, suggest=True, width=220),
    Choice("guide_word", "Guide word", choices=GUIDE_WORDS, required=True, width=240),
    Text("reason", "Why it cannot occur, or is covered elsewhere", required=True, width=440),
)

ASSUMPTION = (
    Text("assumption", "Assumption", required=True, meaning=True, width=380),
    Choice(
        "status",
        "Status",
        choices={"open": "Open", "confirmed": "Confirmed", "refuted": "Refuted"},
        default="open",
        width=110,
    ),
    Text("responsible", "Responsible", suggest=True),
    Text("confirmation", "Confirmed by", width=300, help="The test, analysis or document that confirms it."),
    identifier_column("assumption id", "assumption no"),
)

HAZARD = (
    Text("hazard", "Generic hazard", required=True, width=340),
    Links("conditions", "Covered by", verb="is covered by", accepts=("failure_condition",)),
    Text("reason", "Why it does not apply", width=380),
    identifier_column("hazard no"),
)
