"""Small pieces that pages and reports share."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from assessments.documents.cases.difference_blocks import difference_blocks
from assessments.documents.core.blocks import Block, Part, as_blocks
from assessments.documents.core.html import Html, Links
from assessments.documents.core.identifiers import sentence_pattern
from assessments.documents.core.paging import page_links
from assessments.documents.core.rows import Shown
from assessments.documents.core.table import shown_words
from assessments.documents.core.words import Sentence
from assessments.documents.models import Document
from assessments.documents.services.document_list import Entry, by_system
from assessments.projects.access import has_role, signed_in
from assessments.projects.models import Project, Role
from assessments.projects.supplier_scope import supplier_scope
from assessments.sheets import figures

register = template.Library()
register.filter(difference_blocks)
register.filter(page_links)


@register.filter
def figure(value: float | None) -> str:
    return figures.figure(value) if isinstance(value, int | float) else "—"


@register.filter
def exact(value: float | None) -> str:
    return figures.exact(value) if isinstance(value, int | float) else "—"


def _address(context: Any, key: str) -> str:
    """Empty in a report, which has no project to link into."""
    project = context.get("project")
    return reverse("record", args=[project.slug, key]) if isinstance(project, Project) and key else ""


def _addresses(route: str, project: Project) -> Callable[[str], str]:
    """By key. To reverse each of a page's thousand links would take a tenth of its time."""
    before, _, after = reverse(route, args=[project.slug, "KEY"]).rpartition("KEY")
    return lambda key: f"{before}{key}{after}"


@register.simple_tag(takes_context=True)
def key_link(context: Any, key: str) -> str:
    if address := _address(context, key):
        return format_html('<a class="key" href="{}">{}</a>', address, key)
    return format_html('<span class="key">{}</span>', key)


@register.simple_tag(takes_context=True)
def with_links(context: Any, sentence: str) -> str:
    """Each key in it leads to its record. What stands in quotation marks is a user's wording, and is left alone."""
    return mark_safe(_html(context).words(Sentence(sentence)))


@register.filter
def about(sentence: str, key: str) -> str:
    """Leads with the key, unless the sentence does so already."""
    return sentence if not key or re.match(rf"{re.escape(key)}\b", sentence) else f"{key} {sentence}"


@register.simple_tag(takes_context=True)
def blocks(context: Any, given: Block | Iterable[Part]) -> str:
    """One block, or several."""
    return mark_safe(_html(context).blocks(as_blocks(given if isinstance(given, Iterable) else [given])))


def _html(context: Any) -> Html:
    if not isinstance(project := context.get("project"), Project):
        return Html()

    def tab(name: str) -> str:
        return reverse("document-tab", args=[project.slug, context["document"].key, name])

    return Html(Links(_addresses("record", project), tab, sentence_pattern(), bool(context.get("can_edit"))))


@register.simple_tag
def badge(tone: str, text: str) -> str:
    return format_html('<span class="badge {}">{}</span>', tone, text)


@register.simple_tag(takes_context=True)
def cell(context: Any, shown: Shown) -> str:
    return mark_safe(_html(context).words(shown_words(shown)))


@register.simple_tag(takes_context=True)
def nav_link(context: Any, url_name: str, label: str) -> str:
    address, path = reverse(url_name, args=[context["project"].slug]), context["request"].path
    current = path == address or (url_name != "project" and path.startswith(address))
    return format_html('<a class="nav-link" href="{}"{}>{}</a>', address, " aria-current=page" * current, label)


@register.simple_tag(takes_context=True)
def is_under(context: Any, *url_names: str) -> bool:
    """Whether this is one of these pages of the project, or a page below one."""
    addresses = tuple(reverse(name, args=[context["project"].slug]) for name in url_names)
    return bool(context["request"].path.startswith(addresses))


@register.inclusion_tag("documents/tree.html", takes_context=True)
def document_tree(context: Any, project: Project, current: str = "") -> dict[str, Any]:
    address, states = _addresses("document", project), dict(Document.State.choices)
    entries = [
        Entry(**one, state_label=states[one["state"]], address=address(one["key"]))
        for one in project.documents.present().values("key", "kind_name", "title", "state")
    ]
    return {
        "project": project,
        "current": current,
        "supplier": supplier_scope(),
        "systems": by_system(project, entries, current),
        "release_marks": context.get("release_marks"),
        "is_analyst": context.get("is_analyst") or has_role(project, signed_in(context["request"]), Role.ANALYST),
    }
