"""A trade study as blocks: conditions down, options across."""

from collections.abc import Iterator, Sequence

from assessments.documents.core.blocks import Block, Figure, Group, Heading, Notice, Text
from assessments.documents.core.table import Cell, Head, Table, number_cell, words_cell
from assessments.documents.core.words import NOTE, Line, Reference, Span
from assessments.proposals.pages.verdicts import NO_OBJECTIVES
from assessments.proposals.pages.wording import CALCULATING, dropped, judgement_cells
from assessments.proposals.trade import Option, Trade
from assessments.reports.plots import Dot, dot_plot
from assessments.systems.verdict_blocks import basis_note
from assessments.systems.verdict_table import Standing, Standings

# What a page holds: lines of the plot, and options across.
MOST_DOTS, MOST_ACROSS = 18, 3
MOST_PLOTS = 4


def _name_of(option: Option) -> str:
    return option.name + " (provisional)" * bool(option.caveat or option.calculating)


def _cells(standing: Standing, option: Option) -> list[Cell]:
    own = option.standings.get(standing.key)
    cells = judgement_cells(own.judgement if own else None, calculating=option.calculating)
    if own and (limit := own.judgement.objective.per_flight_hour) != standing.judgement.objective.per_flight_hour:
        cells[2] = Cell(f"{cells[2].text}, against {number_cell(limit, 'no limit').text}", tone=cells[2].tone)
    return cells


def trade_table(trade: Trade, options: Sequence[Option]) -> Table:
    heads = [Head("Failure condition"), Head("Objective per flight hour", numeric=True)]
    for option in options:
        name = _name_of(option)
        # A spreadsheet has one row of headings, so each label names its option.
        heads += [
            Head(f"{name}: {label.lower()}", label != "Verdict", words=label, group=name)
            for label in ("Result per flight hour", "Margin", "Verdict")
        ]
    rows = [
        [
            words_cell(Reference(one.key, one.wording), Line(one.judgement.objective.class_label, NOTE)),
            number_cell(one.judgement.objective.per_flight_hour, "—"),
            *(cell for option in options for cell in _cells(one, option)),
        ]
        for one in (*trade.differing, *trade.same)
    ]
    caveats = [f"{one.name}: {one.caveat}" for one in options if one.caveat]
    return Table("Trade study", heads, rows, footnotes=caveats, style="listing compared")


def _summary(trade: Trade) -> Table:
    def outcome(option: Option) -> Cell:
        if option.calculating or option.caveat:
            return Cell("Calculating…", tone="stale") if option.calculating else Cell(option.caveat, tone="doubt")
        standings = Standings(option.standings.values())
        gone = dropped([key for key in trade.options[0].standings if key not in option.standings])
        tone = "doubt" if gone and standings.tone == "good" else standings.tone
        return Cell(f"{standings.conclusion} {gone}".strip(), tone=tone)

    rows = [[words_cell(Span(one.name, address=one.address)), outcome(one)] for one in trade.options]
    return Table.of("Options", ("Option", "Outcome"), rows, style="listing fit")


def _dot(option: Option, key: str) -> Dot:
    name = _name_of(option)
    judgement = standing.judgement if (standing := option.standings.get(key)) else None
    result, _, verdict = judgement_cells(judgement, calculating=option.calculating)
    if judgement is None or judgement.stale:
        return Dot(name, None, None, verdict.text)
    text = f"{result.text}, {verdict.text.lower()}" if judgement.result_text else verdict.text
    return Dot(name, judgement.per_flight_hour, judgement.objective.per_flight_hour, text, judgement.tone)


def _plots(trade: Trade) -> Iterator[Block]:
    shown, each = trade.differing or trade.same, max(MOST_DOTS // len(trade.options), 1)
    for start in range(0, min(len(shown), each * MOST_PLOTS), each):
        groups = {
            f"{one.key} {one.wording}": [_dot(option, one.key) for option in trade.options]
            for one in shown[start : start + each]
        }
        drawn = dot_plot(groups, title="Each option's result beside the objective", x_label="Per flight hour")
        yield Figure(drawn, "Each dot is a result, and the dashed line its objective. Further left is safer.")
    if len(shown) > each * MOST_PLOTS:
        yield Text(f"The first {each * MOST_PLOTS} of {len(shown):,} conditions are plotted.", NOTE)


def trade_blocks(trade: Trade, *, on_paper: bool = False) -> Iterator[Block]:
    if not (trade.differing or trade.same):
        yield Text(NO_OBJECTIVES, "muted")
        return
    if trade.calculating:
        yield Notice(CALCULATING, "stale")
    yield _summary(trade)
    yield Heading("Conditions and options", 2)
    yield Text("Each option is the project as it now is, with that proposal merged. What differs comes first.", NOTE)
    across = MOST_ACROSS if on_paper else len(trade.options)
    for start in range(0, len(trade.options), across):
        yield Group([trade_table(trade, trade.options[start : start + across])], "across")
    basis = basis_note(trade.case.profile)
    yield Text(["In the project: ", basis.words], NOTE)
    for one in (one for one in trade.options if basis_note(one.profile) != basis):
        yield Text([f"With “{one.name}”: ", basis_note(one.profile).words], NOTE)
    yield Heading("Results beside their objectives", 2)
    yield from _plots(trade)
