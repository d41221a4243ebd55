"""A report's parts as HTML. They are the same on the reviewer's screen and on paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.template.loader import render_to_string

from assessments.documents.canonical import JSON
from assessments.documents.case import Case
from assessments.documents.findings import Finding
from assessments.documents.kinds import Section
from assessments.documents.rows import Shown
from assessments.documents.snapshots import FrozenCase
from assessments.reports.prose import markdown


@dataclass(frozen=True)
class Signed:
    role: str
    name: str
    username: str
    meaning: str
    at: datetime
    answers: JSON = ()


@dataclass(frozen=True)
class Reassigned:
    role: str
    name: str
    # Who named whom in whose place.
    act: str
    reason: str
    at: datetime


@dataclass(frozen=True)
class Standing:
    """What a report says that its snapshot cannot hold."""

    released: bool
    content_hash: str = ""
    manifest_hash: str = ""
    signatures: Sequence[Signed] = ()
    reassignments: Sequence[Reassigned] = ()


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


def parts_of(case: FrozenCase, standing: Standing, **more: Any) -> list[Part]:
    heading, kept = case.heading(case.document), case.snapshot["pictures"]
    pictures = [(one, kept[one.sha256]) for one in heading.attachments if one.sha256 in kept]
    own = {one.name: address for one, address in pictures if one.record == heading.key}
    introduction, shown = markdown(heading.description, own)
    sections = [
        Section("Introduction", "reports/introduction.html", {"introduction": introduction, "facts": _facts(case)}),
        Section("Basis", "reports/basis.html"),
        *heading.kind.sections(case, case.document),
        Section(
            "Findings and waivers",
            "reports/findings.html",
            {"headings": ("Severity", "Record", "Finding"), "rows": list(map(_finding_row, case.findings))},
        ),
    ]
    if heading.attachments:
        others = [(one, address) for one, address in pictures if one.record != heading.key or one.name not in shown]
        sections.append(Section("Attachments", "reports/attachments.html", {"pictures": others}))
    if any(signature.answers for signature in standing.signatures):
        sections.append(Section("Review checklists", "reports/checklists.html"))
    more |= {"snapshot": case.snapshot, "standing": standing}
    return [
        Part(number, one.title, one.landscape, _render(one, case, case.document, **more))
        for number, one in enumerate(sections, 1)
    ]


def _facts(case: FrozenCase) -> list[tuple[str, Shown]]:
    """What is filled in of the document's own record."""
    if (details := case.row(case.document)) is None:
        return []
    columns = details.type.stored_columns.values()
    return [(one.heading, case.cell(details, one)) for one in columns if details[one.name] != one.blank]


def _finding_row(finding: Finding) -> tuple[str, str, str]:
    if finding.waiver:
        return "Waived", finding.record, f"{finding.message}\nWaived by {finding.waived_by}: {finding.waiver}"
    return finding.severity.capitalize(), finding.record, finding.message


def compared_parts(old: FrozenCase, new: FrozenCase) -> list[Part]:
    sections = new.heading(new.document).kind.comparison(old, new, new.document)
    return [Part(0, one.title, one.landscape, _render(one, new, new.document)) for one in sections]
