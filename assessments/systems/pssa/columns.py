from assessments.documents.core.protocols import Budgeted, ModelPart
from assessments.fha.columns import ASSUMPTIONS, LEVEL, SCOPE
from assessments.sheets.columns import Choice, Flag, Links, Number, Text
from assessments.systems.columns import (
    ARGUMENT,
    CLASS,
    COMMON_CAUSE,
    CONDITION_EVIDENCE,
    DESCRIPTION,
    FHAS,
    JUDGEMENT,
    LATENT_LIMITS,
    LEVELS,
    REPORT_DEPTH,
    VERIFICATION_METHOD,
)

DETAILS = (LEVEL, SCOPE, FHAS, COMMON_CAUSE, *LATENT_LIMITS, REPORT_DEPTH)

OBJECTIVE = (
    Links(
        "source",
        "Set by",
        verb="is set by",
        accepts=("failure_condition", "requirement"),
        many=False,
        required=True,
        width=110,
        help="A failure condition, or a requirement with a budget from the PSSA above.",
    ),
    DESCRIPTION,
    CLASS,
    Text("design_decisions", "Design decisions", width=300, help="How the architecture is meant to meet it."),
    CONDITION_EVIDENCE,
    *JUDGEMENT,
    *ARGUMENT,
    ASSUMPTIONS,
)

ALLOCATIONS = {
    "item": "Item",
    "installation": "Installation",
    "other_system": "Another system",
    "crew": "Crew procedure",
    "maintenance": "Maintenance",
}

REQUIREMENT = (
    Text("text", "Requirement", required=True, meaning=True, width=380, spellings=("text", "requirement text")),
    Links(
        "derives_from",
        "Derives from",
        verb="derives from",
        accepts=("failure_condition", "requirement", "assumption"),
        width=120,
    ),
    Links("budget_of", "Budget of", verb="carries the budget of", accepts=(Budgeted,), many=False, width=100),
    Number("budget", "Budget", unit="per flight", derived=True),
    Number("allowed_rate", "Allowed rate", unit="per hour", derived=True, help="The budget over the full exposure."),
    Choice("allocation", "Placed on", choices=ALLOCATIONS, width=130),
    Text(
        "allocated_to", "Allocated to", suggest=True, meaning=True, spellings=("allocation", "item"), names_item="item"
    ),
    Flag("derived", "Derived", help="It comes from a design decision, which the rationale gives."),
    Text("rationale", "Rationale", width=260),
    Choice("validation", "Validation", choices={"valid": "Validated", "rejected": "Rejected"}, width=110),
    Text("validated_by", "Validated by", suggest=True, help="The review, analysis or test."),
    VERIFICATION_METHOD,
    Flag("heading", "Heading", meaning=True, help="It only titles a chapter, so it is neither traced nor verified."),
    Text("name", "Name", spellings=("title",)),
    Text(
        "identifier",
        "Identifier",
        identifies=True,
        help="Your own, or that in another tool. A ReqIF import updates by it.",
        spellings=("id",),
    ),
)

ASSIGNMENT = (
    Links(
        "error",
        "Development error",
        verb="guards against",
        accepts=(ModelPart,),
        many=False,
        width=130,
        help="The tree's event for an error in developing this function or item, if a tree has one.",
    ),
    Text("item", "Item", suggest=True, meaning=True, names_item="item", width=150),
    Links(
        "function",
        "Function",
        verb="is the level of",
        accepts=("function",),
        many=False,
        meaning=True,
        width=110,
        help="Without a development error, the function's worst failure condition sets the level.",
    ),
    Choice("level", "Level assigned", choices=LEVELS, meaning=True, width=100),
    Text("proposed", "Level needed", derived=True, since_edition=3, width=100),
    Links(
        "conditions",
        "Can cause",
        verb="answers for",
        accepts=("failure_condition",),
        width=120,
        help="Further failure conditions that an error in it can cause. Each asks for its full level.",
    ),
    DESCRIPTION,
    Choice("applies_to", "Applies to", choices={"function": "Function (FDAL)", "item": "Item (IDAL)"}, width=130),
    Text("grounds", "Because", derived=True, since_edition=3, width=300),
    Text(
        "independence",
        "Independence shown by",
        width=280,
        help="Why its errors are independent of the others in its cut sets. Without this it needs the full level.",
    ),
    Text(
        "failure_credit",
        "Credit for failures",
        width=280,
        help="Why the failures that must occur with this error allow a lower level. Without this they earn none.",
    ),
)
