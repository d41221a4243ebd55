"""What an analysis would find with all that the project records, and not only with what it reads."""

from collections.abc import Callable, Mapping

from assessments.commoncause.installation import Installation, installation_of, project_installation
from assessments.commoncause.study import Cause, records_hit
from assessments.documents.core.case import Case
from assessments.documents.core.protocols import BudgetAnswer
from assessments.systems.answer_index import all_answers
from assessments.systems.evidence import structure_of

# By cause, the records that it fails.
Hits = Mapping[str, frozenset[str]]


def hits_overlooked(
    case: Case, document: str, model: str, causes: Callable[[Installation], Mapping[str, Cause]]
) -> tuple[Hits, Hits]:
    """For the causes that fail more than the analysis knows: what it knows them to fail, and all that they do."""
    own, whole = installation_of(case, document), project_installation(case, document)
    answers = _answering_rates(case, model)
    if whole is own and not answers:
        return {}, {}
    known = records_hit(case, own, causes(own), model)
    hits = records_hit(case, whole, causes(whole), model, answers)
    more = {cause: failed for cause, failed in hits.items() if not failed <= known.get(cause, frozenset())}
    return {cause: known[cause] for cause in more if cause in known}, more


def _answering_rates(case: Case, model: str) -> dict[str, list[str]]:
    """By event, the rows with which the FMEAs answer its budget."""
    answers = all_answers(case) or {}
    records = {one.record for one in structure_of(case, model).failures.values()} if answers else set()
    found = {
        key: [
            source
            for row in map(case.row, answers[key])
            if row and isinstance(row.type, BudgetAnswer)
            for source in row["rate_from"]
        ]
        for key in sorted(records & answers.keys())
    }
    return {key: sources for key, sources in found.items() if sources}
