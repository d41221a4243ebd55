"""Tables that are worked out rather than typed. Pages and reports show the same ones."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row, Shown
from assessments.documents.core.table import Table, key_cell, keys_cell, records_cell
from assessments.documents.core.words import Reference, Sentence
from assessments.reports.superseded import beside_newer
from assessments.sheets.figures import exact, figure, figure_beside
from assessments.systems.allocation import exceeds
from assessments.systems.assurance import assignments_by_error, provided
from assessments.systems.budgets import BudgetLine, budget_lines
from assessments.systems.commoncause import cited_analyses
from assessments.systems.judgement import TONES, Judgement
from assessments.systems.latent import LatentFailure, has_pairs_to_check, latent_failures, latent_limits, pairs_of
from assessments.systems.verdict_table import Standing


def verdict_cell(standing: Standing) -> Shown:
    judged = standing.judgement
    text = beside_newer(judged.label, judged.newer) if judged.newer else judged.label
    return Shown(judged.verdict, text, tone=judged.tone)


def title_of(case: Case, key: str) -> str:
    row = case.row(key)
    if row is None:
        return ""
    return case.heading(key).title if key == row.document else row.wording


def system_listing(results: Sequence[tuple[Standing, tuple[str, ...]]]) -> Table:
    cells = [
        (
            keys_cell(above) if above else "None",
            key_cell(one.key),
            one.wording,
            one.judgement.objective.class_label,
            one.judgement.result_text,
            verdict_cell(one),
            key_cell(one.row.document) if one.row else "No row",
        )
        for one, above in sorted(results, key=lambda result: (not result[1], result[1]))
    ]
    heads = ("Contributes to", "Condition", "Description", "Class", "Result (per flight hour)", "Verdict", "In")
    return Table.of("The systems' results", heads, cells)


def _budget_state(line: BudgetLine, verdicts: Iterable[Judgement]) -> Shown:
    """A figure within its budget is no better than the verdict on the requirement that carries that budget."""
    doubted = [one for one in verdicts if one.tone != "good"]
    if line.state.tone != "good" or not doubted:
        return line.state
    worst = min(doubted, key=lambda one: list(TONES).index(one.verdict))
    said = worst.label.replace("Met", "Within", 1) if worst.reserved else f"Within, but {worst.label.lower()}"
    return replace(line.state, text=said, tone=worst.tone)


def budget_listing(
    case: Case, standings: Sequence[Standing], verdicts: Mapping[str, Sequence[Judgement]] | None = None
) -> Table:
    """`verdicts` are those that bear on each gate or event, by its key."""
    cells = [
        (
            key_cell(line.part.key),
            line.part.title,
            exact(line.part["budget"]),
            line.actual_text,
            _budget_state(line, (verdicts or {}).get(line.part.key, ())),
        )
        for line in budget_lines(case, standings)
    ]
    heads = ("Record", "Gate or event", "Budget (per flight)", "Actual (per flight)", "State")
    return Table.of("Budget against actual", heads, cells, empty="No gate or event of the evidence has a budget.")


def latent_listing(case: Case, document: str, standings: Sequence[Standing], tasks: Sequence[Row] = ()) -> Table:
    single, residual, latency = latent_limits(case, document)
    table = latent_table(case, "Latent failures", latent_failures(case, standings).values(), single, tasks)
    note = (
        f"Limits: {exact(single)} for a latent failure in a hazardous or catastrophic condition. For catastrophic "
        f"pairs, {exact(residual)} per flight hour for a latent failure's evident partners, and {exact(latency)} for "
        "an evident failure's latent partners."
    )
    return replace(table, footnotes=[note], empty="The evidence has no latent failure.")


def latent_table(
    case: Case, title: str, failures: Iterable[LatentFailure], limit: float, tasks: Sequence[Row]
) -> Table:
    cells = []
    for failure in failures:
        event, probability = failure.event, failure.probability
        exposure: Shown | str = "Unknown" if probability is None else figure_beside(probability, limit)
        if failure.significant and probability is not None and exceeds(probability, limit):
            exposure = Shown(probability, f"{exposure}, above the limit", tone="bad")
        found_by = [task.key for task in tasks if event.key in task["finds"]]
        checked = exact(event.check_interval_hours) if failure.checked else "Never"
        if event.shorter_check_hours:
            checked += f"; a share every {exact(event.shorter_check_hours)}"
        cells.append(
            (
                key_cell(event.key),
                title_of(case, event.key),
                "Unknown" if event.rate_per_hour is None else figure(event.rate_per_hour),
                checked,
                exposure,
                keys_cell(one.key for one in failure.standings),
                keys_cell(found_by) if found_by else "Candidate" if failure.checks_without(()) else "",
                "Yes" if failure.significant else "No",
            )
        )
    heads = (
        "Record",
        "Failure",
        "Rate (per hour)",
        "Checked every (h)",
        "Rate × exposure",
        "Conditions",
        "Task",
        "Significant",
    )
    return Table.of(title, heads, cells)


def pair_listing(case: Case, standings: Sequence[Standing]) -> Table:
    cells = [
        (
            key_cell(one.key),
            records_cell([Reference(pair.latent, title_of(case, pair.latent))]),
            figure(pair.probability),
            records_cell([Reference(pair.evident, title_of(case, pair.evident))]),
            figure(pair.per_flight_hour),
        )
        for one in filter(has_pairs_to_check, standings)
        for pair in pairs_of(case.profile, one.judgement.evidence)[0]
    ]
    heads = ("Condition", "Latent failure", "Rate × exposure", "One more failure", "Its rate (per flight hour)")
    return Table.of("Catastrophic with a single latent failure plus one (CSL+1)", heads, cells)


def external_listing(case: Case, standings: Sequence[Standing]) -> Table:
    events: dict[str, tuple[float | None, dict[str, None]]] = {}
    for one in standings:
        for key, probability in one.judgement.evidence.external_events.items():
            events.setdefault(key, (probability, {}))[1][one.key] = None
    cells = [
        (
            key_cell(key),
            title_of(case, key),
            "Unknown" if assumed is None else figure(assumed),
            Sentence(", ".join(conditions)),
        )
        for key, (assumed, conditions) in events.items()
    ]
    heads = ("Record", "Event", "Assumed probability (per flight)", "Conditions")
    return Table.of("External events", heads, cells, empty="The evidence counts on no external event.")


def credit_listing(case: Case, document: str, standings: Sequence[Standing]) -> Table:
    mixed = {error for one in standings for errors in one.judgement.evidence.mixed_error_sets or () for error in errors}
    rows = assignments_by_error(provided(case, document, "assignment")) if mixed else {}
    cells = [
        (key_cell(error), title_of(case, error), key_cell(row.key), row["level"], row["failure_credit"])
        for error, row in sorted(rows.items())
        if error in mixed and row["failure_credit"]
    ]
    heads = ("Record", "Development error", "Assignment", "Level", "Rationale")
    return Table.of("Credit for failures beside development errors", heads, cells)


def common_cause_listing(case: Case, document: str) -> Table:
    cells = [
        (key_cell(row.key), case.heading(row.document).title, analysis.summary(case, row))
        for analysis, row in cited_analyses(case, document)
    ]
    empty = "None is cited. Name them under Details."
    note = "Each analysis counts all the failure conditions that it covers, also those of other assessments."
    heads = ("Document", "Title", "Summary")
    return Table.of("Common cause analyses", heads, cells, empty=empty, footnotes=[note] * bool(cells))
