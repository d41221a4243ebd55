"""A result as tables and plots, the same for the Results tab and the report."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.template.defaultfilters import floatformat

from assessments.documents.core.blocks import Block, Facts, Figure, Group, Heading, Notice, Text
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.rows import Shown
from assessments.documents.core.table import Cell, Head, Table, words_cell
from assessments.documents.core.words import NOTE, Reference, Sentence, Span, Svg, Words, joined
from assessments.reports.plots import Series, line_plot
from assessments.sheets.figures import exact, figure
from markov import wording
from markov.evidence import Comparison, comparison_with_tree, evidence_of, record_key
from markov.translation import details_of

LISTED_STATES = 100
_EVIDENT = "The failure is evident, and repaired before the next flight."
_NOT_EVIDENT = "The failure is not evident: it counts in every flight until a check repairs it."
_TRUNCATED = "The chain is truncated: the states that were cut off count once as working and once as failed."


def result_blocks(case: Case, document: str) -> Iterator[Block]:
    """None without a current result."""
    if (output := case.calculation(document).output) is None:
        return
    flights = output["flights"]
    at_most = "≤ " if flights["lower"] else ""
    yield from doubt_notices(case, document, output)
    yield Heading(f"Over {floatformat(flights['count'], '0g')} flights of {exact(flights['flight_hours'])} h")
    yield _facts(wording.flight_figures(flights, bool(details_of(case, document)["start"])))
    method = [wording.size_text(output["chains"]), wording.accuracy_text(flights["accuracy"])]
    method += [_EVIDENT if flights.get("evident_top") else _NOT_EVIDENT, *[_TRUNCATED] * bool(at_most)]
    yield Text(" ".join(method), NOTE)
    if comparison := comparison_with_tree(case, document):
        yield from _beside_tree(comparison, flights["worst_flight"], at_most)
    axis = _axis("Probability of failure per flight", flights)
    life = _plot([Series("System failure", flights["curve"])], "Flight", axis)
    states = _states_plot(flights, "Flight", "Probability at the end of the flight")
    yield Group([Figure(one) for one in (life, states) if one], "plots")
    if failed := [(one["name"], _figure(one["lost"])) for one in flights["states"] if one["failed"]]:
        yield from _titled("Failed states", ("State", Head("Average per flight", numeric=True)), failed[:LISTED_STATES])
        if at_most:
            yield Text(wording.TRUNCATED_STATES, NOTE)
    yield from _failures(output)
    if output["dispatch"]:
        yield from dispatch_blocks(output["dispatch"], case.calculation(document).input["model"])
    for sweep in output["sweeps"]:
        yield from sweep_blocks(sweep, flights)
    if output["mission"]:
        yield from _mission(output["mission"])
    if long_run := output["long_run"]:
        yield from (Heading("Long run, without checks"), _facts(wording.long_run_figures(long_run)))
        error = _figure(long_run.get("error_bound")).text
        yield Text(f"From the transitions alone, with a relative error of at most {error}.", NOTE)
    yield from (Text(note, NOTE) for note in output.get("notes", ()))


def doubt_notices(case: Case, document: str, output: JSON) -> Iterator[Notice]:
    doubts = evidence_of(case, document).doubts
    if any(remark["code"] == "no_failed_state" for remark in output["remarks"]):
        yield Notice("No failed state can be reached, so these zeros show nothing.", "bad")
    elif doubts:
        yield Notice(joined(" ", ["These figures show no objective yet.", *map(Sentence, doubts)]), "doubt")


def sweep_blocks(sweep: JSON, flights: JSON) -> list[Block]:
    """The first is a heading."""
    at_most = "≤ " if flights["lower"] else ""
    heads = (Head(sweep["parameter"], numeric=True), Head("Average per flight hour", numeric=True))
    points = [(Cell(exact(value), value), _figure(found, at_most)) for value, found in sweep["points"]]
    heading, table = _titled(f"Sweep of {sweep['parameter']}", heads, points)
    return [heading, Group([Figure(_sweep_plot(sweep, flights)), table], "plots")]


def conclusion_of(case: Case, document: str) -> Shown:
    """The figures, without a verdict: that is the safety assessment's."""
    if (output := case.calculation(document).output) is None:
        return Shown(None, "There is no result for the model as it stands.", tone="bad")
    if any(remark["code"] == "no_failed_state" for remark in output["remarks"]):
        return Shown(None, "No failed state can be reached, so the model shows nothing.", tone="bad")
    figures = {row[0]: row[1] for row in wording.flight_figures(output["flights"], False)}
    text = f"The probability of failure is {figures['Average']} on average, and {figures['Worst flight']} at worst."
    if singles := output["single_failures"]:
        text += f" Single failures that cause it: {len(singles):,}."
    doubts = evidence_of(case, document).doubts
    return Shown(None, " ".join([text, *doubts]), tone="doubt" if doubts else "")


def _figure(value: float | None, sign: str = "") -> Cell:
    return Cell(sign + ("—" if value is None else figure(value)), value)


def _facts(figures: Sequence[Sequence[str]]) -> Facts:
    return Facts([(label, text) for label, text in figures])


def _titled(title: str, heads: Sequence[Head | str], rows: Sequence[Sequence[Cell | str]]) -> tuple[Heading, Table]:
    return Heading(title), Table.of(title, heads, rows, style="fit")


def _fault(fault: JSON) -> Words:
    key = record_key(fault["place"])
    return Reference(key, fault["label"] * (fault["label"] != key)) if key else fault["label"]


def _beside_tree(comparison: Comparison, worst: float, at_most: str) -> Iterator[Block]:
    tree = Reference(comparison.tree)
    heads = ("Per flight", Head("This chain", numeric=True), Head(tree.key, numeric=True, words=tree))
    rows = [
        (
            Cell("Average flight", heads=True),
            _figure(comparison.chain_figure, at_most),
            _figure(comparison.tree_figure),
        ),
        (Cell("Worst flight", heads=True), _figure(worst, at_most), _figure(comparison.tree_worst)),
    ]
    heading, table = _titled("Beside the fault tree", heads, rows)
    if comparison.tree_figure is None:
        yield from (heading, Text([tree, " has no current result."]))
        return
    verdict = Span("They disagree", tone="bad") if comparison.disagrees else Span("They agree", tone="good")
    percent = comparison.difference_percent
    by = "" if percent is None else f" The averages differ by {floatformat(percent, 2)} %."
    yield from (heading, table, Text([verdict, by]))


def _failures(output: JSON) -> Iterator[Block]:
    yield Heading("Single failures")
    yield from [Text(_fault(one)) for one in output["single_failures"]] or [
        Text("No single failure leads to a failed state.")
    ]
    latent = [
        (words_cell(_fault(one)), _figure(one["rate_per_hour"]), floatformat(one["check_hours"], "-2g"))
        for one in output["latent_failures"]
    ]
    if latent:
        heads = ("Failure", Head("Rate (per hour)", numeric=True), Head("Hidden for up to (h)", numeric=True))
        yield from _titled("Latent failures", heads, latent)


def dispatch_blocks(dispatch: JSON, model: JSON) -> Iterator[Block]:
    """The first is a heading."""
    # Dispatch is studied on the whole chain, which can be cut short where none of its parts is.
    # A result that was stored without the mark is taken for a bound if the model allows truncation.
    bounded = bool(dispatch.get("bounded", model.get("most_failures") is not None))
    rows = [
        (
            words_cell(_fault(one)),
            _figure(one["specific_risk"], "≤ " * bounded),
            one["dispatch_class"].capitalize(),
            wording.deferral_text(one, bounded),
        )
        for one in (*dispatch["faults"], *filter(None, [dispatch["together"]]))
    ]
    heads = (
        "Fault",
        Head("Specific risk (per flight hour)", numeric=True),
        "Class",
        Head("Longest time", numeric=True),
    )
    heading, table = _titled("Time-limited dispatch", heads, rows)
    if not rows:
        yield from (heading, Text("No fault leaves the system working."))
        return
    yield from (heading, table)
    if bounded:
        yield Notice(wording.BOUNDED_DISPATCH, "doubt")
    yield Text(
        f"No dispatch above {figure(dispatch['limit'])} per flight hour; short time above three quarters of that. "
        f"The longest time keeps the fleet's average at or below {figure(dispatch['objective'])} per flight hour. "
        "A fault's own line holds if no other fault is carried.",
        NOTE,
    )


def dispatch_in_short(dispatch: JSON, model: JSON) -> Shown:
    lines = [row for one in dispatch_blocks(dispatch, model) if isinstance(one, Table) for row in one.rows]
    said = "; ".join(f"{fault.printed}: {rank.text.lower()}, {time.text}" for fault, _, rank, time in lines)
    return Shown([[cell.exported for cell in row[1:]] for row in lines], said or "no fault leaves the system working")


def _plot(series: list[Series], x_label: str, y_label: str, **options: Any) -> Svg:
    return line_plot(series, title=y_label, x_label=x_label, y_label=y_label, plot_width=560, height=240, **options)


def _axis(label: str, solved: JSON) -> str:
    return label if solved["lower"] is None else f"{label}, at most"


def _states_plot(solved: JSON, x_label: str, y_label: str) -> Svg | None:
    series = [Series(curve["name"], curve["points"]) for curve in solved["state_curves"]]
    return _plot(series, x_label, y_label, log_y=True) if series else None


def _mission(mission: JSON) -> Iterator[Block]:
    whole = [Series("System failure", mission["curve"])]
    plot = _states_plot(mission, "Hours", "Probability") or _plot(
        whole, "Hours", _axis("Probability of failure", mission)
    )
    states = sorted(mission["states"], key=lambda state: (not state["failed"], -state["probability"]))[:LISTED_STATES]
    rows = [(one["name"] + " (failed)" * bool(one["failed"]), _figure(one["probability"])) for one in states]
    heading, table = _titled("Mission time", ("State", Head("Probability", numeric=True)), rows)
    truncated = "" if mission["lower"] is None else f" {wording.TRUNCATED_STATES}"
    yield from (heading, _facts(wording.mission_figures(mission)))
    yield Text(wording.accuracy_text(mission["accuracy"]) + truncated, NOTE)
    yield Group([Figure(plot), table] if rows else [Figure(plot)], "plots")


def _sweep_plot(sweep: JSON, flights: JSON) -> Svg:
    log_x, log_y = (
        min(values) > 0 and max(values) >= 20 * min(values) for values in zip(*sweep["points"], strict=True)
    )
    series = [Series("System failure", sweep["points"], dots=True)]
    return _plot(series, sweep["parameter"], _axis("Average per flight hour", flights), log_x=log_x, log_y=log_y)
