"""The PSSA: design decisions, budgets, requirements and assurance levels."""

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add
from assessments.documents.models import Document
from assessments.systems.filling import take_in
from assessments.systems.pssa.allocating import allocate
from assessments.systems.wording import limit_text
from config.example.author import Author, record
from config.example.brakes.hazards import AUTOBRAKE, BRAKE, RELEASE
from config.example.brakes.trees import CHANNELS

VALIDATED = {"validation": "valid", "validated_by": "Design review (assumed for the example)"}
LANES_APART = "The lanes have different processors, and software by different teams. See the CMA."
BY_APPRAISAL = {
    "design_decisions": "The pedals work without the automatic function.",
    "argument": "The loss is annunciated, and the crew then brakes with the pedals.",
    "conclusion": "holds",
}


def _budget(ref: str, text: str, part: str, item: str, condition: str) -> Add:
    links = {"budget_of": [part], "derives_from": [condition]}
    placed = {"allocation": "item", "allocated_to": item, "method": "analysis"}
    return record("requirement", ref, text=text, **links, **placed, **VALIDATED)


def _derived(ref: str, text: str, condition: str, rationale: str, **placed: object) -> Add:
    return record(
        "requirement", ref, text=text, derives_from=[condition], derived=True, rationale=rationale, **placed | VALIDATED
    )


FUNCTION_LEVELS = {BRAKE: "B", RELEASE: "A", AUTOBRAKE: "D"}
REQUIREMENTS = (
    _budget(
        "@commands_budget",
        "The loss of all brake commands from the control unit shall not exceed {limit}.",
        "@both_channels",
        "Brake control unit",
        "@no_braking",
    ),
    *(
        _budget(
            f"@channel_budget{n}",
            f"The loss of channel {n} shall not exceed {{limit}}.",
            f"@channel{n}",
            "Control channel",
            "@no_braking",
        )
        for n in CHANNELS
    ),
    _budget(
        "@late_budget",
        "Inadvertent braking by the control unit after V1 shall not exceed {limit}.",
        "@late_top",
        "Brake control unit",
        "@late_braking",
    ),
    *(
        _budget(
            f"@monitor_budget{n}",
            f"The probability that supply monitor {n} is stuck valid shall not exceed {{limit}}.",
            f"@supply_monitor{n}",
            "Control channel",
            "@late_braking",
        )
        for n in CHANNELS
    ),
    _derived(
        "@lines_apart",
        "The green and the blue brake lines shall run on opposite sides of each gear leg and wheel bay.",
        "@no_braking",
        "The modes count as independent only if one piece of debris cannot cut both lines.",
        allocation="installation",
        allocated_to="Brake lines",
        method="inspection",
    ),
    _derived(
        "@lanes_apart",
        "A channel's command lane and monitor lane shall share neither a processor type nor software.",
        "@late_braking",
        "A monitor that repeats the command lane's error would let it through.",
        allocation="item",
        allocated_to="Brake control unit",
        method="inspection",
    ),
    _derived(
        "@self_test",
        "Each channel shall prove at power-up that its monitor lane can trip.",
        "@late_braking",
        "The tree counts on finding a failed monitor lane within 100 h.",
        allocation="item",
        allocated_to="Brake control unit",
        method="test",
    ),
    _derived(
        "@hot_warning",
        "A hot brake shall be annunciated to the crew before the gear can be raised.",
        "@dragging",
        "The tree counts a dragging brake as catastrophic only while nobody knows of it.",
        allocation="item",
        allocated_to="Brake temperature monitor",
        method="test",
    ),
)


def _state_budgets(author: Author, pssa: Document) -> None:
    case = LiveCase(author.project)
    parts = ((row, case.linked(row, "budget_of")) for row in author.rows(pssa, "requirement"))
    texts = {row.key: row["text"].format(limit=limit_text(case, part)) for row, part in parts if part}
    author.change(pssa, {key: {"text": text} for key, text in texts.items()})


def write_pssa(author: Author) -> None:
    allocate(author.project, author.keys["@both_channels"], 3.3e-5, by=author.analyst)
    pssa = author.write(
        "pssa",
        "@pssa",
        "Wheel brake system",
        "How the architecture is meant to meet each objective, and what that asks of its items.",
        *REQUIREMENTS,
        record(
            "assignment",
            "@level_b",
            error=["@command_error"],
            item="Command lane",
            applies_to="item",
            level="B",
            independence=LANES_APART,
        ),
        record(
            "assignment",
            "@level_a",
            error=["@monitor_error"],
            item="Monitor lane",
            applies_to="item",
            level="A",
            independence=LANES_APART,
        ),
        *(
            record("assignment", f"@level of {name}", function=[f"@{name}"], applies_to="function", level=level)
            for name, level in FUNCTION_LEVELS.items()
        ),
        level="system",
        scope="The wheel brake system, down to the channels of its control unit.",
    )
    _state_budgets(author, pssa)
    take_in(pssa, author.keys["@system_fha"], by=author.analyst)
    decisions = {
        "@no_braking": ("@loss_tree", "Three braking modes on two supplies. No single channel is reliable enough."),
        "@late_braking": ("@late_tree", "In each channel, one monitor watches the command and another the supply."),
        "@dragging": ("@dragging_tree", "A monitor warns of a hot brake before the gear is raised."),
    }
    author.complete(
        pssa,
        "design_objective",
        "source",
        {name: {"evidence": [tree], "design_decisions": text} for name, (tree, text) in decisions.items()}
        | {"@no_autobrake": BY_APPRAISAL},
    )
    answers = {"@channel_budget": "@channel_lost", "@monitor_budget": "@supply_unwatched"}
    author.add(
        author.document("@fmes"),
        *(
            record("budget_answer", requirement=[f"{budget}{n}"], rate_from=[row])
            for budget, row in answers.items()
            for n in CHANNELS
        ),
    )
