"""A document's page: its kind's tabs, and the ones that all kinds share."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from assessments.documents.calculation.calculations import live_status
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.findings import ERROR
from assessments.documents.core.kinds import Kind, Tab, block_tab
from assessments.documents.models import Document
from assessments.documents.services.findings import findings_of
from assessments.documents.views.access import grid_view
from assessments.documents.views.common_tabs import calculation_state, details_tab, findings_tab, history_tab
from assessments.documents.views.pages import BlockPage, Visit
from assessments.projects.access import has_role, open_to_suppliers, signed_in
from assessments.projects.models import Role

# Above this, checking the whole document after every edit would slow typing; the Findings tab still checks it.
MOST_RECORDS_COUNTED = 1500
MOST_MAIN_TABS = 4


def tabs_of(document: Document) -> list[Tab]:
    changes = block_tab("history", "History", history_tab)
    if not document.kind.signed:
        return [*document.kind.tabs(), changes]
    details = (document.kind.details,) if document.kind.details else ()
    return [
        *document.kind.tabs(),
        *(one.tab() for one in document.kind.common_types),
        block_tab("details", "Details", details_tab, shows=details),
        block_tab("findings", "Findings", findings_tab),
        changes,
    ]


def tab_bar(kind: Kind, tabs: Sequence[Tab], current: str) -> tuple[list[Tab], list[Tab]]:
    """The tabs in view, and those under More. An open one from there comes last, so that the rest stay in place."""
    listed = [tab for tab in tabs if not tab.tucked]
    main = {*(kind.main_tabs or [tab.name for tab in listed[:MOST_MAIN_TABS]]), "findings"}
    in_view, others = [tab for tab in listed if tab.name in main], [tab for tab in listed if tab.name not in main]
    if len(others) == 1:
        in_view, others = listed, []
    opened = [tab for tab in tabs if tab.name == current and tab not in in_view]
    return [*in_view, *opened], [tab for tab in others if tab.name != current]


def document_context(request: HttpRequest, document: Document, tab_name: str = "") -> dict[str, Any]:
    """What documents/document.html needs."""
    case, tabs = LiveCase(document.project), tabs_of(document)
    is_analyst = has_role(document.project, signed_in(request), Role.ANALYST)
    status = live_status(case, document) if document.kind.method else None
    visit = Visit(request, case, document, is_analyst, is_analyst and not document.locked, status)
    in_view, more = tab_bar(document.kind, tabs, tab_name)
    return {
        "visit": visit,
        "state_blocks": calculation_state(visit),
        "project": document.project,
        "document": document,
        "case": case,
        "tabs": in_view,
        "more_tabs": more,
        "tab": next((tab for tab in tabs if tab.name == tab_name), None),
        "status": status,
        "is_analyst": is_analyst,
        "can_edit": visit.can_edit,
    }


@open_to_suppliers
@require_safe
@grid_view
def show(request: HttpRequest, document: Document, tab: str = "") -> HttpResponse:
    context = document_context(request, document, tab or tabs_of(document)[0].name)
    if (shown := context["tab"]) is None:
        raise Http404
    visit = context["visit"]
    if shown.context:
        context |= shown.context(request, context["case"], document)
    context["tool_blocks"] = list(shown.tools(visit)) if shown.tools else []
    return BlockPage(request, shown.template, context, shown.blocks(visit) if shown.blocks else ())


@open_to_suppliers
@require_safe
@grid_view
def state(request: HttpRequest, document: Document) -> HttpResponse:
    context = document_context(request, document, request.GET.get("tab", ""))
    context["counts"] = Counter()
    # A tree's editor asks for the check of a large document apart, once the editing pauses.
    context["unchecked"] = "checked" not in request.GET and document.records.count() > MOST_RECORDS_COUNTED
    if document.kind.signed and not context["unchecked"]:
        # The calculation's own badge says that a result is missing.
        found = [one for one in findings_of(context["case"], document) if one.code not in ("stale", "empty")]
        context["counts"] = Counter("errors" if finding.blocks else "others" for finding in found)
        # With the waived ones, since a waiver changes no verdict.
        context["faulty"] = sorted({one.record or document.key for one in found if one.severity == ERROR})
    context["unlocked_since"] = context["can_edit"] and request.GET.get("editable") == "no"
    return render(request, "documents/state.html", context)
