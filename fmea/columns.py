"""The worksheet's columns. Plain Python, so that `wingspar sheet` reads a file without a database."""

from dataclasses import replace

from assessments.documents.core.protocols import RateSource
from assessments.sheets.columns import Choice, Day, Flag, Hours, Links, Number, Rate, Share, Text, Whole
from assessments.sheets.phase_rates import PhaseRates

ACTION_STATES = {"open": "Open", "in_progress": "In progress", "done": "Done", "rejected": "Rejected"}
VERIFICATIONS = {"planned": "Planned", "confirmed": "Confirmed", "contradicted": "Contradicted"}
_VOCABULARIES = {"phase": "phase", **dict.fromkeys(("local_effect", "next_effect", "end_effect"), "effect")}


def _words(name: str, label: str, *spellings: str, width: int = 180, help: str = "", meaning: bool = False) -> Text:
    return Text(
        name,
        label,
        spellings=spellings,
        suggest=True,
        width=width,
        help=help,
        meaning=meaning,
        vocabulary=_VOCABULARIES.get(name, ""),
    )


def _rank(name: str, label: str, *spellings: str) -> Whole:
    return Whole(name, label, minimum=1, maximum=10, width=100, spellings=spellings)


IDENTITY = (
    Text(
        "reference",
        "Reference",
        identifies=True,
        width=100,
        spellings=("id", "no", "ref", "mode id", "failure mode id"),
    ),
    replace(_words("subsystem", "Subsystem", "system", "assembly", "unit", width=130, meaning=True), lists_items=True),
    replace(
        _words("item", "Item", "part", "component", "part name", "item name", width=150, meaning=True),
        names_item="part",
    ),
    Links(
        "part",
        "FMEA item row",
        spellings=("item record",),
        verb="is a mode of",
        accepts=("item",),
        many=False,
        tracked=False,
        width=110,
        help="Optional: a row under this FMEA's Items tab, which then gives the part rate and the quantity.",
    ),
    _words("designator", "Designator", "reference designator", "ref des", width=110, meaning=True),
    _words("interface", "Interface", "signal", "connection", width=150, meaning=True),
    _words("variable", "Software variable", "variable", "software element", width=150, meaning=True),
    _words("process_step", "Process step", "operation", "process", width=150, meaning=True),
    _words("function", "Function", "function name", "item function", width=160, meaning=True),
    Text(
        "failure_mode",
        "Failure mode",
        required=True,
        meaning=True,
        suggest=True,
        width=200,
        spellings=("potential failure mode", "mode", "failure type"),
    ),
    Links(
        "continues",
        "Continues",
        verb="continues",
        accepts=("failure_mode",),
        many=False,
        tracked=False,
        width=100,
        extends=True,
        help="The first row of the same mode, where this row adds a phase, a cause or an action. It counts once.",
    ),
)
CAUSE = (
    _words("cause", "Cause", "potential cause", "failure cause", "causes", width=200),
    _words("prevention_controls", "Prevention controls", "current controls", "prevention", "design controls"),
    _words("detection_controls", "Detection controls", "current detection controls"),
)
RATE = (
    Rate("part_rate", "Part rate", spellings=("part failure rate", "item failure rate", "λp", "lambda p")),
    Share("mode_ratio", "Mode ratio", spellings=("failure mode ratio", "α", "alpha", "mode distribution")),
    _words("ratio_source", "Ratio source", "source of the ratio", "distribution source", width=270),
    Whole("quantity", "Quantity", minimum=1, width=90, spellings=("qty",)),
    Rate(
        "rate",
        "Failure rate",
        spellings=("rate", "mode failure rate", "λ", "lambda"),
        help="Of this mode, for the whole quantity: 2e-7, 0.2 fpmh, 200 FIT or MTBF 5e6 h.",
    ),
    PhaseRates(
        "phase_rates",
        "Rates by phase",
        help="As in Hover: 1e-4; Cruise: 1e-6. Failure rate holds in the other phases.",
    ),
    Number("rate_per_cycle", "Rate per cycle", spellings=("failures per cycle",), help="For one part."),
    Number("cycles_per_flight", "Cycles per flight", help="If empty, the profile's landings per flight."),
    Links(
        "rate_from",
        "Rate from",
        verb="takes its rate from",
        accepts=(RateSource,),
        width=120,
        help="Rows of a lower level's FMES, whose sum is multiplied by the mode ratio and the quantity, if given.",
    ),
    Number("weibull_shape", "Weibull shape"),
    Hours("weibull_scale", "Weibull scale", spellings=("characteristic life",)),
    Hours("replacement_age", "Replacement age", help="Of a Weibull mode. If empty, the aircraft's life."),
    _words("rate_source", "Rate source", "failure rate source", "data source", width=160),
    Rate("mode_rate", "Mode rate", derived=True, help="The rate that sums, trees and models take from this row."),
)
_OUTCOME = (
    _words("local_effect", "Local effect", width=200, meaning=True),
    _words("next_effect", "Next effect", "next higher effect", "next higher level", width=200, meaning=True),
    _words("end_effect", "End effect", "effect", "failure effect", "system effect", width=200, meaning=True),
    _words("effect_code", "Effect code", "failure effect code", width=100, meaning=True),
    _words("severity", "Severity", "sev", "severity class", width=110),
    Links(
        "failure_condition",
        "Failure condition",
        verb="causes",
        spellings=("fha reference", "fha ref", "fha id", "failure condition id", "failure condition ref"),
        accepts=("failure_condition",),
        many=False,
        width=120,
        help="The FHA's condition that the end effect is.",
    ),
)
_RESPONSE = (
    _words("detection_method", "Detection means", "detection method", "failure detection", "monitor", meaning=True),
    Share(
        "coverage",
        "Coverage",
        spellings=("detection coverage", "diagnostic coverage"),
        help="The share of the rate that the detection means finds. If empty, all of it.",
    ),
    _words("flight_crew_indication", "Flight crew sees", "flight deck indication", "cockpit indication"),
    _words("ground_crew_indication", "Ground crew sees", "maintenance message", "maintenance indication"),
    _words("isolated_to", "Isolates to", "replaceable unit", "lru", width=130),
    _words("compensating_provisions", "Compensating provisions", "mitigation", "compensation", width=200),
    _words("crew_action", "Crew action", "operator action"),
    Hours("time_available", "Time available", help="For the crew action: 15 s, 2 min."),
    Hours("time_needed", "Time needed", help="For the crew action: 15 s, 2 min."),
)
# What an equivalence group shares.
CONSEQUENCES = (*_OUTCOME, *_RESPONSE)
EFFECT = (
    _words("phase", "Phase", "flight phase", "mission phase", "operating mode", width=120, meaning=True),
    Links(
        "group",
        "Equivalence group",
        verb="shares the consequences of",
        accepts=("equivalence_group",),
        many=False,
        tracked=False,
        width=120,
        help="The group gives the effects, severity, detection and provisions.",
    ),
    Text("inherited", "Inherited", derived=True, width=240, help="From the group, the first row or the item."),
    *_OUTCOME,
    Text("severity_class", "Aircraft class", derived=True, width=120, help="The severity, mapped by the scale."),
)
DETECTION = (
    *_RESPONSE,
    Flag("latent", "Latent", meaning=True, spellings=("dormant", "hidden")),
    Hours("check_interval", "Check interval", spellings=("latency", "test interval")),
    Flag("redundancy_lost", "Loses redundancy", spellings=("loss of redundancy",), width=110),
    _words("second_failure", "Second failure", help="The further failure that makes this one matter."),
    _words("second_failure_severity", "Severity with second failure", width=130),
)
CRITICALITY = (
    Share("effect_probability", "Effect probability", spellings=("β", "beta"), help="β. If empty, 1."),
    Hours("operating_time", "Operating time", spellings=("mission time",), help="If empty, the phase's or the plan's."),
    Number("criticality", "Mode criticality", unit="per million", derived=True, help="Cm = β × mode rate × time."),
    Number("life_probability", "Probability in life", derived=True),
    Text("probability_level", "Probability level", derived=True, width=100, help="A to E, over the life."),
    Number("cpk", "Cpk", spellings=("process capability",), width=80),
    Number("defects", "Defects", unit="per million", derived=True),
)
RANKING = (
    _rank("occurrence", "Occurrence", "occ", "likelihood"),
    _rank("detection", "Detection", "det", "detectability"),
    Whole("rpn", "RPN", derived=True, width=80, spellings=("risk priority number",)),
    Whole("stated_rpn", "Stated RPN", width=90, help="As an imported sheet gave it; checked against the RPN."),
)
ACTION = (
    Text("action", "Action", width=220, spellings=("recommended action", "corrective action")),
    _words("action_owner", "Action owner", "responsibility", "owner", width=130),
    Day("action_due", "Due", spellings=("due date", "target date")),
    Choice(
        "action_state",
        "Action state",
        choices=ACTION_STATES,
        synonyms={"closed": "done", "complete": "done", "completed": "done", "ongoing": "in_progress"},
        width=110,
        spellings=("action status",),
    ),
    Text("action_taken", "Action taken", width=200, spellings=("actions taken",)),
    _words("severity_after", "Severity after", "revised severity", "new severity", width=100),
    _rank("occurrence_after", "Occurrence after", "revised occurrence", "new occurrence"),
    _rank("detection_after", "Detection after", "revised detection", "new detection"),
    Whole("rpn_after", "RPN after", derived=True, width=90, spellings=("revised rpn", "new rpn")),
    Whole("stated_rpn_after", "Stated RPN after", width=100),
)
CLOSING = (
    _words("test", "Verifying test", "verification", "test reference", width=160),
    Choice("test_result", "Test result", choices=VERIFICATIONS, width=120),
    Text("remarks", "Remarks", width=200, spellings=("notes", "comments", "comment", "remark")),
)

FAILURE_MODE = (*IDENTITY, *CAUSE, *RATE, *EFFECT, *DETECTION, *CRITICALITY, *RANKING, *ACTION, *CLOSING)
