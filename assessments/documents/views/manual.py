"""Shows the pages of docs/ in the application, since many installations have no internet."""

import re
from itertools import pairwise

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe
from django.utils.text import slugify
from markdown_it import MarkdownIt

from assessments.documents.views.access import project_view
from assessments.projects.models import Project

MARKDOWN = MarkdownIt("js-default")
FIRST = "tutorial"


def _titles() -> dict[str, str]:
    paths = sorted((settings.ASSETS / "docs").glob("*.md"), key=lambda path: (path.stem != FIRST, path.stem))
    return {path.stem: path.read_text("utf-8").partition("\n")[0].lstrip("# ") for path in paths}


def _html(text: str) -> str:
    tokens = MARKDOWN.parse(re.sub(r"\]\(([\w-]+)\.md", r"](../\1/", text))
    for token, words in pairwise(tokens):
        if token.type == "heading_open":
            token.attrs["id"] = slugify(words.content)
    return mark_safe(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}))


@project_view
def manual(request: HttpRequest, project: Project, page: str = "") -> HttpResponse:
    titles = _titles()
    if page and page not in titles:
        raise Http404
    html = _html((settings.ASSETS / "docs" / f"{page}.md").read_text("utf-8")) if page else ""
    return render(request, "documents/manual.html", {"project": project, "titles": titles, "html": html})
