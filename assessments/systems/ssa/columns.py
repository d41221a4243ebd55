from assessments.documents.core.protocols import ModelPart
from assessments.fha.columns import ASSUMPTIONS, LEVEL, SCOPE
from assessments.sheets.columns import Choice, Flag, Hours, Links, Number, Text, identifier_column
from assessments.systems.columns import (
    ARGUMENT,
    CLASS,
    COMMON_CAUSE,
    CONDITION_EVIDENCE,
    DESCRIPTION,
    EVIDENCE,
    FHAS,
    JUDGEMENT,
    LATENT_LIMITS,
    LEVELS,
    REPORT_DEPTH,
    VERIFICATION_METHOD,
)

ATTACHED = Text("attached", "Attached", derived=True, help="Attach files in the row's side panel.")

DETAILS = (
    LEVEL,
    SCOPE,
    FHAS,
    Links(
        "pssas",
        "PSSAs verified",
        verb="verifies",
        accepts=("pssa",),
        tracked=False,
        help="Each of their requirements and assurance levels must be shown here.",
    ),
    Links(
        "system_ssas",
        "System SSAs gathered",
        verb="gathers",
        accepts=("ssa",),
        tracked=False,
        help="At aircraft level: their results are set beside the aircraft's failure conditions.",
    ),
    COMMON_CAUSE,
    *LATENT_LIMITS,
    REPORT_DEPTH,
)

ASSESSMENT = (
    Links(
        "failure_condition",
        "Failure condition",
        verb="assesses",
        accepts=("failure_condition",),
        many=False,
        required=True,
        width=130,
    ),
    DESCRIPTION,
    CLASS,
    CONDITION_EVIDENCE,
    *JUDGEMENT,
    *ARGUMENT,
    Text("corrective_action", "Corrective action", width=240),
    ASSUMPTIONS,
)

VERIFICATION = (
    Links(
        "requirement", "Requirement", verb="verifies", accepts=("requirement",), many=False, required=True, width=110
    ),
    DESCRIPTION,
    VERIFICATION_METHOD,
    Choice(
        "outcome",
        "Outcome",
        choices={"passed": "Passed", "failed": "Failed"},
        synonyms={"pass": "passed", "fail": "failed"},
        width=100,
    ),
    Text("reference", "Report", width=220, suggest=True, help="The test, analysis or inspection report."),
    ATTACHED,
    EVIDENCE,
    Number("budget", "Budget", unit="per flight", derived=True),
    Number(
        "actual", "Actual", unit="per flight", derived=True, since_edition=3, help="For an event, at full exposure."
    ),
    Text("verdict", "Verdict", derived=True, width=120),
    Text("reasons", "Reasons", derived=True, width=280),
)

MAINTENANCE_TASK = (
    Text("task", "Task", required=True, meaning=True, width=280),
    Links("finds", "Finds", verb="finds", accepts=(ModelPart,), required=True, width=110, help="The latent failures."),
    Flag(
        "shorter_check",
        "Shorter check",
        width=110,
        help="A failure with monitor coverage can have two intervals. Yes: this task is the more frequent check.",
    ),
    Hours("interval", "Not to exceed", derived=True, help="The check interval in the model. Change it there."),
    Choice(
        "status",
        "Status",
        choices={
            "candidate": "Candidate",
            "accepted": "Accepted as a CMR",
            "scheduled": "Met by a scheduled task",
            "rejected": "Rejected",
        },
        default="candidate",
        width=180,
    ),
    Text("reference", "Maintenance document", suggest=True, width=200, help="Where the task stands in the manuals."),
    Hours("published_interval", "Interval published", help="As the maintenance document gives it."),
    Text("proof", "Proof that it finds the fault", width=260),
    identifier_column("task id", "task no", "cmr id", "cmr no", name="identifier"),
)

ACHIEVEMENT = (
    Links("assignment", "Assignment", verb="achieves", accepts=("assignment",), many=False, required=True, width=110),
    DESCRIPTION,
    Text("assigned", "Level assigned", derived=True, width=100),
    Choice("level", "Level achieved", choices=LEVELS, width=100),
    Text("reference", "Evidence", width=340, help="Such as the accomplishment summary."),
    ATTACHED,
)
