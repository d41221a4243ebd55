"""Every objective of a project with its verdict, and every document's findings."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import TypeVar

from assessments.documents.caching.marks import TooMuchToRead
from assessments.documents.caching.memory import memory_of, use_memory
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.findings import Finding
from assessments.documents.core.protocols import EvidenceSource
from assessments.documents.core.rows import RecordType, Row
from assessments.documents.models import Document, Link, Record
from assessments.documents.services.findings import findings_of
from assessments.fha.records import FAILURE_CONDITION
from assessments.projects.prepared import prepared
from assessments.projects.rules import CLASSES
from assessments.signoff.releases import CHANGED, current_revisions, differs, undermined
from assessments.systems.evidence import examine
from assessments.systems.ssa.records import ASSESSMENT, VERIFICATION, assessment_standing
from assessments.systems.twins import twin_doubts
from assessments.systems.verdict_table import Standing, Standings, unassessed
from assessments.systems.verdicts import NO_OBJECTIVE, TONES

T = TypeVar("T")
# A larger model would hold up the job, and with it the pages that wait for its result.
MOST_ROWS_IN_WORKER = 2000


def project_rows(case: LiveCase, record_type: RecordType) -> list[Row]:
    """All the project's records of one type."""
    return case.remember(("project rows", record_type.name), lambda: case.project_rows(record_type))


def fallible_verifications(case: LiveCase) -> list[Row]:
    """Only one that has failed, or whose requirement has a budget, can be not met. The others may be thousands."""
    requirements = Record.objects.filter(document__project=case.project, type_name="requirement")
    budgets = Link.objects.filter(column="budget_of", target__in=requirements).values("target")
    budgeted = Link.objects.filter(column="requirement", source__in=budgets).values("target")
    failed = VERIFICATION.table._default_manager.filter(outcome="failed", record__project=case.project)
    records = Record.objects.filter(pk__in=budgeted.union(failed.values("record")), type_name=VERIFICATION.name)
    keys = list(records.order_by("id").values_list("key", flat=True))
    case.fetch(keys)
    rows = list(filter(None, map(case.row, keys)))
    case.fetch(key for row in rows for key in row["requirement"])
    return rows


def _worst_first(standing: Standing) -> tuple[int, bool, int, float]:
    judgement = standing.judgement
    classification = judgement.objective.classification
    severity = list(CLASSES).index(classification) if classification in CLASSES else -1
    return list(TONES).index(judgement.verdict), not judgement.reserved, severity, judgement.margin or 0


def project_standings(case: LiveCase) -> Standings:
    """One line for each failure condition that has an objective. Of several assessments the worst counts."""
    conditions = project_rows(case, FAILURE_CONDITION)
    assessed = defaultdict(list)
    assessments = project_rows(case, ASSESSMENT)
    case.fetch(dict.fromkeys(row.document for row in assessments))
    for row in assessments:
        for key in row["failure_condition"]:
            assessed[key].append(assessment_standing(case, row))
    standings = [
        min(assessed[one.key], key=_worst_first)
        if one.key in assessed
        else unassessed(case, one, "No SSA assesses it.")
        for one in conditions
    ]
    return Standings(sorted((one for one in standings if one.judgement.verdict != NO_OBJECTIVE), key=_worst_first))


def recalled_standings(case: LiveCase) -> Standings:
    use_memory(case)
    return project_standings(case)


def _recalled(case: LiveCase, topic: str, makers: Mapping[str, Callable[[Case], T]], seconds: float) -> dict[str, T]:
    """Starts on no further one after this long. The next call goes on from there."""
    memory, found, deadline = memory_of(case), {}, time.monotonic() + seconds
    with memory.storing_together():
        for subject, make in makers.items():
            if memory.holds((topic, subject)) or time.monotonic() < deadline:
                with suppress(TooMuchToRead):
                    found[subject] = memory.recall((topic, subject), make)
    return found


def recalled_findings(case: LiveCase, seconds: float = math.inf) -> dict[str, list[Finding]]:
    makers = {key: partial(findings_of, document=document) for key, document in case.documents.items()}
    return _recalled(case, "findings", makers, seconds)


def recalled_outdated(case: LiveCase, seconds: float = math.inf) -> dict[str, bool | None]:
    """For each released document, whether its release is out of date; None where that is not yet known."""
    current, withdrawn = current_revisions(case.project), undermined(case.project)
    makers = {str(revision.pk): partial(differs, revision) for revision in current.values()}
    changed = _recalled(case, CHANGED, makers, seconds)
    return {key: revision.pk in withdrawn or changed.get(str(revision.pk)) for key, revision in current.items()}


def prepare_verdict(case: LiveCase, document: Document, **_: object) -> None:
    """The worker has just read this model, so it spares the home page from reading it again."""
    judging = prepared(Link.objects.all).filter(source__document=document, column="evidence", target__deleted=False)
    if isinstance(document.kind.details, EvidenceSource) and judging.exists():
        use_memory(case, MOST_ROWS_IN_WORKER)
        twin_doubts(case, examine(case, document.key))
