"""What a tree shows to a safety assessment. Whatever is not known errs on the safe side."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import Budgeted, Evidence, LatentEvent
from assessments.documents.core.rows import Row
from faulttrees.analysis import names
from faulttrees.analysis.development_errors import as_records, mixed_error_sets, without_an_error
from faulttrees.analysis.exposure import data_of
from faulttrees.analysis.lineage import event_lineage, own_latency
from faulttrees.analysis.meetings import gates_of
from faulttrees.analysis.monotone import negated
from faulttrees.analysis.rates import model_of, rate_of
from faulttrees.analysis.results import Results, results_of
from faulttrees.analysis.structure import tree_events, tree_nodes
from faulttrees.analysis.translation import row_of, tree_logic
from faulttrees.engine import laws
from faulttrees.engine.model import FAILURE_KINDS
from faulttrees.engine.results import Result
from faulttrees.findings.checks import understatements
from faulttrees.findings.conditions import alone_by_their_answers, alone_with_hidden_conditions
from faulttrees.findings.doubts import multiplies, phase_limits
from faulttrees.findings.exposures import waiting_unnoticed
from faulttrees.findings.unknowns import result_doubts
from faulttrees.protocols import EventModel


def evidence_of(case: Case, document: str) -> Evidence:
    return case.remember(("tree evidence", document), lambda: _evidence(case, document))


def _evidence(case: Case, document: str) -> Evidence:
    results, events = results_of(case, document), tree_events(case, document)
    actuals = results.values() if results else {}
    declared = Evidence(
        latent_events=tuple(filter(None, (_latent(case, event, results) for event in events))),
        budgets={key: row["budget"] for key, row in tree_nodes(case, document).items() if row["budget"] is not None},
        external_events={event.key: actuals.get(event.key) for event in events if event["type"] == "external"},
        error_sets=None if any(event["type"] == "development_error" for event in events) else (),
        multiplies=case.edition < 3 or multiplies(case, document),
        phases=phase_limits(case, document) if case.edition >= 3 else (),
    )
    if results is None:
        gap = case.calculation(document).incomplete
        doubt = f"{document} is unfinished: {gap}" if gap else f"{document} has no result for its present inputs."
        return replace(declared, doubts=(doubt,))
    output = results.output
    lower: Mapping[str, Any] = output["lower"] or {}
    whole: Mapping[str, Any] = output.get("whole_flight", {})
    if whole.get(results.basis) is not None:
        # A budget is for the whole flight, whatever the window.
        actuals[output["top"]] = whole[results.basis]
    solved = replace(
        declared,
        per_flight=results.value(output["top"]),
        lower_per_flight=lower.get(results.basis),
        doubts=(*result_doubts(case, output), *(finding.message for finding in understatements(case, document))),
        remarks=tuple(output["remarks"]),
        actuals=actuals,
        copied=_only_copied(results, actuals),
        evident_top=output["evident_top"],
    )
    if (screening := output["screening"]) is None:
        return solved
    pairs = list(_latent_pairs(output))
    latent = {event.key for event in declared.latent_events}
    if declared.error_sets is None:
        solved = _with_errors(case, document, solved, output)
    singles = dict.fromkeys(
        [*map(names.record_key, single_failures(case, output)), *hidden_single_failures(case, document)]
    )
    return replace(
        solved,
        single_failures=tuple(singles),
        waiting_failures=tuple(sorted(waiting_unnoticed(case, document, singles)))
        if singles and case.edition >= 4
        else (),
        unnoticed=_unnoticed(case, document, results) if case.edition >= 4 and output["evident_top"] else {},
        latent_pairs=tuple(pairs) if screening["two_failures"]["complete"] else None,
        evident_per_flight_hour={
            key: value / case.profile.flight_hours
            for key in dict.fromkeys(key for pair in pairs for key in pair)
            if key not in latent and (value := _full_exposure(results, key)) is not None
        },
    )


def _unnoticed(case: Case, document: str, results: Results) -> dict[str, float]:
    """Wear-out and a repair time say nothing of whether a failure is seen, unless its sources do."""
    rows = {one.name: row_of(case, one.name) for one in tree_logic(case, document).events}
    hidden = [
        name
        for name, row in rows.items()
        if model_of(row) in ("latent", "markov") or event_lineage(case, row).latencies
    ]
    # At dispatch a true house event holds, and so does the negation of any other event.
    true = [name if row["type"] == "house" and row["occurs"] else negated(name) for name, row in rows.items()]
    gates = gates_of(case, document)
    found: dict[str, float] = {}
    for name in sorted(gates.causing_alone(hidden, gates.reached.intersection(true))):
        row, rate = rows[name], rate_of(case, rows[name]) or 0.0
        if model_of(row) == "markov":
            is_hidden = isinstance(row.type, Budgeted) and row.type.hidden_hours(case, row)
            lacking = (results.value(name) or 0.0) if is_hidden and case.profile.basis != "full_exposure" else 0.0
        else:
            lacking = rate * sum((1 - one.coverage) * hours_before(case, one.hours) for one in own_latency(case, row))
        if lacking:
            found[row.key] = found.get(row.key, 0.0) + lacking
    return found


def hours_before(case: Case, interval: float) -> float:
    """For which a failure with this check has gathered at dispatch, on the project's basis."""
    flight = case.profile.flight_hours
    longest = (math.ceil(min(interval, case.profile.life_hours) / flight * (1 - 1e-12)) - 1) * flight
    return longest * {"average_flight": 0.5, "full_exposure": 0.0}.get(case.profile.basis, 1.0)


def _only_copied(results: Results, actuals: Mapping[str, float]) -> dict[str, float]:
    found: dict[str, float] = {}
    for name in (name for name in (*results.output["gates"], *results.output["events"]) if names.transfers(name)):
        if (key := names.original(name)) not in actuals and (value := results.value(name)) is not None:
            found[key] = min(value, found.get(key, value))
    return found


def _full_exposure(results: Results | None, key: str) -> float | None:
    figures = results.figures(key) if results else None
    return figures["probability"] if figures else None


def _latent(case: Case, event: Row, results: Results | None) -> LatentEvent | None:
    profile, model = case.profile, model_of(event)
    match data_of(case, event).law:
        case laws.Latent(rate, hours, _, powered):
            per_flight_hour = rate * powered / profile.flight_hours if powered else rate
            return LatentEvent(event.key, per_flight_hour, hours or profile.life_hours)
        case laws.Monitored(rate, coverage, covered):
            # The law's interval is at least a flight, and a task must keep the one that is stated.
            uncovered = event["check_interval"]
            if (covered or 0) <= profile.flight_hours:
                return LatentEvent(event.key, rate * (1 - coverage), uncovered or profile.life_hours)
            shorter, longer = sorted((covered or 0, uncovered or profile.life_hours))
            return LatentEvent(event.key, rate, longer, shorter if shorter < longer else None)
        case None if model == "latent":
            return LatentEvent(event.key, None, event["check_interval"] or profile.life_hours)
    solved = results.output["events"].get(event.key) if results else None
    if model not in ("weibull", "repairable", "markov") or (solved and not solved["latent"]):
        return None
    # These have no constant rate: give the one that reaches the same probability in the interval.
    hours = (model == "weibull" and (event["check_interval"] or event["replacement_age"])) or profile.life_hours
    worst = _full_exposure(results, event.key)
    return LatentEvent(event.key, None if worst is None or worst >= 1 else -math.log1p(-worst) / hours, hours)


def single_failures(case: Case, output: Result) -> list[str]:
    """By the engine's names. An event with the figure of a Markov model is one only if one failure fails that model."""
    found = output["screening"]["single_failures"] if output["screening"] else []
    if case.edition >= 3:
        found = without_an_error(output, found)
    return [name for name in found if names.members(name) != [name] or is_one_failure(case, names.record_key(name))]


def hidden_single_failures(case: Case, document: str) -> list[str]:
    """Those that the cut sets show as one of two failures, where the other need not be a failure at all."""
    found = map(names.original, alone_with_hidden_conditions(case, document)) if case.edition >= 3 else ()
    answered = alone_by_their_answers(case, document) if case.edition >= 3 else ()
    return [*(key for key in found if is_one_failure(case, key)), *map(names.original, answered)]


def is_one_failure(case: Case, key: str) -> bool:
    row = case.row(key)
    if row and row.type_name == "event" and model_of(row) == "markov":
        source = case.linked(row, "markov_model")
        if source and isinstance(source.type, EventModel):
            return source.type.has_single_failure(case, source)
    return case.edition < 3 or not (row and row.type_name == "event" and event_lineage(case, row).redundant)


def _latent_pairs(output: Result) -> Iterator[tuple[str, str]]:
    assert output["screening"] is not None
    events = output["events"]
    found = set()
    for cut_set in output["screening"]["two_failures"]["listed"]:
        failures = tuple(sorted(name for name in cut_set if events[name]["kind"] in FAILURE_KINDS))
        if failures not in found and any(events[name]["latent"] for name in failures):
            found.add(failures)
            # A common cause is given as one of its members, whose total rate is the higher.
            first, second = (names.record_keys(name)[0] for name in failures)
            yield first, second


def _with_errors(case: Case, document: str, evidence: Evidence, output: Result) -> Evidence:
    pure = _error_sets(output)
    if case.edition < 3:
        return replace(evidence, error_sets=pure)
    mixed = mixed_error_sets(case, document, output, pure)
    return replace(evidence, error_sets=pure and as_records(case, pure), mixed_error_sets=mixed)


def _error_sets(output: Result) -> tuple[tuple[str, ...], ...] | None:
    """A condition such as icing earns an error no credit, as it earns a single failure none."""
    assert output["screening"] is not None
    events, found = output["events"], output["screening"]["no_failure"]
    # The list of errors alone may be longer, and is the same sets where no condition takes part.
    if (alone := output["screening"]["development_errors_only"])["count"] == found["count"]:
        found = alone
    sets = (tuple(name for name in one if events[name]["kind"] == "development_error") for one in found["listed"])
    return tuple(dict.fromkeys(filter(None, sets))) if found["complete"] else None
