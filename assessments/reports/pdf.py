"""Prints a report as PDF/A with WeasyPrint."""

import gc
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from io import BytesIO
from itertools import accumulate
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe

from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.blocks import Block
from assessments.documents.core.kinds import Progress
from assessments.documents.core.words import plain
from assessments.projects.errors import Refused
from assessments.reports import front_matter, lettering
from assessments.reports.contents import Part, Standing, headings_of, parts_of
from assessments.reports.paper import Paper
from assessments.reports.printable import printable

if TYPE_CHECKING:
    from assessments.reports.long_tables import LongTables

INSTALL_PANGO = (
    "PDFs need the system's Pango library. Debian or Ubuntu: "
    "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0. "
    "macOS: brew install pango. Windows: see the README."
)
# WeasyPrint and the fonts that ReportLab registers are not safe in several threads, and would gain nothing by them.
_PRINTING = Lock()


def lay_out(template: str, context: Mapping[str, Any]) -> Any:
    """A WeasyPrint document, which has fetched nothing but the shipped fonts and stylesheet."""
    try:
        import weasyprint  # late: without Pango this fails, and all else should still work
    except OSError:
        raise Refused(INSTALL_PANGO) from None
    static: Path = (settings.ASSETS / "static").resolve()

    class OwnFilesOnly(weasyprint.URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            parts = urlsplit(url)
            shipped = parts.scheme == "file" and Path(url2pathname(parts.path)).resolve().is_relative_to(static)
            if parts.scheme != "data" and (parts.netloc or not shipped):
                raise ValueError("A report holds nothing from outside its snapshot.")
            return super().fetch(url, headers)

    html = printable(render_to_string(template, {"version": version("wingspar"), **context}))
    source = weasyprint.HTML(string=html, base_url=f"{static.as_uri()}/", url_fetcher=OwnFilesOnly())
    return source.render(pdf_variant="pdf/a-3b")


def write(document: Any, embedded: Mapping[str, str]) -> bytes:
    """`embedded` maps file names to the JSON that the PDF carries inside."""
    from weasyprint import Attachment

    files = [Attachment(string=text.encode(), name=name, relationship="Source") for name, text in embedded.items()]
    return document.write_pdf(pdf_variant="pdf/a-3b", attachments=files)


def print_report(
    case: FrozenCase, standing: Standing, progress: Progress, embedded: Mapping[str, str] | None = None
) -> bytes:
    from assessments.reports.long_tables import LongTables, Margins, is_crowded  # only a worker needs its libraries

    with _PRINTING:
        progress(0.1, "Writing the sections")
        parts = parts_of(case, standing)
        crowded = is_crowded(block for part in parts for block in part.blocks)
        long_tables = LongTables(case.snapshot["letterhead"]["paper"], crowded=crowded)
        margins = Margins(*_running_texts(case, standing), draft=not standing.released)
        context = {
            "margins": margins,
            "snapshot": case.snapshot,
            "letterhead": case.snapshot["letterhead"],
            "heading": case.heading(case.document),
            "standing": standing,
            "status": front_matter.status(standing),
            "signatures": list(front_matter.signatures(case, standing)),
            "revision_record": list(front_matter.revision_record(case, standing)),
            "contents": [(one, plain(one.words)) for one in headings_of(parts)],
            "parts": [(part, _html(part, long_tables)) for part in parts],
        }
        progress(0.3, "Laying out the pages")
        document = lay_out("reports/report.html", context)
        if numbering := long_tables.numbering([page.anchors for page in document.pages]):
            del document
            gc.collect()  # its boxes refer to each other, and would stay beside the next layout's
            document = lay_out("reports/report.html", context | {"numbering": mark_safe(numbering)})
        progress(0.7, "Drawing the pages")
        return long_tables.draw(write(document, embedded or {}), [page.anchors for page in document.pages], margins)


def _html(part: Part, long_tables: "LongTables") -> str:
    paper = Paper(landscape=part.landscape, long_tables=long_tables, labels=part.labels)
    return mark_safe(paper.blocks([part.heading, *part.blocks]))


def _running_texts(case: FrozenCase, standing: Standing) -> tuple[str, str, str]:
    """At the top left, the top right and the bottom left of each page."""
    heading, snapshot = case.heading(case.document), case.snapshot
    state = f"Released · {standing.content_hash[:16]}" if standing.released else front_matter.DRAFT
    owner = (snapshot["letterhead"]["organisation"], snapshot["project"]["name"])
    return (
        lettering.shorten(" · ".join(filter(None, owner)), 7.5, 230),
        lettering.shorten(f"{heading.key} {heading.title}", 7.5, 250),
        " · ".join(filter(None, (heading.number, f"Revision {snapshot['revision']}", state))),
    )


def print_unsigned(names: Mapping[str, str], letterhead: Mapping[str, str], blocks: Sequence[Block]) -> bytes:
    context = {**names, "letterhead": letterhead, "html": mark_safe(Paper(landscape=True).blocks(blocks))}
    with _PRINTING:
        return write(lay_out("reports/unsigned.html", context), {})


def print_volume(context: Mapping[str, Any], reports: Mapping[str, bytes], embedded: Mapping[str, str]) -> bytes:
    """A cover and contents, then each released PDF, page for page as it was. `reports` is by bookmark."""
    from pypdf import PdfReader, PdfWriter

    readers = {bookmark: PdfReader(BytesIO(pdf)) for bookmark, pdf in reports.items()}
    starts = accumulate((len(reader.pages) for reader in readers.values()), initial=0)
    listed = [one | {"pages_before": start} for one, start in zip(context["reports"], starts, strict=False)]
    with _PRINTING:
        front = lay_out("reports/volume.html", {**context, "reports": listed, "front_pages": 2})
        if len(front.pages) != 2:
            front = lay_out("reports/volume.html", {**context, "reports": listed, "front_pages": len(front.pages)})
        writer = PdfWriter(clone_from=BytesIO(write(front, embedded)), keep_initial_header=True)
    for bookmark, reader in readers.items():
        # Their seals and links would not hold in another file.
        writer.append(reader, outline_item=bookmark, excluded_fields=["/Annots"])
    writer.root_object.pop("/AcroForm", None)
    writer.write(joined := BytesIO())
    return joined.getvalue()
