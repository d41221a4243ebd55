"""The steps that the analyses' pages take."""

from collections.abc import Callable
from functools import partial

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessments.commoncause import filling, starters
from assessments.commoncause.cma import resolving
from assessments.commoncause.cma.records import CHECKLIST_ENTRY
from assessments.commoncause.decisions import confirm_decision
from assessments.commoncause.pra.records import RISK
from assessments.commoncause.zsa.kind import raise_queries
from assessments.commoncause.zsa.records import GUIDELINE
from assessments.documents.models import Document
from assessments.documents.views.access import document_view, done
from assessments.projects.access import signed_in

ALL = ("zsa", "pra", "cma")
# The kinds that have each step, and its service.
STEPS: dict[str, tuple[tuple[str, ...], Callable[..., object]]] = {
    "conditions": (ALL, filling.take_in_conditions),
    "items": (ALL, filling.add_items),
    "guidelines": (("zsa",), partial(filling.add_starters, record_type=GUIDELINE, starters=starters.GUIDELINES)),
    "queries": (("zsa",), raise_queries),
    "risks": (("pra",), partial(filling.add_starters, record_type=RISK, starters=starters.RISKS)),
    "checklist": (("cma",), partial(filling.add_starters, record_type=CHECKLIST_ENTRY, starters=starters.CHECKLIST)),
    "claims": (("cma",), resolving.add_claims),
    "questions": (("cma",), resolving.add_questions),
}


def _require(document: Document, kinds: tuple[str, ...]) -> None:
    if document.kind_name not in kinds:
        raise Http404


def _to_claims(document: Document, subject: str = "") -> HttpResponse:
    address = reverse("document-tab", args=[document.project.slug, document.key, "claims"])
    return HttpResponse(status=204, headers={"HX-Redirect": f"{address}?claim={subject}" if subject else address})


@document_view
@require_POST
def take_step(request: HttpRequest, document: Document, step: str) -> HttpResponse:
    kinds, service = STEPS.get(step, ((), done))
    _require(document, kinds)
    service(document, by=signed_in(request))
    return done()


@document_view
@require_POST
def confirm(request: HttpRequest, document: Document, record: str) -> HttpResponse:
    _require(document, ALL)
    confirm_decision(document, record, seen_basis=request.POST.get("basis", ""), by=signed_in(request))
    return done()


@document_view
@require_POST
def decide(request: HttpRequest, document: Document, subject: str) -> HttpResponse:
    _require(document, ("cma",))
    conclusion, justification, seen = (request.POST.get(name, "") for name in ("conclusion", "justification", "seen"))
    resolving.decide_claim(document, subject, conclusion, justification, seen=seen, by=signed_in(request))
    return _to_claims(document)


@document_view
@require_POST
def answer(request: HttpRequest, document: Document, subject: str) -> HttpResponse:
    _require(document, ("cma",))
    threat, resolution, text = (request.POST.get(name, "") for name in ("threat", "resolution", "justification"))
    user, seen = signed_in(request), request.POST.get("seen", resolving.NO_ANSWER)
    if resolution == "modelled":
        rate = request.POST.get("rate", "")
        gate = resolving.add_common_cause_event(document, subject, threat, rate, text, by=user, seen=seen)
        return _to_claims(document, gate)
    if resolution == "requirement":
        resolving.derive_requirement(document, subject, threat, text, request.POST.get("pssa", ""), by=user, seen=seen)
    else:
        resolving.answer_threat(document, subject, threat, resolution, text, by=user, seen=seen)
    return done()
