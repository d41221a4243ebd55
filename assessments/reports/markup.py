"""Reads our own HTML, such as that of an author's Markdown, back as blocks, which Word needs and which get numbers."""

import re
from collections.abc import Iterator

from lxml import html
from lxml.html import HtmlElement

from assessments.documents.core.blocks import Block, Bullets, Figure, Group, Heading, Text
from assessments.documents.core.table import Head, Table, words_cell
from assessments.documents.core.words import CrossReference, Inset, Line, Span, Words, plain

_STYLES = {"b": "strong", "strong": "strong", "i": "emphasis", "em": "emphasis", "code": "code"}
_STYLES |= {"s": "deleted", "del": "deleted", "ins": "inserted"}
_BLOCKS = {"p", "ul", "ol", "table", "pre", "blockquote", "div", "section", "figure", "hr", "dl", "dt", "dd"}
_BLOCKS |= {f"h{level}" for level in range(1, 7)}


def blocks_of(markup: str) -> list[Block]:
    return list(_blocks(html.fragment_fromstring(markup, create_parent="div"))) if markup.strip() else []


def _blocks(parent: HtmlElement) -> Iterator[Block]:
    run: list[Words] = [_text(parent.text)]
    for child in parent:
        pictures = list(child.iter("img")) if child.tag not in _BLOCKS else []
        if child.tag in _BLOCKS or pictures:
            yield from _paragraph(run)
            yield from (Figure(one.get("src", ""), one.get("alt", ""), name=one.get("alt", "")) for one in pictures)
            yield from () if pictures else _block(child)
            run = []
        else:
            run.append(_inline(child))
        run.append(_text(child.tail))
    yield from _paragraph(run)


def _paragraph(run: list[Words]) -> list[Block]:
    return [Text(_lines(run))] if plain(run).strip() else []


def _block(element: HtmlElement) -> Iterator[Block]:
    tag = str(element.tag)
    if re.fullmatch("h[1-6]", tag):
        yield Heading(_words(element), max(int(tag[1]), 3))
    elif tag in ("ul", "ol"):
        start = int(element.get("start", 1)) if tag == "ol" else None
        yield Bullets([_item(one) for one in element.findall("li")], first_number=start)
    elif tag == "table":
        yield _table(element)
    elif tag == "pre":
        yield Text([Line(Span(line or " ", "code")) for line in element.text_content().splitlines()], "verbatim")
    elif tag == "blockquote":
        yield Group(list(_blocks(element)), element="blockquote")
    else:
        yield from _blocks(element)


def _item(element: HtmlElement) -> Words:
    first, *rest = list(_blocks(element)) or [Text("")]
    return [first.words, Inset(rest)] if isinstance(first, Text) else Inset([first, *rest])


def _table(element: HtmlElement) -> Table:
    def is_right(cell: HtmlElement) -> bool:
        return "right" in cell.get("style", "") or "number" in cell.get("class", "")

    rows = [[words_cell(_words(cell)) for cell in row] for row in element.iter("tr") if row.getparent().tag != "thead"]
    heads = [Head(plain(_words(cell)), is_right(cell)) for cell in element.iterfind("thead/tr[1]/*")]
    return Table("", heads + [Head("")] * (max(map(len, rows), default=0) - len(heads)), rows)


def _words(element: HtmlElement) -> Words:
    return _lines([_text(element.text), *(part for child in element for part in (_inline(child), _text(child.tail)))])


def _inline(element: HtmlElement) -> Words:
    if element.tag == "br":
        return "\n"
    if element.tag == "img":
        return element.get("alt", "")
    if anchor := element.get("data-section"):
        return CrossReference(anchor, element.text_content())
    if element.tag == "cite":
        return Span(element.text_content(), record=element.get("data-record", ""), tone=element.get("data-tone", ""))
    words, address = _words(element) if isinstance(element.tag, str) else "", element.get("href", "")
    if address.startswith("http") and address != plain(words):
        return [words, " ", Span(f"({address})", "muted")]
    return Span(words, _STYLES[element.tag]) if element.tag in _STYLES else words


def _text(text: str | None) -> str:
    return re.sub(r"[ \t\n]+", " ", text or "")


def _lines(run: list[Words]) -> Words:
    lines: list[list[Words]] = [[]]
    for words in run:
        if words == "\n":
            lines.append([])
        else:
            lines[-1].append(words.lstrip(" ") if isinstance(words, str) and not any(lines[-1]) else words)
    for line in lines:
        if line and isinstance(line[-1], str):
            line[-1] = line[-1].rstrip(" ")
    return [lines[0], *map(Line, lines[1:])]
