"""The editor's requests. A change is answered with the new drawing, to save a round trip."""

from dataclasses import asdict
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_GET, require_POST
from rest_framework import serializers

from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Document
from assessments.documents.views.access import document_view
from assessments.documents.views.diagram_steps import asked_step
from assessments.projects.access import open_to_suppliers
from assessments.projects.errors import Refused
from assessments.projects.models import User
from faulttrees.drawing.window import Area, Stood, Window
from faulttrees.editor import branches, cells, paper, screen
from faulttrees.editor.branches import Outcome, Spot
from faulttrees.editor.monitored import insert_monitored_function
from faulttrees.editor.nodes import NearCase
from faulttrees.editor.overlay import overlay
from faulttrees.editor.splitting import merge_in, move_into, split_off

FARTHEST = 10**9
COMMANDS = (
    *("add", "reuse", "move", "copy", "remove", "insert_above", "replace", "make_top", "monitor"),
    *("set", "link_rate", "split", "merge"),
)


def _key() -> serializers.CharField:
    return serializers.CharField(default="", allow_blank=True, max_length=20)


def _keys() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(max_length=200), default=list)


def _length(least: int = -FARTHEST) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=least, max_value=FARTHEST)


class StoodSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(max_length=41)
    x = _length()
    y = _length()


class WindowSerializer(serializers.Serializer[Any]):
    left = _length()
    top = _length()
    width = _length(0)
    height = _length(0)
    margin = _length(0)
    line = StoodSerializer(many=True, default=list)
    centred = serializers.BooleanField(default=False)

    def validate(self, attrs: dict[str, Any]) -> Window:
        area = Area(attrs["left"], attrs["top"], attrs["width"], attrs["height"])
        line = [Stood(**stood) for stood in attrs["line"]]
        return Window(area, attrs["margin"], line, attrs["centred"])


class ViewSerializer(serializers.Serializer[Any]):
    # A field named `style` would hide the serializer's own attribute.
    drawn_as = serializers.ChoiceField([*screen.STYLES, "outline"], source="style")
    focus = _key()
    opened = _keys()
    folded = _keys()
    reveal = _key()
    cut_set = _keys()
    everything = serializers.BooleanField(default=False)
    drawn_action = serializers.IntegerField(default=None, allow_null=True)
    others = serializers.ChoiceField(["", "open", "folded"], default="")
    window = WindowSerializer(default=None, allow_null=True)
    per_row = serializers.IntegerField(default=0, min_value=0, max_value=100)
    room = serializers.ListField(child=_length(1), min_length=2, max_length=2, default=None, allow_null=True)
    spot = serializers.CharField(default="", allow_blank=True, max_length=41)


class SpotSerializer(serializers.Serializer[Any]):
    gate = _key()
    key = _key()


class ChangeSerializer(serializers.Serializer[Any]):
    command = serializers.ChoiceField(COMMANDS)
    at = SpotSerializer()
    # "inside" is under a transfer's gate, in the tree that owns it.
    where = serializers.ChoiceField(["under", "inside", "before", "after", "series", "parallel"], default="under")
    record = serializers.ChoiceField(["gate", "event"], default="event")
    values = serializers.DictField(default=dict)
    # The branch to reuse, move or copy.
    branch = SpotSerializer(default={"gate": "", "key": ""})
    new_events = serializers.BooleanField(default=False)
    seen = serializers.DictField(child=serializers.IntegerField(), default=dict)
    # As on the screen: the types of the gates among these, and the fields that `values` change.
    types = serializers.DictField(child=serializers.CharField(allow_blank=True), default=dict)
    saw = serializers.DictField(default=None, allow_null=True)
    view = ViewSerializer()


def _drawn(document: Document) -> Document:
    if document.kind.details is None or document.kind.details.name != "tree":
        raise Http404
    return document


def _apply(document: Document, asked: dict[str, Any], by: User) -> Outcome:
    at, branch = Spot(**asked["at"]), Spot(**asked["branch"])
    values, where, seen = asked["values"], asked["where"], asked["seen"]
    if where == "inside":
        return _apply_inside(document, at, asked, by)
    if asked["command"] == "set":
        return cells.change(document, at, values, seen, by=by, saw=asked["saw"])
    if asked["command"] == "link_rate":
        return cells.link_rate(document, at, values, asked["saw"] or {}, by=by)
    if asked["command"] == "merge":
        return merge_in(document, at, by=by)
    if asked["command"] == "split":
        return split_off(document, at, str(values.get("title", "")), by=by)
    if asked["command"] == "move":
        return move_into(document, branch, at, where, seen, by=by, types=asked["types"])
    with branches.drafting(document, by, seen, asked["types"]) as draft:
        match asked["command"]:
            case "add":
                branches.add(draft, at, asked["record"], values, where)
            case "reuse":
                branches.reuse(draft, at, branch.key, where)
            case "copy":
                branches.copy(draft, at, branch.key, new_events=asked["new_events"], where=where)
            case "remove":
                branches.remove(draft, at)
            case "insert_above":
                branches.insert_above(draft, at, values)
            case "replace":
                branches.replace_by(draft, at, asked["record"], values)
            case "make_top":
                branches.make_top(draft, at)
            case "monitor":
                insert_monitored_function(draft, at, values, where)
    return draft.outcome


def _apply_inside(document: Document, at: Spot, asked: dict[str, Any], by: User) -> Outcome:
    case = NearCase(document.project)
    if (gate := case.row(at.key)) is None or gate.type_name != "gate":
        raise Refused(f"There is no gate {at.key}.")
    there = asked | {"where": "under", "at": {"gate": "", "key": gate.key}}
    outcome = _apply(case.documents[gate.document], there, by)
    return Outcome(outcome.action, at, f"{outcome.spot.key} is now under {gate.key} in {gate.document}.")


@open_to_suppliers
@require_POST
@document_view
def change(request: HttpRequest, document: Document) -> JsonResponse:
    assert isinstance(request.user, User)
    asked = asked_step(request, ChangeSerializer)
    outcome = _apply(_drawn(document), asked, request.user)
    view = asked["view"]
    view["opened"] = [*view["opened"], *filter(None, [outcome.spot.gate])]
    view["spot"] = f"{outcome.spot.gate}/{outcome.spot.key}"
    return JsonResponse(asdict(outcome) | {"shown": screen.show(document, screen.View(**view))})


# A POST that writes nothing: the keys of a large tree's open gates do not fit in an address.
@open_to_suppliers
@require_POST
@document_view
def show(request: HttpRequest, document: Document) -> JsonResponse:
    return JsonResponse(screen.show(_drawn(document), screen.View(**asked_step(request, ViewSerializer))))


@open_to_suppliers
@require_GET
@document_view
def figures(request: HttpRequest, document: Document) -> JsonResponse:
    return JsonResponse(overlay(_drawn(document)))


@open_to_suppliers
@require_GET
@document_view
def find(request: HttpRequest, document: Document) -> JsonResponse:
    case = LiveCase(_drawn(document).project)
    return JsonResponse({"keys": screen.find(case, document.key, request.GET.get("q", ""))})


@open_to_suppliers
@require_GET
@document_view
def download(request: HttpRequest, document: Document) -> HttpResponse:
    style, focus = request.GET.get("style", "tree"), request.GET.get("focus", "")
    if style not in screen.STYLES or not focus.isprintable():
        raise Refused(f"A drawing's style is one of: {', '.join(screen.STYLES)}.")
    if (drawn := paper.svg_file(_drawn(document), style, focus)) is None:
        raise Refused("There is nothing to draw yet.")
    headers = {"Content-Disposition": f'attachment; filename="{document.key}.svg"'}
    return HttpResponse(drawn, content_type="image/svg+xml; charset=utf-8", headers=headers)
