"""Reads what a model shows, together with every reason not to trust it."""

from dataclasses import dataclass, field, replace
from functools import partial

from assessments.documents.case import Case
from assessments.documents.protocols import Evidence, EvidenceSource
from assessments.documents.rows import Row


@dataclass(frozen=True)
class Examined:
    key: str
    title: str = ""
    # Its doubts include the suspect and broken links anywhere beneath the model.
    evidence: Evidence = field(default_factory=Evidence)
    # Empty where the model is deleted.
    fingerprint: str = ""
    # There is an input, but no result for it: the calculation is waiting, running or has failed.
    stale: bool = False


def examine(case: Case, key: str) -> Examined:
    meanwhile = Examined(key, evidence=Evidence(doubts=(f"{key} is being read again.",)))
    return case.recall(("examined", key), partial(_examine, key=key), meanwhile)


def _examine(case: Case, key: str) -> Examined:
    model = case.row(key)
    if model is None or not isinstance(model.type, EvidenceSource):
        return Examined(key, evidence=Evidence(doubts=(f"{key} is deleted.",)))
    beneath = case.beneath([model]).values()
    evidence = model.type.evidence(case, model)
    doubts = [*evidence.doubts, *map(str, case.doubtful_links(beneath))]
    stale = False
    if case.heading(model.document).kind.method and (calculation := case.calculation(model.document)).output is None:
        stale = calculation.missing
        evidence = replace(evidence, per_flight=None, lower_per_flight=None, actuals={})
    if evidence.per_flight is None and not evidence.doubts:
        doubts.insert(0, f"{key} has no result for its present inputs.")
    if evidence.per_flight == 0 and not evidence.doubts:
        doubts.insert(0, f"The top event of {key} cannot occur at all, so the model shows nothing.")
    title = case.heading(model.document).title
    return Examined(key, title, replace(evidence, doubts=tuple(doubts)), case.fingerprint(model), stale)


def examine_link(case: Case, row: Row, column: str) -> Examined | None:
    """The model that a row names. The row's own link to it is among the doubts if it is suspect."""
    if not row[column]:
        return None
    examined = examine(case, row[column][0])
    if examined.fingerprint and row.confirmed.get(column, {}).get(examined.key) != examined.fingerprint:
        doubt = f"{examined.key} has changed since {row.key} was linked to it. Confirm the link if it still holds."
        return replace(examined, evidence=replace(examined.evidence, doubts=(*examined.evidence.doubts, doubt)))
    return examined
