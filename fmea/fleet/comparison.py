"""Sets each item's service beside its prediction, for the page and for the report."""

from collections.abc import Iterator
from itertools import accumulate

from assessments.documents.core.blocks import Figure
from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from assessments.documents.core.table import Cell, Head, Table, key_cell, number_cell
from assessments.reports.plots import Mark, Series, line_plot
from assessments.sheets.figures import figure
from fmea import rates
from fmea.fleet import doubts
from fmea.fleet.columns import SOURCES
from fmea.fleet.service import Service, history_of, service_of
from fmea.worksheet import records

MOST_PLOTS = 20
_FIGURES = ("Unit hours", "Failures", "Predicted", "Observed", "Lower bound", "Upper bound", "Bayesian", "In use")
_NOTE = (
    "Rates are per hour, of one unit. Each bound is one-sided, at 90 % unless the item states another upper one. "
    "A Bayesian update needs the hours that the prediction is worth. "
    "An assembly's prediction sums the rates in use of its parts."
)


def compared_items(case: Case, document: str) -> list[Row]:
    return [item for item in records(case, document, "item") if item["governs"] or service_of(case, item)]


def _standing(case: Case, item: Row) -> Cell:
    codes = {doubt.code for doubt in (*doubts.of_item(case, item), *doubts.of_parts(case, item))}
    if codes:
        return Cell("Significantly worse" if "service_worse" in codes else "Data in doubt", tone="bad")
    if not (service := service_of(case, item)) or doubts.rate_in_use(case, item) is None:
        return Cell("Not compared", tone="doubt")
    # No verdict is in doubt, since the rate in use covers it. But the prediction has been shown to be too low.
    if (predicted := rates.predicted(case, item).per_hour) is not None and service.lower > predicted:
        return Cell("Worse than predicted", tone="doubt")
    return Cell("Not worse", tone="good")


def _line(case: Case, item: Row) -> list[Cell | str]:
    service = service_of(case, item)
    seen = (service.observed, service.lower, service.upper(item["confidence"])) if service else (None,) * 3
    figures = (rates.predicted(case, item).per_hour, *seen, rates.updated(case, item))
    source = SOURCES.get(item["governs"], "The highest")
    return [
        key_cell(item.key),
        item["name"],
        Cell(f"{service.hours:,.0f}", service.hours) if service else "",
        Cell(str(service.failures), service.failures) if service else "",
        *(number_cell(one, "") for one in figures),
        number_cell(doubts.rate_in_use(case, item)),
        ": ".join(filter(None, (source, item["governs_because"]))),
        _standing(case, item),
    ]


def table(case: Case, document: str) -> Table:
    heads = [Head(label, label in _FIGURES) for label in ("Key", "Item", *_FIGURES, "What governs", "Service")]
    lines = (_line(case, item) for item in compared_items(case, document))
    return Table.of("Service against prediction", heads, lines, note=_NOTE)


def plots(case: Case, document: str) -> Iterator[Figure]:
    """Those that stand worst come first."""
    items = [item for item in compared_items(case, document) if len(history_of(case, item)) > 1]
    items.sort(key=lambda item: _standing(case, item).tone != "bad")
    return (_plot(case, item) for item in items[:MOST_PLOTS])


def _plot(case: Case, item: Row) -> Figure:
    names, periods = zip(*history_of(case, item), strict=True)
    sums = accumulate(periods, lambda a, b: Service(a.failures + b.failures, a.hours + b.hours))
    so_far = [one for one in sums if one.hours]
    series = [
        Series("Observed so far", [(one.hours, one.observed) for one in so_far], dots=True),
        Series("Upper bound", [(one.hours, one.upper(item["confidence"])) for one in so_far]),
        Series("Lower bound", [(one.hours, one.lower) for one in so_far]),
    ]
    rate, title = doubts.rate_in_use(case, item), f"{item['name']} in service, from {names[0]} to {names[-1]}"
    limit = Mark(rate, f"In use: {figure(rate)}") if rate else None
    drawn = line_plot(series, title=title, x_label="Unit hours", y_label="Rate (per hour)", log_y=True, limit=limit)
    return Figure(drawn, title)
