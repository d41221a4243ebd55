"""What an analysis would find with all that the project records, and not only with what it reads."""

from collections.abc import Callable, Mapping, Sequence

from assessments.commoncause.installation import Installation, installation_of, project_installation
from assessments.commoncause.method import logic_of
from assessments.commoncause.reach import logic_input
from assessments.commoncause.study import Cause, failures_hit, records_hit
from assessments.documents.core.case import Case
from assessments.documents.core.protocols import BudgetAnswer
from assessments.systems.answer_index import all_answers
from assessments.systems.evidence import evidence_variant, structure_of

# By cause, the records that it fails.
Hits = Mapping[str, frozenset[str]]
# An analysis's causes, with the items that each takes in this installation.
CausesIn = Callable[[Case, str, Installation], Mapping[str, Cause]]


def hits_overlooked(case: Case, document: str, model: str, causes_in: CausesIn) -> tuple[Hits, Hits]:
    """For the causes that fail more than the analysis knows: what it knows them to fail, and all that they do."""

    def collect(reader: Case) -> tuple[Hits, Hits]:
        is_answered = answering_rates(reader, model) or answering_models(reader, model)
        if not is_answered and _knows_all(reader, document, causes_in):
            return {}, {}
        own, whole = installation_of(reader, document), project_installation(reader, document)
        known = records_hit(reader, own, _causes(reader, own, causes_in), model)
        failures = structure_of(reader, model).failures
        hit = _failures_hit(reader, whole, _causes(reader, whole, causes_in), model)
        hits = {cause: frozenset(failures[name].record for name in names) for cause, names in hit.items()}
        more = {cause: failed for cause, failed in hits.items() if not failed <= known.get(cause, frozenset())}
        return {cause: known[cause] for cause in more if cause in known}, more

    return case.recall(("hits overlooked", f"{document}/{model}"), collect)


def _failures_hit(
    case: Case, installation: Installation, causes: Mapping[str, Cause], model: str, above: Sequence[str] = ()
) -> dict[str, list[str]]:
    """What causes the top event of a model that answers a budget fails the event, or all beneath the gate."""
    hits = failures_hit(case, installation, causes, model, answering_rates(case, model))
    for name, answer in answering_models(case, model):
        if answer in above or not (outer := logic_input(case, model)):
            continue
        within, logic, inner = (
            _failures_hit(case, installation, causes, answer, (*above, model)),
            logic_of(outer),
            logic_of(logic_input(case, answer)),
        )
        known = [[one for one in names if one in inner.place] for names in within.values()]
        for cause, follows in zip(within, inner.each_causes(known), strict=True):
            if follows:
                hits.setdefault(cause, []).extend(logic.names(logic.beneath.get(name, 0)))
    return hits


def _causes(case: Case, installation: Installation, causes_in: CausesIn) -> Mapping[str, Cause]:
    documents = tuple(installation.documents)
    return case.remember(("causes in", documents), lambda: causes_in(case, documents[0], installation))


def _knows_all(case: Case, document: str, causes_in: CausesIn) -> bool:
    """Kept for the analysis as a whole, so that the usual answer does not read every item again for each model."""

    def losses(reader: Case, installation: Installation) -> dict[str, set[str]]:
        return {
            name: {one for item in cause.items for row in item.rows for one in (item.name, *row["fails"])}
            for name, cause in _causes(reader, installation, causes_in).items()
        }

    def collect(reader: Case) -> bool:
        own, whole = installation_of(reader, document), project_installation(reader, document)
        return whole is own or losses(reader, whole) == losses(reader, own)

    return case.recall(("knows all items", document), collect)


def answering_models(case: Case, model: str) -> list[tuple[str, str]]:
    """The name of each gate and event whose budget another model answers, with that model."""
    if not (answers := all_answers(case)):
        return []
    structure = structure_of(case, model)
    # A copy has another name, and is another unit than the one whose items the answer names.
    named = (
        (name, key)
        for name in (*structure.gates, *structure.failures)
        for row in filter(None, map(case.row, answers.get(name, ())))
        for key in row.values.get("evidence", ())
    )
    return [
        (name, key)
        for name, key in named
        if evidence_variant(case, key).document != evidence_variant(case, model).document
        and logic_input(case, key)
        and name not in case.beneath(filter(None, [case.row(key)]))
        and key not in case.beneath(filter(None, [case.row(name)]))
    ]


def answering_rates(case: Case, model: str) -> dict[str, list[str]]:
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
