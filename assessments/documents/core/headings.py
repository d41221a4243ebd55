"""A document as a plain value, without its records."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from assessments.documents.core import registry
from assessments.documents.core.kinds import Kind
from assessments.documents.core.rows import RecordType
from assessments.sheets.columns import Column, extra_column


@dataclass(frozen=True)
class Attached:
    record: str
    name: str
    sha256: str


@dataclass(frozen=True)
class Heading:
    key: str
    kind_name: str
    title: str
    description: str = ""
    extra_columns: Mapping[str, list[str]] = field(default_factory=dict)
    number: str = ""
    attachments: tuple[Attached, ...] = ()

    @property
    def kind(self) -> Kind:
        return registry.kind_named(self.kind_name)

    def columns(self, record_type: RecordType) -> tuple[Column, ...]:
        return (*record_type.columns, *map(extra_column, self.extra_columns.get(record_type.name, ())))
