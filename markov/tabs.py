"""A Markov model's Diagram and Results tabs."""

from collections.abc import Iterator

from django.template.defaultfilters import truncatechars
from django.utils.html import json_script

from assessments.documents.calculation.calculations import Status
from assessments.documents.core.blocks import Form, Group, Heading, Part, Text
from assessments.documents.core.controls import (
    BREAK,
    Button,
    Input,
    Marks,
    PageOnly,
    Select,
    hidden,
    step_button,
    suggestions,
)
from assessments.documents.core.words import NOTE, ForEditors, Label, Reference, Span, Svg, Words, apart, joined, spaced
from assessments.documents.views.calculated import calculated_records
from assessments.documents.views.pages import Visit, figure_text
from markov.diagrams import diagram_of, is_generated
from markov.drawing.svg import draw
from markov.engine.templates import TEMPLATES
from markov.naming import unknown_states
from markov.results import result_blocks
from markov.translation import details_of, model_rows, rows_of
from markov.wording import size_text

MOST_GAPS = 5


def component_tools(visit: Visit) -> Iterator[Part]:
    if visit.can_edit and (trees := details_of(visit.case, visit.document.key)["tree"]):
        yield step_button(f"Regenerate from {trees[0]}", visit.address("regenerate"))


def diagram_tab(visit: Visit) -> Iterator[Part]:
    case, document = visit.case, visit.document.key
    generated = is_generated(case, document)
    if visit.can_edit and not generated:
        yield _drawing_tools(visit)
    yield visit.live("chain", _chain(visit, generated), "page")


def _drawing_tools(visit: Visit) -> Group:
    def box(name: str, label: str, size: int, names: str = "") -> Input:
        marks: Marks = {
            "size": str(size),
            "list": names,
            "placeholder": label,
            "aria-label": label,
            "required": True,
            "autocomplete": "off",
        }
        return Input(name, marks=marks)

    state = spaced(
        box("name", "State's name", 14), Label([Input("failed", type="checkbox"), " Failed"]), Button("Add state")
    )
    transition = spaced(
        box("start", "From", 11, "state-names"),
        Span("→", marks={"aria-hidden": "true"}),
        box("end", "To", 11, "state-names"),
        box("rate", "Rate per hour", 14),
        Button("Add transition"),
    )
    buttons = (
        Button("Make initial", {"id": "make-initial", "disabled": True}, "quiet"),
        Button("Delete selected", {"id": "delete-selected", "disabled": True}, "quiet"),
        Button("Undo", {"data-retraces": "undo", "title": "Ctrl+Z", "disabled": True}, "quiet"),
        Button("Redo", {"data-retraces": "redo", "title": "Ctrl+Y", "disabled": True}, "quiet"),
    )
    tools: list[Part] = [
        Form("", [state], "row", {"id": "new-state", "aria-label": "New state"}),
        Form("", [transition], "row", {"id": "new-transition", "aria-label": "New transition"}),
        Group([spaced(*buttons)], "row"),
    ]
    return Group(tools, "toolbar chain-tools", {"data-address": visit.address("markov-states"), "data-undoes": True})


def _gaps(visit: Visit) -> Iterator[Part]:
    """What stops a drawn chain, each with the controls that mend it."""
    states = rows_of(visit.case, visit.document.key, "state")
    options = [("", "Choose a state"), *((row.key, row["name"]) for row in states)]

    def gap(said: Words, name: str, *controls: Words) -> Group:
        row: Words = [apart(said), ForEditors(Span(spaced(*controls), "row"))]
        return Group([row], "notice doubt row", {"data-mends": name or True})

    if states and (count := sum(row["initial"] for row in states)) != 1:
        yield gap(
            "Only one state can be the initial one." if count else "No state is the initial one, in which all works.",
            "",
            Select("key", options, marks={"aria-label": "Initial state"}),
            Button("Make it initial", {"data-op": "initial"}),
        )
    for name, keys in list(unknown_states(visit.case.analysis_rows(visit.document.key)).items())[:MOST_GAPS]:
        yield gap(
            [f"There is no state “{name}”, which is named by ", joined(", ", map(Reference, keys)), "."],
            name,
            Select("key", options, marks={"aria-label": f"State that “{name}” means"}),
            Button("Use it instead", {"data-op": "correct"}),
            Button("Add the state", {"data-op": "add"}),
            Button("Take it out…", {"data-op": "forget"}),
        )


def _chain(visit: Visit, generated: bool) -> Iterator[Part]:
    case, document = visit.case, visit.document.key
    diagram, trees, rows = diagram_of(case, document), details_of(case, document)["tree"], case.analysis_rows(document)
    yield PageOnly(json_script({row.key: row.version for row in rows}, "chain-versions"))
    yield suggestions("state-names", (box.name for box in diagram.boxes))
    if not (trees or model_rows(case, document)):
        yield from _beginnings(visit) if visit.can_edit else [Text("This model has no states yet.", "empty")]
        return
    size = size_text(output["chains"]) if (output := case.calculation(document).output) else ""
    if generated:
        own: Words = [
            "the ",
            Span("components", tab="markov_component"),
            " and the ",
            Span("failure criterion", tab="details"),
        ]
        yield Text(["The chain is generated from ", Reference(trees[0]) if trees else own, f". {size}"])
    else:
        yield from _gaps(visit)
    if diagram.drawable:
        shows = (
            "Each state shows its mean probability at the end of a flight"
            if size
            else "Probabilities appear once the model is solved"
        )
        editing = " Click a state or a rate to edit it. Drag from one state to another for a new transition."
        drawn = draw(diagram)
        yield Group([Svg(drawn.svg())], "chain-canvas", {"style": f"--drawn-width: {drawn.width:.0f}px"})
        yield Text([f"{shows}; rates are per hour.", "" if generated else ForEditors(editing)], NOTE)
    elif generated and not size:
        yield Text("The diagram appears once the chain is generated.", "empty")
    elif generated or diagram.boxes:
        yield Text(["The chain is too large to draw. See its ", Span("results", tab="results"), "."], "empty")
    else:
        yield Text(["There are no states yet.", ForEditors(" Add the one in which everything works.")], "empty")
    if visit.status and visit.status.state != "incomplete":
        yield Text(
            Span("Download the model as TOML", address=visit.address("markov-download"), marks={"download": True})
        )


def _beginnings(visit: Visit) -> Iterator[Part]:
    def about(label: str, summary: str) -> Group:
        return Group([[Span(label, "strong"), BREAK, Span(summary, "help")]])

    def form(label: str, summary: str, *fields: Part) -> Form:
        return Form(
            visit.address("markov-begin"), [about(label, summary), *fields], "card stack", {"aria-label": label}
        )

    def elsewhere(label: str, summary: str, link: Span) -> Group:
        return Group([about(label, summary), Group([link])], "card stack")

    templates = []
    for name, template in TEMPLATES.items():
        limits: Marks = {"min": "1", "max": "30", "required": True}
        counts = [Label([Input(count, str(usual), limits, "number"), f" {count}"]) for count, usual in template.counts]
        templates.append(
            form(
                template.label,
                template.summary,
                hidden("template", name),
                Group([spaced(Button("Use"), counts)], "row"),
            )
        )
    yield Heading("Start from a template", 2)
    yield Text(
        "Or add states above, beginning with the one in which everything works. A template's rates are "
        "placeholders, and it takes the system's failure to be evident.",
        "muted",
    )
    yield Group(templates, "columns chain-starts")
    trees = [
        (one.key, f"{one.key} {truncatechars(one.title, 28)}")
        for one in visit.case.headings()
        if one.kind.details and one.kind.details.name == "tree"
    ]
    choice = Group([[Select("tree", trees, marks={"aria-label": "Fault tree"}), Button("Generate")]], "row")
    ways: list[Part] = [
        elsewhere(
            "From components",
            "List them with their rates and checks, then give a failure criterion under Details.",
            Span("List components", "button", tab="markov_component"),
        ),
        form(
            "From a fault tree",
            "The chain follows the tree, and the two answers stand side by side.",
            choice if trees else Span("The project has no tree yet.", "muted"),
        ),
        elsewhere(
            "From a file",
            "A dynamic fault tree in Galileo format, or a model in TOML. It becomes a new document.",
            Span("Import", "button", address=visit.project_address("import", "markov")),
        ),
    ]
    yield from (Heading("Or have the chain generated", 2), Group(ways, "columns chain-starts"))


def study_tools(visit: Visit) -> Iterator[Part]:
    if studies := visit.case.calculated_rows(visit.document.key):
        yield Span("See the answers", "button quiet", tab="results", address=f"#calculated-{studies[0].key}")


def results_tab(visit: Visit) -> Iterator[Part]:
    more: Words = [
        [
            "Under ",
            Span("Details", tab="details"),
            " you can add a mission time, a degraded start or an objective for dispatch; under ",
        ],
        [Span("Studies", tab="markov_study"), ", sweeps and further studies of dispatch."],
    ]
    if result := list(result_blocks(visit.case, visit.document.key)):
        yield visit.live("markov-results", [*result, *calculated_records(visit), Text(more, f"{NOTE} spaced")], "page")
    else:
        assert visit.status
        yield visit.live("markov-results", [Group(list(_no_result(visit.status)), "empty")], "page")


def _no_result(status: Status) -> Iterator[Text]:
    if status.state == "incomplete":
        yield Text(f"The model cannot be solved yet. {status.note}")
    elif status.pending:
        yield Text("The model is being solved. The result will appear here.")
    else:
        yield Text(f"There is no result: the calculation {'failed' if status.state == 'failed' else 'was cancelled'}.")
    if status.stale_output:
        flights = status.stale_output.get("flights") or {}
        before = "≤ " * bool(flights.get("lower")) + figure_text(flights.get("per_flight_hour"))
        yield Text([Span("Stale", tone="stale"), f" Before the last change: {before} per flight hour."])
