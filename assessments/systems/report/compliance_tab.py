"""The compliance table on the page, as a draft would print it now."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from assessments.documents.caching.memory import use_memory
from assessments.documents.core.blocks import Part, Text
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Tab, block_tab, grid_tab
from assessments.documents.core.words import Span
from assessments.documents.services.findings import findings_of
from assessments.documents.views.pages import Visit
from assessments.systems.compliance_lines import COMPLIANCE_LINE
from assessments.systems.report.assessment import Assessment
from assessments.systems.report.compliance import compliance_blocks, compliance_of


def compliance_tabs(assess: Callable[[Case, str], Assessment]) -> tuple[Tab, Tab]:
    """The table, and the grid of the author's own lines to which it leads."""

    def blocks(visit: Visit) -> Iterator[Part]:
        use_memory(visit.case)
        found = findings_of(visit.case, visit.document)
        assessment = replace(assess(visit.case, visit.document.key), live_findings=found)
        own = Span("Your own lines", "button", address=visit.address("document-tab", COMPLIANCE_LINE.name))
        yield visit.live("compliance", [*compliance_blocks(assessment, compliance_of(assessment)), Text(own)], "page")

    lines = replace(grid_tab(COMPLIANCE_LINE), label="Your own lines", tucked=True)
    return block_tab("compliance", "Compliance", blocks), lines
