"""What the rest of the project knows against a model whose figure meets its objective."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from assessments.documents.cases.variants import case_for
from assessments.documents.core.case import Case
from assessments.documents.core.protocols import ModelPart, RateSource
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
from assessments.fha.classes import governing_class
from assessments.fha.records import FAILURE_CONDITION
from assessments.projects.rules import CATASTROPHIC
from assessments.sheets.figures import exact
from assessments.systems.answer_index import orphan_doubts
from assessments.systems.answers import answered
from assessments.systems.causes import missing_causes, missing_causes_within
from assessments.systems.doubts import assumption_doubts, phase_doubts
from assessments.systems.evidence import (
    Examined,
    evidence_variant,
    examine,
    examine_link,
    examine_variant,
    models_named,
)
from assessments.systems.judgement import NO_OBJECTIVE, NOT_MET
from assessments.systems.lapses import all_tasks, lapsed_failures, lapses_of_twins, maintenance_doubts
from assessments.systems.parts import CONDITION_COLUMN, judge_parts
from assessments.systems.twins import twin_doubts

_JUDGING = {"ssa": "assessment", "pssa": "design_objective"}


@dataclass(frozen=True)
class _Statements:
    # By the key of a failure, and whether it is the shorter check: a task that finds it now and then, and its hours.
    tasks: dict[tuple[str, bool], tuple[str, float]] = field(default_factory=dict)
    # By the key of a model: what speaks against the assumptions under which it is evidence, or against its figure.
    assumptions: dict[str, list[str]] = field(default_factory=dict)
    # By the key of a failure: the same failure under another key, for which there is a task.
    twins: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # The failures whose own task is rejected or late.
    lapsed: tuple[str, ...] = ()
    # By the key of a gate that is evidence: the conditions that it is for.
    gates: dict[str, list[str]] = field(default_factory=dict)


_UNREAD = _Statements()


def known_elsewhere(
    case: Case, row: Row, model: Examined, part: Row | None = None, condition: Row | None = None
) -> list[str]:
    """For an SSA's row. With `part`, for the figure of that gate or event in the model."""
    if case.edition < 3:
        return []
    events = model.evidence.latent_events
    if part:
        beneath = case.beneath([part])
        events = tuple(event for event in events if event.key in beneath)

    def collect(reader: Case) -> list[str]:
        found = answered(reader, model, part.key if part else "")
        doubts, answering = list(found.doubts), [examine(reader, key) for key in found.models]
        for one in answering:
            doubts += maintenance_doubts(reader, row.document, one.evidence.latent_events)
        if condition and found.single_failures and governing_class(condition) == CATASTROPHIC:
            doubts.append(f"By the answer to its budget, a single failure causes {found.single_failures[0]}.")
        doubts += phase_doubts(reader, condition, found.phases) if condition else []
        doubts += orphan_doubts(reader, model) if condition else []
        doubts += (doubt for one in (model, *answering) for doubt in twin_doubts(reader, one))
        return [*doubts, *_stated_against(reader, model, answering, part)]

    doubts = maintenance_doubts(case, row.document, events)
    doubts += case.observe(f"known against {row.key}", collect, outdates=True)
    if condition:
        doubts += missing_causes(case, condition, model.key) + missing_causes_within(case, model.key, model.included)
    elif not (part and isinstance(part.type, RateSource)):
        # What the model lacks may belong under any of its gates.
        doubts += missing_causes_within(case, f"{model.key} itself", (model.key, *model.included))
    return list(dict.fromkeys(doubts))


def published_checks(case: Case) -> dict[tuple[str, bool], tuple[str, float]] | None:
    """As `_Statements.tasks`, or None while they are being read. Ask only within `Case.observe`."""
    stated = case.recall(("statements", ""), _statements, _UNREAD)
    return None if stated is _UNREAD else stated.tasks


def _stated_against(case: Case, model: Examined, answering: list[Examined], part: Row | None) -> Iterator[str]:
    if (stated := case.recall(("statements", ""), _statements, _UNREAD)) is _UNREAD:
        yield "The maintenance tasks and assumptions are being read again."
    for key in (key for one in (model, *answering) for key in (one.key, *one.included)) if stated.assumptions else ():
        yield from stated.assumptions.get(key, ())
    yield from _against_gates(case, stated, [model, *answering], part)
    for event in (event for one in (model, *answering) for event in one.evidence.latent_events):
        twins = dict.fromkeys((*stated.twins.get(event.key, ()), *_holding_the_same(case, event.key, stated.lapsed)))
        if twins and (not part or event.key in case.beneath([part])):
            yield from lapses_of_twins(case, event, twins)
    if not stated.tasks:
        return
    models = [model, *answering, *(examine(case, key) for one in (model, *answering) for key in one.models)]
    latent = {event.key for one in models for event in one.evidence.latent_events}
    parts = (
        case.beneath([part]) if part else (key for one in models for key in (*one.evidence.actuals, *one.other_parts))
    )
    held = set(parts) - (set(model.evidence.single_failures) - set(model.evidence.waiting_failures))
    for (key, shorter), (task, hours) in stated.tasks.items():
        row = case.row(key) if key in held else None
        if (
            row
            and isinstance(row.type, ModelPart)
            and row.type.is_found_before(case, row, hours, latent=key in latent, shorter=shorter)
        ):
            yield f"{task} finds {key} every {exact(hours)} h, but the result takes it to be found sooner."


def _against_gates(case: Case, stated: _Statements, models: list[Examined], part: Row | None) -> Iterator[str]:
    """What a gate lacks as the evidence for its own condition, every model above it lacks too."""
    if not stated.gates:
        return
    tops = [part] if part else [case.row(one.key) for one in models]
    for gate in sorted(stated.gates.keys() & case.beneath(filter(None, tops))):
        yield from stated.assumptions.get(gate, ())
        variant = evidence_variant(case, gate)
        for condition in filter(None, map(case.row, stated.gates[gate])):
            if not examine_variant(case, variant).stale:
                yield from missing_causes(case_for(case, variant), condition, variant.document)


def _holding_the_same(case: Case, key: str, others: Sequence[str]) -> Iterator[str]:
    if others and (row := case.row(key)) and isinstance(row.type, ModelPart):
        alike = (one for one in map(case.row, others) if one and one.type is row.type and one.key != key)
        yield from (one.key for one in alike if row.type.shares_a_failure(case, row, one))


def _with_twins(case: Case, keys: Iterable[str]) -> Iterator[str]:
    """An event of another tree that has the same sources, share and item is the same failure."""

    def failure(row: Row) -> list[object]:
        return [row.type_name, *map(row.values.get, ("rate_from", "share", "item"))]

    for row in filter(None, map(case.row, keys)):
        yield row.key
        for source in row.values.get("rate_from", ())[:1]:
            yield from (one.key for one in case.dependents([source])[source] if failure(one) == failure(row))


def _argued_against(case: Case, row: Row) -> Iterator[str]:
    """An argument that overrules a model says that the model lacks something. One that agrees with it does not."""
    if case.edition < 4 or row["conclusion"] != "fails":
        return
    condition, model = case.linked(row, CONDITION_COLUMN[row.type_name]), examine_link(case, row, "evidence")
    if model is None or condition is None or condition.type is not FAILURE_CONDITION:
        return
    if judge_parts(case, condition, model, ()).verdict not in (NOT_MET, NO_OBJECTIVE):
        yield f"{row.key} argues that {condition.key} is not met, whatever {model.named} gives."


def _missed_elsewhere(case: Case, rows: Sequence[Row]) -> Iterator[tuple[Row, str]]:
    """For the assessments of one condition. One SSA's report does not print what another's has against it."""
    if case.edition < 4 or len({row.document for row in rows}) < 2:
        return
    for failing in rows:
        condition, model = case.linked(failing, "failure_condition"), examine_link(case, failing, "evidence")
        if condition is None:
            continue
        if failing["conclusion"] == "fails" or (model and judge_parts(case, condition, model, ()).verdict == NOT_MET):
            said = f"By {failing.key} in {failing.document}, {condition.key} is not met. Reconcile the two assessments."
            yield from ((row, said) for row in rows if row.document != failing.document)


def _statements(case: Case) -> _Statements:
    tasks: dict[tuple[str, bool], tuple[str, float]] = {}
    for task in sorted(all_tasks(case), key=lambda task: task["published_interval"] or 0, reverse=True):
        if (hours := task["published_interval"]) and task["status"] != "rejected":
            tasks |= {(key, task["shorter_check"]): (task.key, hours) for key in _with_twins(case, task["finds"])}
    assumptions: dict[str, list[str]] = defaultdict(list)
    gates: dict[str, list[str]] = defaultdict(list)
    assessing: dict[str, list[Row]] = defaultdict(list)
    for heading in (one for one in case.headings() if one.kind_name in _JUDGING):
        for row in case.rows(heading.key, RECORD_TYPES[_JUDGING[heading.kind_name]]):
            for key in row.values.get("failure_condition", ()):
                assessing[key].append(row)
            for key, model in zip(row["evidence"], models_named(case, row), strict=True):
                if key != model:
                    gates[key] += row.values.get("failure_condition", ())
                assumptions[key] += (f"{row.key} names {key}. {why}" for why in assumption_doubts(case, row))
                assumptions[key] += _argued_against(case, row)
    for row, said in (pair for rows in assessing.values() for pair in _missed_elsewhere(case, rows)):
        for key in row["evidence"]:
            assumptions[key].append(said)
    periodic = {key: one for key, one in tasks.items() if one[1] > case.profile.flight_hours}
    twins: dict[str, tuple[str, ...]] = {}
    for key in dict.fromkeys(key for task in all_tasks(case) for key in task["finds"]):
        twins |= {twin: (*twins.get(twin, ()), key) for twin in _with_twins(case, [key]) if twin != key}
    return _Statements(
        periodic,
        {key: some for key, some in assumptions.items() if some},
        twins,
        tuple(lapsed_failures(case)),
        dict(gates),
    )
