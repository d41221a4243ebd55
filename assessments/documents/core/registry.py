"""The document kinds that the installed apps register when Django starts."""

from collections.abc import Iterable

from assessments.documents.core.calculated import calculated_among
from assessments.documents.core.identifiers import DOCUMENT_PREFIXES, RECORD_PREFIXES
from assessments.documents.core.kinds import COMMON_TYPES, CommonType, Kind, Method, Register
from assessments.documents.core.rows import ASSUMES, RECORD_TYPES, RecordType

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
    _register_types(kind.all_types)


def register(kind: Kind) -> None:
    KINDS[kind.name] = kind
    DOCUMENT_PREFIXES.append(kind.prefix)
    _register_types(kind.all_types)
    if kind.method:
        register_method(kind.method)
    for record_type in calculated_among(kind.record_types):
        register_method(record_type.method)


def register_common(record_type: CommonType) -> None:
    COMMON_TYPES.append(record_type)
    _register_types([record_type])


def _register_types(record_types: Iterable[RecordType]) -> None:
    for record_type in (one for one in record_types if RECORD_TYPES.get(one.name) is not one):
        RECORD_TYPES[record_type.name] = record_type
        RECORD_PREFIXES.extend(filter(None, [record_type.prefix]))
        if record_type.may_assume and all(getattr(one, "verb", "") != ASSUMES.verb for one in record_type.columns):
            record_type.add_column(ASSUMES)


def register_method(method: Method) -> None:
    METHODS[method.name] = method


def kinds_in_order() -> list[Kind]:
    return sorted(KINDS.values(), key=lambda kind: kind.order)
