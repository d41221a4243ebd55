"""The document kinds that the installed apps register when Django starts."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from assessments.documents.kinds import Kind, Method, RecordType

KINDS: dict[str, "Kind"] = {}
RECORD_TYPES: dict[str, "RecordType"] = {}
METHODS: dict[str, "Method"] = {}


def register(kind: "Kind") -> None:
    KINDS[kind.name] = kind
    RECORD_TYPES.update({record_type.name: record_type for record_type in kind.all_types})
    if kind.method:
        register_method(kind.method)


def register_method(method: "Method") -> None:
    METHODS[method.name] = method


def kinds_in_order() -> list["Kind"]:
    return sorted(KINDS.values(), key=lambda kind: kind.order)
