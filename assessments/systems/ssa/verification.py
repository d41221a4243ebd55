"""Whether a requirement is verified."""

from collections.abc import Iterable

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from assessments.systems.verdicts import NOT_MET, Judgement, verdict_of
from assessments.systems.weighing import attached_names

__all__ = ["attached_names", "judge_verification", "unmet"]


def judge_verification(case: Case, row: Row) -> Judgement:
    return verdict_of(case, row)


def unmet(case: Case, verifications: Iterable[Row]) -> list[str]:
    return [row.key for row in verifications if judge_verification(case, row).verdict == NOT_MET]
