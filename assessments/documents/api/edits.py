from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.documents.api.base import GridResource
from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add, Delete, Edit, Move, Restore, Set
from assessments.documents.core.kinds import Register
from assessments.documents.services.editing import edit
from assessments.documents.services.links import HasDependents
from assessments.documents.services.undo import undo_together
from assessments.projects.access import open_to_suppliers, require_role
from assessments.projects.api.base import ProjectResource
from assessments.projects.models import Role

# Each operation's class, the fields that it needs and those that it may have.
OPERATIONS: dict[str, tuple[type[Edit], tuple[str, ...], tuple[str, ...]]] = {
    "add": (Add, ("type",), ("values", "ref", "before")),
    "set": (Set, ("key", "version", "values"), ("seen",)),
    "delete": (Delete, ("key", "version"), ("despite_dependents",)),
    "restore": (Restore, ("key",), ()),
    "move": (Move, ("key",), ("before",)),
}


class EditSerializer(serializers.Serializer[Any]):
    op = serializers.ChoiceField(list(OPERATIONS))
    type = serializers.CharField(required=False, help_text="add: the record type.")
    key = serializers.CharField(required=False)
    version = serializers.IntegerField(required=False, help_text="delete, and set without seen: the version read.")
    values = serializers.DictField(required=False, help_text="Column name to a value, or to text as it is typed.")
    seen = serializers.DictField(
        required=False, allow_null=True, help_text="set: these cells as you read them; others may then have changed."
    )
    ref = serializers.CharField(
        required=False, allow_blank=True, help_text="add: a name such as @1, for link cells in the same request."
    )
    before = serializers.CharField(required=False, allow_blank=True, help_text="add, move: the key to stand before.")
    despite_dependents = serializers.BooleanField(required=False, help_text="delete: also if records rest on it.")

    def validate(self, attrs: dict[str, Any]) -> Edit:
        operation, needed, optional = OPERATIONS[attrs["op"]]
        if attrs["op"] == "set" and attrs.get("seen"):
            attrs.setdefault("version", 0)  # which no record has, so that the cells are compared
        if missing := [name for name in needed if name not in attrs]:
            raise serializers.ValidationError(f"“{attrs['op']}” needs {', '.join(missing)}.")
        given: Any = {name: attrs[name] for name in optional if name in attrs}
        return operation(*(attrs[name] for name in needed), **given)


class EditsSerializer(serializers.Serializer[Any]):
    edits = EditSerializer(many=True)
    reason = serializers.CharField(default="", allow_blank=True, max_length=2000)
    agreed = serializers.BooleanField(default=False, help_text="After needs_answer, which only a page is given.")


class EditedSerializer(serializers.Serializer[Any]):
    action = serializers.IntegerField(allow_null=True)
    added = serializers.ListField(child=serializers.CharField())
    refs = serializers.DictField(child=serializers.CharField())
    touched = serializers.ListField(child=serializers.CharField())
    notice = serializers.CharField(
        allow_blank=True, help_text="Which other documents an Item's new name changed, or what is left to do."
    )


class UndoSerializer(serializers.Serializer[Any]):
    action = serializers.IntegerField(min_value=1, max_value=2**62)
    earlier = serializers.IntegerField(
        required=False, min_value=1, max_value=2**62, help_text="An action before it, to be undone in the same step."
    )


@open_to_suppliers
class Edits(GridResource):
    @extend_schema(request=EditsSerializer, responses=EditedSerializer)
    def post(self, request: Request, slug: str, key: str) -> Response:
        """Add, change, delete, restore and move records: all of the edits or none."""
        body = self.body(EditsSerializer)
        if not body.pop("agreed") and request.auth is None and isinstance(self.document.kind, Register):
            require_role(self.project, self.user, Role.ANALYST)
            self.document.kind.ask_before(self.project, body["edits"])
        try:
            # The pages have a session, and scripts a token.
            edited = edit(self.document, **body, by=self.user, ask_first=True, by_hand=request.auth is None)
            return Response(asdict(edited) | {"notice": edited.notice or self._unfinished(request)})
        except HasDependents as refusal:
            case, keys = LiveCase(self.project), [one.key for one in body["edits"] if isinstance(one, Delete)]
            case.fetch(keys)
            moved = verdicts_above(case, *filter(None, map(case.row, keys)))
            refusal.verdicts = [f"{row.title} ({row.document})" for row in moved]
            raise

    def _unfinished(self, request: Request) -> str:
        return "" if request.auth is None else self.document.kind.left_unfinished(self.document)


@open_to_suppliers
class Undo(ProjectResource):
    @extend_schema(request=UndoSerializer, responses=EditedSerializer)
    def post(self, request: Request, slug: str) -> Response:
        """Take back one of your own actions."""
        asked = self.body(UndoSerializer)
        numbers = [asked[name] for name in ("action", "earlier") if name in asked]
        return Response(asdict(undo_together(self.project, numbers, by=self.user)))
