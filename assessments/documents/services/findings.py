"""What the checks say about a document, and waivers."""

from collections.abc import Iterator
from dataclasses import replace

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding, import_finding
from assessments.documents.core.origins import out_of_step
from assessments.documents.database.actions import editing
from assessments.documents.models import Change, Document, ImportDoubt, Waiver
from assessments.documents.services.identifiers import shared_identifiers
from assessments.documents.services.lifecycle import clean_text
from assessments.projects.errors import Conflict, Refused
from assessments.projects.models import User
from assessments.projects.prepared import prepared
from assessments.sheets.columns import Rate
from assessments.sheets.figures import figure
from assessments.sheets.quantities import HIGHEST_PLAUSIBLE_RATE


def findings_of(case: Case, document: Document) -> list[Finding]:
    """Errors first, each with its waiver if it has one."""
    waivers = {waiver.finding_id: waiver for waiver in prepared(Waiver.objects.all).filter(document=document)}
    found = []
    for finding in (*_common(case, document.key), *document.kind.findings(case, document.key), *_of_imports(document)):
        if waivers and finding.waivable and (waiver := waivers.get(finding.id)):
            finding = replace(finding, waiver=waiver.rationale, waived_by=waiver.user_name)
        found.append(finding)
    return sorted(found, key=lambda finding: (not finding.blocks, finding.severity != ERROR))


def _common(case: Case, document: str) -> Iterator[Finding]:
    kind, rows = case.heading(document).kind, case.all_rows(document)
    case.used(document)  # loads all inputs together
    if all(row.key == document and not any(row.links()) for row in rows if row.type.in_analysis):
        yield Finding("empty", ERROR, "", "The document is empty.", "Add a record or import a file.", waivable=False)
    for row in rows:
        for column in row.type.required_columns:
            if row[column.name] == column.blank:
                yield Finding("empty_cell", ERROR, row.key, f"{column.label} is empty.", "Fill it in.")
    for record_type in kind.all_types:
        rates = [
            c for c in record_type.stored_columns.values() if isinstance(c, Rate) or c.name.startswith("rate_per_")
        ]
        for row in case.rows(document, record_type) if rates else ():
            for column in rates:
                yield from implausible_rate(row.key, column.label, row[column.name], column.unit)
    for common in kind.common_types:
        yield from common.findings(case, document)
    yield from out_of_step(case, document)
    yield from shared_identifiers(case, document)
    for link in case.doubtful_links(rows):
        if link.broken:
            remedy = f"Take {link.source} out of {link.column.label}, or restore it from its history."
            yield Finding("broken_link", ERROR, link.row.key, str(link), remedy, waivable=False)
        elif link.refuted:
            remedy = f"Reassess the record, then take {link.source} out of {link.column.label}."
            yield Finding("refuted_assumption", ERROR, link.row.key, str(link), remedy)
        else:
            remedy = "Open the record, read what changed, and confirm the link if it still holds."
            yield Finding("suspect_link", ERROR, link.row.key, str(link), remedy)
    if kind.method and case.calculation(document).missing:
        message = "There is no result for the document as it now stands."
        yield Finding("stale", ERROR, "", message, "Wait for the calculation, or see why it failed.", waivable=False)
    for row in case.calculated_rows(document):
        if gap := case.calculation(row.key).incomplete:
            message = f"{row.key} cannot be calculated. {gap}"
            yield Finding("not_calculated", ERROR, row.key, message, "Change it, or delete it.", waivable=False)
        elif case.calculation(row.key).missing:
            message, remedy = (
                f"{row.key} has no result as it now stands.",
                "Open it to see how far it is, or why it failed.",
            )
            yield Finding("stale_record", ERROR, row.key, message, remedy, waivable=False)


def _of_imports(document: Document) -> Iterator[Finding]:
    doubts = prepared(ImportDoubt.objects.all).filter(document=document, undone=False)
    for message in dict.fromkeys(doubts.values_list("message", flat=True)):
        yield import_finding(message)


def implausible_rate(key: str, what: str, rate: float | None, unit: str = "per hour") -> Iterator[Finding]:
    if rate is not None and rate > HIGHEST_PLAUSIBLE_RATE:
        message = f"{what} is {f'{figure(rate)} {unit}'.strip()}, which is implausibly high."
        remedy = "Check the exponent's sign and the unit: it may be per million hours, in FIT, or an MTBF."
        yield Finding("implausible_rate", WARNING, key, message, remedy)


def waive(document: Document, finding_id: str, rationale: str, *, by: User, rewrite: bool = True) -> None:
    """Lets the document be submitted with the finding. The rationale is printed; no verdict changes."""
    with editing(document, by) as action:
        finding = next((f for f in findings_of(LiveCase(action.project), document) if f.id == finding_id), None)
        if finding is None:
            raise Conflict("That finding has changed or gone since you read it.")
        if not finding.waivable:
            raise Refused(f"This cannot be waived: {finding.message}")
        rationale = clean_text("rationale", rationale, required=True)
        if finding.waiver and finding.waiver != rationale and not rewrite:
            raise Conflict(f"{finding.waived_by} has waived this meanwhile: “{finding.waiver}” Yours is not stored.")
        document.waivers.update_or_create(
            finding_id=finding_id, defaults={"rationale": rationale, "user_name": str(by)}
        )
        action.log(Change.Verb.WAIVED, document, after={"finding": finding.message, "rationale": rationale})


def take_back_waiver(document: Document, finding_id: str, *, by: User) -> None:
    with editing(document, by) as action:
        if waiver := document.waivers.filter(finding_id=finding_id).first():
            action.log(Change.Verb.UNWAIVED, document, before={"rationale": waiver.rationale})
            waiver.delete()
