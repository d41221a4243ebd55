"""The document kinds that the installed apps register when Django starts."""

from assessments.documents.core.calculated import calculated_among
from assessments.documents.core.identifiers import DOCUMENT_PREFIXES, RECORD_PREFIXES
from assessments.documents.core.kinds import Kind, Method, Register
from assessments.documents.core.rows import RECORD_TYPES

KINDS: dict[str, Kind] = {}
METHODS: dict[str, Method] = {}
# The key and the kind of the one document that holds a project's Items. It is project data, so no list has it.
REGISTER_KEY, REGISTER_KIND = "ITEMS", "items"
_REGISTERS: dict[str, Register] = {}


def kind_named(name: str) -> Kind:
    return KINDS.get(name) or _REGISTERS[name]


def item_register() -> Register:
    return _REGISTERS[REGISTER_KIND]


def set_item_register(kind: Register) -> None:
    _REGISTERS[REGISTER_KIND] = kind
    _register_types(kind)


def register(kind: Kind) -> None:
    KINDS[kind.name] = kind
    DOCUMENT_PREFIXES.append(kind.prefix)
    _register_types(kind)
    if kind.method:
        register_method(kind.method)
    for record_type in calculated_among(kind.record_types):
        register_method(record_type.method)


def _register_types(kind: Kind) -> None:
    RECORD_TYPES.update({record_type.name: record_type for record_type in kind.all_types})
    RECORD_PREFIXES.extend(record_type.prefix for record_type in kind.all_types if record_type.prefix)


def register_method(method: Method) -> None:
    METHODS[method.name] = method


def kinds_in_order() -> list[Kind]:
    return sorted(KINDS.values(), key=lambda kind: kind.order)
