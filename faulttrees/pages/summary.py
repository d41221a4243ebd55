"""The head of a result, with its plots: the same on the page and in the report."""

from collections.abc import Iterator
from typing import Any

from django.template.defaultfilters import floatformat
from django.utils.text import capfirst

from assessments.documents.core.blocks import Facts
from assessments.documents.core.case import Case
from assessments.documents.core.rows import Shown
from assessments.documents.core.table import number_cell
from assessments.documents.core.words import Line, Sentence, Svg, Words
from assessments.reports.plots import Bar, Mark, Series, bar_plot, line_plot
from assessments.sheets.figures import figure, figure_beside
from faulttrees.analysis import names
from faulttrees.analysis.results import Results, results_of
from faulttrees.evidence import single_failures
from faulttrees.findings.checks import cautions
from faulttrees.findings.unknowns import result_doubts
from faulttrees.pages.objective import budget_mark
from faulttrees.pages.tables import FIGURES, named, with_identifier

CONTRIBUTORS = 10
# Two stand side by side on a small screen, and their text must not shrink much.
PLOT_WIDTH = 520
_PER_FLIGHT = ("average_flight", "worst_flight", "probability")
_EVIDENT = "The top event is evident: no flight begins with it present."
_NOT_EVIDENT = "The top event is not taken to be evident: a flight may begin with it present."


def summary_of(case: Case, results: Results, objective: Mark | None) -> dict[str, Any]:
    output = results.output
    return {
        "results": results,
        "output": output,
        "top": named(case, output["top"]),
        "figures": [
            {"label": label, "unit": unit, "text": _text(results, name, objective), "judged": name == results.basis}
            for name, label, unit in FIGURES
        ],
        "facts": Facts(list(_facts(case, results, objective))),
        "life_plot": _flights_plot(case, results, objective, output["curve"], "each flight of the life"),
        "close_up_plot": _flights_plot(
            case, results, objective, output.get("close_up", []), "the flights around the worst"
        ),
        "contributors_plot": _contributors_plot(case, results),
    }


def _facts(case: Case, results: Results, objective: Mark | None) -> Iterator[tuple[str, Words]]:
    output: dict[str, Any] = {**results.output}
    if objective:
        yield "Limit", objective.label
    if results.bounded:
        average, worst, full = (number_cell(output["lower"][name], "—").text for name in _PER_FLIGHT)
        lower = f"{average} in the average flight, {worst} in the worst, {full} at full exposure"
        yield "Bounds", f"{output['bound_reason']} Lower bounds per flight: {lower}."
    evident = _EVIDENT if output.get("evident_top") else _NOT_EVIDENT
    yield "Life", f"{floatformat(output['flights'], '0g')} flights. {evident}"
    if cut_sets := output["cut_sets"]:
        orders = "; ".join(
            f"{count:,} of order {order}" for order, count in enumerate(cut_sets["by_order"], 1) if count
        )
        yield "Minimal cut sets", f"{cut_sets['count']:,}" + (orders and f" ({orders})")
    else:
        yield "Minimal cut sets", "Not found within the calculation's budget"
    if singles := single_failures(case, results.output):
        more = f"and {len(singles) - CONTRIBUTORS} more" * (len(singles) > CONTRIBUTORS)
        yield "Single failures", [*(Line(named(case, name)) for name in singles[:CONTRIBUTORS]), more]
    else:
        yield "Single failures", "None" if output.get("screening") else "Not known"
    if second := output.get("second_method"):
        yield "Second method", f"{capfirst(second['outcome'])}. {second['note']}"
    if remarks := output.get("remarks"):
        yield "Remarks", [Line(Sentence(one)) for one in remarks]


def conclusion_of(case: Case, document: str) -> Shown:
    """The figure, without a verdict: that is the safety assessment's."""
    if not (results := results_of(case, document)):
        return Shown(None, "There is no result for the document as it stands.", tone="bad")
    output, budget = results.output, budget_mark(case, document)
    amount = _text(results, results.basis, budget)
    if results.value(output["top"]) is not None:
        amount += f" per flight ({case.profile.basis_label.lower()})"
    sentences = [f"The probability of the top event is {amount}."]
    if budget:
        sentences.append(f"{budget.label}.")
    if singles := single_failures(case, output):
        sentences.append(f"Single failures that cause it: {len(singles):,}.")
    doubts = [*result_doubts(case, output), *cautions(case, document)]
    return Shown(None, " ".join([*sentences, *doubts]), tone="bad" if doubts else "")


def _text(results: Results, name: str, objective: Mark | None) -> str:
    upper: dict[str, Any] = {**results.output}
    if upper[name] is None:
        return "unknown"
    text = figure_beside(upper[name], objective.value) if objective else figure(upper[name])
    return f"≤ {text}" if results.bounded else text


def _flights_plot(
    case: Case, results: Results, objective: Mark | None, curve: list[list[float]], which: str
) -> Svg | None:
    points = [(flight * case.profile.flight_hours, value) for flight, value in curve]
    if not (peak := max((value for _, value in points), default=0)):
        return None
    series = [Series("Each flight", points)]
    if (average := results.output["average_flight"]) and average < peak * 0.999:
        series.append(Series("Average flight", [(points[0][0], average), (points[-1][0], average)]))
    return line_plot(
        series,
        title=f"Probability of the top event in {which}",
        x_label="Flight hours",
        y_label="Probability per flight",
        log_y=far_apart(peak, objective),
        limit=objective,
        plot_width=PLOT_WIDTH,
    )


def far_apart(value: float, objective: Mark | None) -> bool:
    """On a linear scale, one of the two would lie on the axis."""
    return bool(objective and objective.value and value and not 0.1 < value / objective.value < 10)


def _contributors_plot(case: Case, results: Results) -> Svg | None:
    ranked = [one for one in results.output["importance"] if one["fussell_vesely"] and names.members(one["event"])]
    bars = [
        Bar(with_identifier(case, named(case, one["event"])), one["fussell_vesely"] or 0)
        for one in ranked[:CONTRIBUTORS]
    ]
    return (
        bar_plot(bars, title="Top contributors", x_label="Fussell-Vesely importance", plot_width=PLOT_WIDTH)
        if bars
        else None
    )
