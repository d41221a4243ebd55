"""On every page, a link to a record reads as the team's own identifier, and has the key as its tooltip.

It is done to the finished page, so that one query serves all its blocks and templates. A user's text is escaped by
then, and a signed report on the screen has no such links: it takes its identifiers from its snapshot.
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from html import escape

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from assessments.documents.core.identifiers import beside, called, key_pattern, with_each_beside
from assessments.documents.core.rows import plain_name
from assessments.documents.core.table import Cell, Table
from assessments.documents.core.words import Line, Reference, Sentence, Span, Words
from assessments.documents.database.identifiers import identifiers_of


def with_identifiers(html: str, slug: str) -> str:
    start = re.escape(reverse("record", args=[slug, "KEY"]).removesuffix("KEY/"))
    # A link or a list's option whose words start with the key that it stands for.
    link = re.compile(rf'((?:href="{start}|<option value=")([A-Z]+-\d{{3,}})/?"[^<>]*)>\2(</a>|(?=[ <]))( [^<>\n]*)?')
    if not (identifiers := identifiers_of(slug, (key for _, key, *_ in link.findall(html)))):
        return html
    counts = Counter(map(plain_name, identifiers.values()))

    def renamed(found: re.Match[str]) -> str:
        tag, key, end, title = found.groups("")
        if not (identifier := identifiers.get(key)):
            return found[0]
        name = called if counts[plain_name(identifier)] == 1 else beside
        hint = "" if " title=" in tag else f' title="{key}"'
        # An imported event with no description has its name as its title.
        if title.strip() == escape(identifier):
            title = title[len(title.rstrip()) :]
        return f"{tag}{hint}>{escape(name(identifier, key))}{end}{title}"

    return link.sub(renamed, html)


def identified(table: Table, slug: str) -> Table:
    """For a file, which has no links: the identifier stands beside each key that a cell refers to."""
    identifiers = identifiers_of(slug, {key for row in table.rows for cell in row for key in _keys_of(cell)})

    def named(cell: Cell) -> Cell:
        own = {key: identifiers[key] for key in _keys_of(cell) if key in identifiers}
        return replace(cell, text=with_each_beside(cell.text, own)) if own else cell

    return replace(table, rows=[list(map(named, row)) for row in table.rows]) if identifiers else table


def _keys_of(cell: Cell) -> Iterator[str]:
    return _keys_in([cell.text, cell.words or "", Reference(cell.record)])


def _keys_in(words: Words) -> Iterator[str]:
    match words:
        case Sentence():
            yield from key_pattern().findall(words)
        case Reference():
            yield from filter(None, [words.key])
        case Span():
            yield from _keys_in([Reference(words.record), words.words])
        case Line():
            yield from _keys_in(words.words)
        case list() | tuple():
            yield from (key for one in words for key in _keys_in(one))


def _refusal_with_identifiers(content: bytes, slug: str) -> bytes:
    refusal = json.loads(content)
    said = [one for one in (refusal, *refusal.get("problems", ())) if "message" in one]
    identifiers = identifiers_of(slug, (key for one in said for key in key_pattern().findall(one["message"])))
    for one in said:
        one["message"] = with_each_beside(one["message"], identifiers)
    return json.dumps(refusal).encode() if identifiers else content


def show_identifiers(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """A middleware. It stands within that for suppliers, whose scope it needs."""

    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        slug = request.resolver_match.kwargs.get("slug") if request.resolver_match else None
        is_page = response.status_code == 200 and response.get("Content-Type", "").startswith("text/html")
        is_plain = not (response.streaming or "Content-Encoding" in response or "Content-Disposition" in response)
        if slug and is_page and is_plain:
            response.content = with_identifiers(response.content.decode(), slug)
        elif slug and response.status_code in (400, 409) and response.get("Content-Type") == "application/json":
            response.content = _refusal_with_identifiers(response.content, slug)
        return response

    return respond
