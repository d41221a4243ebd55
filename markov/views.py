"""A Markov model's ways to begin, its diagram's changes, and its file."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_GET, require_POST
from rest_framework import serializers

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Edited
from assessments.documents.models import Document
from assessments.documents.views.access import document_view
from assessments.documents.views.diagram_steps import asked_step
from assessments.projects.access import open_to_suppliers, signed_in
from assessments.projects.errors import Refused
from assessments.sheets.columns import Whole
from markov.engine.templates import TEMPLATES
from markov.formats.toml import write_toml
from markov.importing import start_from
from markov.records import MODEL
from markov.states import Chain, changing
from markov.translation import Gap, model_or_gap


def _require_markov(document: Document) -> None:
    if document.kind.details is not MODEL:
        raise Http404


@open_to_suppliers
@require_POST
@document_view
def begin(request: HttpRequest, document: Document) -> HttpResponse:
    """From a template or a tree."""
    _require_markov(document)
    if tree := request.POST.get("tree"):
        start_from(document, None, {"tree": tree}, by=signed_in(request))
    elif template := TEMPLATES.get(request.POST.get("template", "")):
        try:
            counts = [Whole(name, name).parse(request.POST.get(name)) or 0 for name, _ in template.counts]
        except ValueError as fault:
            raise Refused(str(fault)) from None
        start_from(document, template.make(*counts), {"evident_top": True}, by=signed_in(request))
    else:
        raise Refused("Choose a template or a tree.")
    return redirect(document)


class StatesSerializer(serializers.Serializer[Any]):
    op = serializers.ChoiceField(["add", "connect", "initial", "delete", "forget", "correct"])
    key, name, start, end, rate = (serializers.CharField(default="", allow_blank=True) for _ in range(5))
    failed = serializers.BooleanField(default=False)
    version = serializers.IntegerField(default=0)
    agreed = serializers.ListField(child=serializers.CharField(), default=list)


def _changed(chain: Chain, asked: dict[str, Any]) -> Edited:
    key, name, agreed = asked["key"], asked["name"], asked["agreed"]
    match asked["op"]:
        case "add":
            return chain.add_state(name, failed=asked["failed"])
        case "connect":
            return chain.add_transition(asked["start"], asked["end"], asked["rate"], agreed)
        case "initial":
            return chain.make_initial(key)
        case "delete":
            return chain.delete_state(key, asked["version"], agreed)
        case "forget":
            return chain.forget(name, agreed)
    return chain.correct(name, key)


@open_to_suppliers
@require_POST
@document_view
def change_states(request: HttpRequest, document: Document) -> JsonResponse:
    _require_markov(document)
    with changing(document, signed_in(request)) as chain:
        return JsonResponse({"action": _changed(chain, asked_step(request, StatesSerializer)).action})


@open_to_suppliers
@require_GET
@document_view
def download(request: HttpRequest, document: Document) -> HttpResponse:
    _require_markov(document)
    if isinstance(model := model_or_gap(LiveCase(document.project), document.key), Gap):
        raise Refused(f"{document.key} is unfinished: {model.message}")
    headers = {"Content-Disposition": f'attachment; filename="{document.key}.toml"'}
    return HttpResponse(write_toml(replace(model, title=document.title)), "application/toml", headers=headers)
