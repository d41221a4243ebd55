"""Prints a report with WeasyPrint."""

from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from django.conf import settings
from django.template.loader import render_to_string

from assessments.documents.kinds import Progress
from assessments.documents.snapshots import FrozenCase
from assessments.projects.errors import Refused
from assessments.reports.contents import Standing, parts_of

INSTALL_PANGO = (
    "PDFs need the system's Pango library. Debian or Ubuntu: "
    "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0. macOS: brew install pango."
)


def report_html(case: FrozenCase, standing: Standing) -> str:
    signed = {signature.role: signature for signature in standing.signatures}
    context = {
        "snapshot": case.snapshot,
        "heading": case.heading(case.document),
        "standing": standing,
        "signers": [
            (role, case.snapshot["signers"][role], signed.get(role)) for role in ("owner", "approver", "authorizer")
        ],
        "parts": parts_of(case, standing),
        "version": version("wingspar"),
    }
    return render_to_string("reports/report.html", context)


def print_report(case: FrozenCase, standing: Standing, progress: Progress) -> bytes:
    try:
        import weasyprint  # late: without Pango this fails, and all else should still work
    except OSError:
        raise Refused(INSTALL_PANGO) from None
    static: Path = settings.ASSETS / "static"

    class OwnFilesOnly(weasyprint.URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            parts = urlsplit(url)
            shipped = parts.scheme == "file" and Path(url2pathname(parts.path)).resolve().is_relative_to(static)
            if parts.scheme != "data" and (parts.netloc or not shipped):
                raise ValueError("A report holds nothing from outside its snapshot.")
            return super().fetch(url, headers)

    progress(0.1, "Writing the sections")
    html = weasyprint.HTML(
        string=report_html(case, standing), base_url=f"{static.as_uri()}/", url_fetcher=OwnFilesOnly()
    )
    progress(0.3, "Laying out the pages")
    return html.write_pdf()
