"""Shows the pages of docs/ in the application, since many installations have no internet."""

import re
from itertools import chain, pairwise

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe
from django.utils.text import slugify
from markdown_it import MarkdownIt

from assessments.documents.views.access import project_view
from assessments.projects.access import open_to_suppliers
from assessments.projects.models import Project

MARKDOWN = MarkdownIt("js-default")
# A page that is not named here is listed in the last part.
PARTS = {
    "To begin": ("tutorial", "example", "grid", "worksheets", "proposals", "sign-off", "reports", "word"),
    "The analyses": ("fha", "ssa", "fmea", "fault-trees", "tree-editor", "markov", "common-cause", "dispatch", "items"),
    "Method and files": ("lineage", "fault-tree-theory", "fault-tree-files", "formats", "standards"),
    "Running and extending it": ("server", "commands-and-api", "python", "architecture", "benchmarks", "platforms"),
}
KEYS = "keys"
KEYS_EVERYWHERE = """# Keys

## On every page

| Key | Action |
|---|---|
| Ctrl+K | Find any record or document. On a Mac, ⌘ stands for Ctrl. |
| Escape | Close a dialog or a menu |
"""
KEYS_SECTION = re.compile(r"^## Keys\n(.*?)(?=^## |\Z)", re.MULTILINE | re.DOTALL)


def _pages() -> dict[str, str]:
    return {path.stem: path.read_text("utf-8") for path in sorted((settings.ASSETS / "docs").glob("*.md"))}


def _title(text: str) -> str:
    return text.partition("\n")[0].lstrip("# ")


def _contents(pages: dict[str, str]) -> dict[str, dict[str, str]]:
    parts = {part: {name: _title(pages[name]) for name in names} for part, names in PARTS.items()}
    others = pages.keys() - set(chain(*PARTS.values()))
    parts[next(reversed(parts))] |= {name: _title(pages[name]) for name in sorted(others)}
    return parts


def _sheet_of_keys(pages: dict[str, str]) -> str:
    """Gathered from the pages, so that each key is written down once."""
    sections = [KEYS_EVERYWHERE]
    for name, text in pages.items():
        if found := KEYS_SECTION.search(text):
            sections.append(f"## {_title(text)}\n" + found[1].replace("](#", f"]({name}.md#"))
    return "\n".join(sections)


def _html(text: str) -> str:
    tokens = MARKDOWN.parse(re.sub(r"\]\(([\w-]+)\.md", r"](../\1/", text))
    for token, words in pairwise(tokens):
        if token.type == "heading_open":
            token.attrs["id"] = slugify(words.content)
    return mark_safe(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}))


@open_to_suppliers
@project_view
def manual(request: HttpRequest, project: Project, page: str = "") -> HttpResponse:
    pages = _pages()
    if not page:
        # In a template, `titles.items` would be the title of the page of that name.
        parts = {part: titles.items() for part, titles in _contents(pages).items()}
        return render(request, "documents/manual.html", {"project": project, "parts": parts})
    text = _sheet_of_keys(pages) if page == KEYS else pages.get(page)
    if text is None:
        raise Http404
    return render(request, "documents/manual.html", {"project": project, "title": _title(text), "html": _html(text)})
