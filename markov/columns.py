from assessments.documents.core.protocols import RateSource
from assessments.sheets.columns import Choice, Flag, Hours, Links, Number, Rate, Text, Whole
from markov.engine.model import CAUSES, EVERY_FLIGHT, GATE_KINDS

EXPRESSION = "A number or an expression over parameters, such as 2 * lambda."
INTERVAL = "“flight”, or hours, which are rounded up to whole flights."


def _name(help: str) -> Text:
    return Text("name", "Name", required=True, meaning=True, help=help)


def _state(name: str, label: str, *, required: bool = True, help: str = "") -> Text:
    return Text(name, label, required=required, meaning=True, suggest=True, vocabulary="markov state", help=help)


DESCRIPTION = Text("description", "Description", width=260, spellings=("remarks", "notes"))

MODEL = (
    Text("failure", "System failure", meaning=True, help="What it means for the system to be in a failed state."),
    Flag(
        "evident_top",
        "The failure is evident",
        help="No aircraft is dispatched with the system failed: it is wholly repaired before the next flight.",
    ),
    Links(
        "tree",
        "Generated from the tree",
        verb="is generated from",
        accepts=("tree",),
        many=False,
        help="The chain then follows that tree, and takes from it whether the failure is evident.",
    ),
    Text(
        "criterion",
        "Failure criterion",
        help="For a chain of components: a gate's name, or a formula such as atleast(2, a, b, c) or (d and e).",
    ),
    Whole(
        "most_failures",
        "Truncate after",
        unit="failures",
        minimum=1,
        help="For a large generated chain. The result is then a lower and an upper bound.",
    ),
    Hours(
        "mission_hours",
        "Mission time",
        maximum=1e12,
        help="Also solves the chain in continuous time, without checks, up to this time.",
    ),
    Text(
        "start",
        "Degraded start",
        help="For specific risk: the state in which the first flight begins, or the components that are failed.",
    ),
    Rate(
        "objective",
        "Objective for dispatch",
        unit="per flight hour",
        help="Studies time-limited dispatch: how long each fault may be carried while the average stays below this.",
    ),
    Rate(
        "dispatch_limit",
        "Dispatch limit",
        unit="per flight hour",
        help="The highest risk of one flight with a known fault. If empty, 10 times the objective.",
    ),
)

STATE = (
    _name("A short name, by which transitions and checks refer to the state."),
    Flag("initial", "Initial", help="The state in which everything works."),
    Flag("failed", "Failed", meaning=True, help="The system counts as failed here."),
    DESCRIPTION,
    Number("probability", "Mean probability", unit="at the end of a flight", derived=True, width=170),
)

TRANSITION = (
    _state("source", "From"),
    _state("target", "To"),
    Text("rate", "Rate", unit="per hour", required=True, width=200, help=EXPRESSION),
    Number("rate_used", "Rate used", unit="per hour", derived=True, width=150),
    Choice(
        "cause",
        "Cause",
        choices=CAUSES,
        help="Only failures count towards a single failure. If empty, a rate up to 0.1 per hour is a failure.",
    ),
    Text("handling", "Fault handling", suggest=True, help="Splits the rate among the exits R, C, S and N."),
    Text(
        "second_fault",
        "Second fault's rate",
        unit="per hour",
        help="Of the faults that are fatal during the recovery. If empty, all transitions out of the next state.",
    ),
    DESCRIPTION,
)

PARAMETER = (
    _name("Letters, digits and _, such as lambda_pump."),
    Text("value", "Value", help="A number such as 2e-7, 200 FIT or 10 ms, an expression, or weibull(shape, scale)."),
    Links(
        "value_from", "Value from", verb="takes its value from", accepts=(RateSource,), help="Their rates are summed."
    ),
    Number("value_used", "Value used", derived=True, width=150),
    Text("sweep", "Sweep", width=200, help="Other values to solve the model for, such as 100; 250; 1000."),
    DESCRIPTION,
)

CHECK = (
    Text("description", "Task", meaning=True, width=240),
    Text("every", "Every", unit="h", required=True, suggest=True, offers=(EVERY_FLIGHT,), width=120, help=INTERVAL),
    Text(
        "repairs",
        "Repairs",
        required=True,
        meaning=True,
        width=360,
        help="Each state that is found, and what the repair leaves: a_down -> ok; both_down -> b_down.",
    ),
)

PHASE = (
    Text("name", "Name", required=True, suggest=True, vocabulary="phase"),
    Text("hours", "Duration", unit="h", width=120, help="If empty, that of the project's phase with this name."),
    Text("parameters", "Parameters in this phase", width=300, help="Such as lambda = 5 * base; coverage = 0.9."),
    Text("failed", "Failed states in this phase", width=260, help="Besides those that are always failed."),
)

HANDLING = (
    _name("Transitions refer to it by this name."),
    Text("recovered", "R: recovered", width=120, help="The share of faults that pass without loss of redundancy."),
    Text("reconfigured", "C: reconfigured", width=130, help="The share that leads to the transition's next state."),
    Text("single_point", "S: single point", width=130, help="The share that fails the system by itself."),
    Text("near_coincident", "N: near-coincident", width=140, help="Leave it empty if you give a recovery time."),
    Text("mean_hours", "Mean recovery time", unit="h", help="Such as 50 ms. N is derived from it."),
    Text("deviation_hours", "Standard deviation", unit="h", help="If empty, the recovery time is exponential."),
    _state("loss_state", "S leads to"),
    _state("coincidence_state", "N leads to", required=False, help="If empty, where S does."),
)

COMPONENT = (
    _name("The failure criterion and the gates refer to it by this name."),
    Text("rate", "Rate", unit="per hour", help=EXPRESSION),
    Number("rate_used", "Rate used", unit="per hour", derived=True, width=150),
    Text(
        "checked_every",
        "Checked every",
        unit="h",
        suggest=True,
        offers=(EVERY_FLIGHT,),
        width=140,
        help=f"{INTERVAL} If empty, never.",
    ),
    Text(
        "dormancy",
        "Dormancy",
        width=110,
        help="The share of its rate as a waiting spare: 0 cold, 1 or empty hot.",
    ),
    Text("repair_rate", "Repair rate", unit="per hour", help="For a repair that goes on during operation."),
    Text("origin", "Generated from", derived=True, width=280, help="In a chain from a tree: its event, and its check."),
    Flag("condition", "External condition", width=140, help="Such as icing, which does not count as a failure."),
    DESCRIPTION,
)

GATE = (
    _name("The failure criterion under Details names the top gate."),
    Choice("kind", "Type", choices=GATE_KINDS, required=True, width=190),
    Text(
        "inputs",
        "Inputs",
        required=True,
        width=320,
        help="Components and gates, in order. A spare gate begins with the primary, a dependency with the trigger.",
    ),
    Whole("at_least", "Must fail", minimum=1, help="For a vote: how many of the inputs."),
    DESCRIPTION,
)

STUDY = (
    Text("title", "Title", required=True, meaning=True, width=240),
    Choice("study", "Study", choices={"sweep": "Sweep", "dispatch": "Time-limited dispatch"}, required=True),
    Links("parameter", "Parameter", verb="sweeps", accepts=("markov_parameter",), many=False, tracked=False, width=110),
    Text("sweep", "Values", width=200, help="For a sweep: the parameter's values, such as 100; 250; 1000."),
    *(one for one in MODEL if one.name in ("objective", "dispatch_limit")),
    Text("remarks", "Remarks", width=260, help="Why it was made, and what follows from it. They are printed."),
    Text("answer", "Answer", derived=True, width=260, help="In short. A chapter can cite it."),
)
