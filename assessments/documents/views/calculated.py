"""Records that have a calculation of their own, on a page."""

from collections.abc import Iterator

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_POST

from assessments.documents.calculation.calculations import record_status
from assessments.documents.core.blocks import Group, Heading, Notice, Part
from assessments.documents.core.calculated import calculated_type
from assessments.documents.core.calculated_blocks import answer_blocks, question_blocks
from assessments.documents.core.controls import Button, step_button
from assessments.documents.core.edits import Delete
from assessments.documents.core.rows import Row
from assessments.documents.core.words import Reference, Sentence, Span, spaced
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.documents.views.access import document_view, done
from assessments.documents.views.pages import Visit
from assessments.projects.access import open_to_suppliers, signed_in


def calculated_records(visit: Visit) -> Iterator[Group]:
    """Put them into a live part."""
    for row in visit.case.calculated_rows(visit.document.key):
        head: list[Part] = [Heading([Reference(row.key), " ", row.title], 2)]
        if visit.can_edit:
            change = Span(
                "Change", "button small push", record=row.key, page_only=True, marks={"data-confirms": row.key}
            )
            head += [change, step_button("Delete", visit.address("calculated-delete", row.key, row.version), "small")]
        answer = list(answer_blocks(visit.case, row)) or [_waiting(visit, row)]
        parts = [Group(head, "row"), *question_blocks(visit.case, row), *answer]
        yield Group(parts, "calculated", {"id": f"calculated-{row.key}"}, "section")


def _waiting(visit: Visit, row: Row) -> Notice:
    status = record_status(visit.case, visit.document, row)
    if status.state != "failed":
        share = f", {round(status.job.share_done * 100)} % done" if status.job and status.job.share_done else ""
        return Notice(f"It is being calculated{share}.", "stale", {"role": "status"})
    again = Button("Calculate again", style="small push", posts=visit.address("calculation-retry"))
    said = spaced(Sentence(f"The calculation failed. {status.note}"), again if visit.is_analyst else "")
    return Notice(said, "bad row", {"role": "status"})


@open_to_suppliers
@require_POST
@document_view
def delete(request: HttpRequest, document: Document, record: str, version: int) -> HttpResponse:
    if not calculated_type(record):
        raise Http404
    edit(document, [Delete(record, version)], by=signed_in(request))
    return done()
