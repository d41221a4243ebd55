"""A report's parts as HTML. They are the same on the reviewer's screen and on paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.template.loader import render_to_string

from assessments.documents.canonical import JSON
from assessments.documents.case import Case
from assessments.documents.kinds import Section
from assessments.documents.snapshots import FrozenCase


@dataclass(frozen=True)
class Signed:
    role: str
    name: str
    username: str
    meaning: str
    at: datetime
    answers: JSON = ()


@dataclass(frozen=True)
class Standing:
    """What a report says that its snapshot cannot hold."""

    released: bool
    content_hash: str = ""
    manifest_hash: str = ""
    signatures: Sequence[Signed] = ()


@dataclass(frozen=True)
class Part:
    number: int
    title: str
    landscape: bool
    html: str


def _render(section: Section, case: Case, document: str, **more: Any) -> str:
    context = {"case": case, "heading": case.heading(document), "landscape": section.landscape}
    return render_to_string(section.template, context | more | dict(section.context))


def read_report(case: Case, document: str) -> None:
    """Read all that the kind's sections will, so that a snapshot keeps it."""
    for section in case.heading(document).kind.sections(case, document):
        # A table of the document's own records reads nothing new, and can be very long.
        if section.template != "reports/records.html":
            _render(section, case, document)


def parts_of(case: FrozenCase, standing: Standing) -> list[Part]:
    heading = case.heading(case.document)
    details = case.row(case.document)
    columns = [column for column in details.type.columns if not column.derived] if details else []
    facts = [
        (column.heading, case.cell(details, column))
        for column in columns
        if details and details[column.name] != column.blank
    ]
    sections = [
        Section("Introduction", "reports/introduction.html", {"facts": facts}),
        Section("Basis", "reports/basis.html"),
        *heading.kind.sections(case, case.document),
        Section("Findings and waivers", "reports/findings.html"),
    ]
    if any(signature.answers for signature in standing.signatures):
        sections.append(Section("Review checklists", "reports/checklists.html"))
    return [
        Part(
            number,
            one.title,
            one.landscape,
            _render(one, case, case.document, snapshot=case.snapshot, standing=standing),
        )
        for number, one in enumerate(sections, 1)
    ]


def compared_parts(old: FrozenCase, new: FrozenCase) -> list[Part]:
    sections = new.heading(new.document).kind.comparison(old, new, new.document)
    return [Part(0, one.title, one.landscape, _render(one, new, new.document)) for one in sections]
