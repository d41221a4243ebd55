"""The steps that a PSSA's and an SSA's pages take."""

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessments.documents.models import Document
from assessments.documents.views.access import document_view, done
from assessments.projects.access import signed_in
from assessments.projects.errors import Problem, Refused
from assessments.sheets.columns import Column, Number, Share
from assessments.systems import filling
from assessments.systems.pssa import allocating


@document_view
@require_POST
def take_in(request: HttpRequest, document: Document) -> HttpResponse:
    source = request.POST.get("source", "")
    if filling.take_in(document, source, by=signed_in(request)).action is None:
        raise Refused(f"{document.key} already has all that it can take from {source}.")
    return done()


@document_view
@require_POST
def propose(request: HttpRequest, document: Document, step: str) -> HttpResponse:
    if filling.add_proposed(document, step, by=signed_in(request)).action is None:
        raise Refused("The evidence gives no row that is not here already.")
    return done()


def _numbers(request: HttpRequest, prefix: str, column: Column) -> dict[str, float]:
    """The form's filled fields whose names start with the prefix, by the rest of their names."""
    numbers = {}
    for name in request.POST:
        try:
            if name.startswith(prefix) and (number := column.parse(request.POST[name])) is not None:
                numbers[name.removeprefix(prefix)] = number
        except ValueError as fault:
            raise Refused(problems=[Problem(str(fault), column=name)]) from None
    return numbers


@document_view
@require_POST
def allocate(request: HttpRequest, document: Document) -> HttpResponse:
    way, share = request.POST.get("way"), Share("budget", "Budget")
    allocating.allocate(
        document.project,
        request.POST.get("gate", ""),
        _numbers(request, "budget", share).get("", 0),
        weights=_numbers(request, "weight:", Number("weight", "Weight")) if way == "weight" else None,
        given=_numbers(request, "given:", share) if way == "remainder" else None,
        seen=request.POST.get("seen", ""),
        by=signed_in(request),
    )
    address = reverse("document-tab", args=[document.project.slug, document.key, "budgets"])
    return HttpResponse(status=204, headers={"HX-Redirect": address})
