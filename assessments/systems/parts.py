"""A condition is judged on each mission, and for each class that it has in some phases. The worst part governs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from assessments.documents.cases.variants import case_for
from assessments.documents.core.case import Case
from assessments.documents.core.protocols import Evidence
from assessments.documents.core.rows import Row
from assessments.documents.core.variants import Variant, Window
from assessments.fha.classes import governing_class
from assessments.fha.phases import effects_in, phases_by_class, unclassified_names, way_of, window_faults
from assessments.fha.records import FAILURE_CONDITION
from assessments.projects.profile import Mission
from assessments.systems.evidence import Examined, evidence_variant, examine_variant
from assessments.systems.judgement import MET, TONES, Judgement, Objective, Part, judge

# For each type of row that judges a condition, the column that names it.
CONDITION_COLUMN = {"assessment": "failure_condition", "design_objective": "source"}


@dataclass(frozen=True)
class PartQuestion:
    mission: Mission
    classification: str
    phases: tuple[str, ...]
    variant: Variant


def part_questions(case: Case, condition: Row, model: Variant) -> Iterator[PartQuestion]:
    profile, way = case.profile, way_of(condition)
    groups = {governing_class(condition): tuple[str, ...]()}
    if way and any(window_faults(condition, profile)):
        way = ""
    elif way or condition["phase_classes"]:
        groups |= phases_by_class(condition, profile)
    for classification, phases in groups.items():
        for at, mission in enumerate(profile.all_missions):
            own = tuple(one.name for one in mission.phases if one.name in phases)
            # Where it is open when a mission flies these phases, its whole flight counts.
            whole = not (way and mission.phases) or unclassified_names(condition, phases, mission, profile)
            if own or whole:
                window = None if whole else Window(way, own)
                variant = replace(model, mission=mission.name if at else "", window=window)
                yield PartQuestion(mission, classification, phases, variant)


def variants_of(case: Case, row: Row) -> list[Variant]:
    """`RecordType.variants` of a row that judges a condition."""
    condition = case.linked(row, CONDITION_COLUMN[row.type_name])
    if condition is None or not row["evidence"] or condition.type is not FAILURE_CONDITION:
        return []
    questions = part_questions(case, condition, evidence_variant(case, row["evidence"][0]))
    return [one.variant for one in questions if one.variant]


def judge_parts(case: Case, condition: Row, model: Examined, doubts: Sequence[str]) -> Judgement:
    """`model` is as examined for the first mission's whole flight. `doubts` hold for every part."""
    objective = Objective.of_class(governing_class(condition), case.profile)
    if not (case.profile.missions or way_of(condition) or condition["phase_classes"]) or not model.fingerprint:
        return judge(objective, model, case.profile, doubts)
    doubts = [*doubts, *(fault for fault, _ in window_faults(condition, case.profile))]
    parts = [_part(case, condition, model, one, doubts) for one in part_questions(case, condition, model.variant)]
    worst = [one for one in parts if one.judgement.objective.classification == objective.classification]
    governing, failing = min(worst, key=_worst_first), min(parts, key=_worst_first)
    judgement = governing.judgement
    if list(TONES).index(failing.judgement.verdict) < list(TONES).index(judgement.verdict) and objective.applies:
        # The class stays the worst one, on which the rules for single and latent failures depend.
        governing, judgement = (
            failing,
            replace(judgement, verdict=failing.judgement.verdict, reasons=failing.judgement.reasons),
        )
    varied = bool(case.profile.missions or way_of(condition))
    if varied and judgement.verdict != MET and any(one.judgement.reasons != judgement.reasons for one in parts):
        judgement = replace(judgement, reasons=(f"{governing.label}:", *judgement.reasons))
    assert judgement.model is not None
    examined = [one.judgement.model for one in worst if one.judgement.model]
    evidence = _with_all_latency(judgement.evidence, [one.evidence for one in examined])
    stale = any(one.judgement.stale for one in parts) and judgement.per_flight is None
    model = replace(judgement.model, evidence=evidence, stale=stale)
    return replace(judgement, model=model, parts=tuple(parts), varied=varied, fleet_per_flight_hour=_fleet(case, worst))


def _part(case: Case, condition: Row, model: Examined, asked: PartQuestion, doubts: Sequence[str]) -> Part:
    profile = case_for(case, asked.variant).profile
    varied = model if asked.variant == model.variant else examine_variant(case, asked.variant)
    # A doubt about the whole flight's figure, such as a suspect link to the model, is one about each part.
    known = () if model.evidence.per_flight is None and varied.evidence.per_flight is None else model.evidence.doubts
    more = [one for one in known if one not in varied.evidence.doubts]
    judgement = judge(Objective.of_class(asked.classification, profile), varied, profile, [*doubts, *more])
    window, effects = asked.variant.window, effects_in(condition, asked.phases, case.profile)
    mission = asked.mission.name if case.profile.missions else ""
    return Part(
        mission,
        asked.mission.share,
        window.phases if window else asked.phases,
        window.way if window else "",
        judgement,
        tuple(effects),
    )


def _worst_first(part: Part) -> tuple[int, bool, float]:
    judged = part.judgement
    share = (judged.per_flight or 0.0) / (judged.objective.per_flight or math.inf)
    return list(TONES).index(judged.verdict), not judged.stale, -share


def _with_all_latency(evidence: Evidence, others: Sequence[Evidence]) -> Evidence:
    """A check every 8 h leaves a failure latent in flights of 5 h, and not in those of 10 h."""
    events = {one.key: one for some in (*others, evidence) for one in some.latent_events}
    if len(events) == len(evidence.latent_events):
        return evidence
    known = [one.latent_pairs for one in others]
    pairs = None if None in known else tuple(dict.fromkeys(pair for some in known for pair in some or ()))
    evident = dict(
        sorted((one for some in others for one in some.evident_per_flight_hour.items()), key=lambda one: one[1])
    )
    return replace(evidence, latent_events=tuple(events.values()), latent_pairs=pairs, evident_per_flight_hour=evident)


def _fleet(case: Case, parts: Sequence[Part]) -> float | None:
    """The shares are of flights."""
    if not case.profile.missions or any(one.judgement.per_flight is None for one in parts):
        return None
    hours = math.fsum(one.share * one.flight_hours for one in case.profile.all_missions)
    return math.fsum(one.share * (one.judgement.per_flight or 0.0) for one in parts) / hours
