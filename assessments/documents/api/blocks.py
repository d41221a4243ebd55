"""Reads what a page shows as a list of texts, tables and forms, so that a script gets any tab of any kind."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import count, product
from typing import Any

from lxml import html
from rest_framework import serializers

Block = dict[str, Any]
# The API's address for a page's, or "" where it has none.
Translate = Callable[[str], str]
TEXTS = {"h1", "h2", "h3", "h4", "p", "li", "dt", "dd", "summary", "figcaption"}
CONTROLS = {"script", "svg", "button", "select", "textarea", "input"}
APART = TEXTS | {"div", "br", "small"}


class BlockSerializer(serializers.Serializer[Any]):
    type = serializers.ChoiceField(["heading", "text", "table", "form"])
    text = serializers.CharField(required=False)
    rows = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(allow_blank=True)),
        required=False,
        help_text="Of a table, its headings first.",
    )
    address = serializers.CharField(required=False, help_text="Of a form: where to post its values.")
    values = serializers.DictField(required=False, help_text="Of a form: its fields as they are first filled in.")


def blocks_of(page: str, translate: Translate) -> list[Block]:
    if not page.strip():
        return []
    root: Any = html.document_fromstring(page)
    shown = next(iter([*root.find_class("tab-body"), *root.iter("main"), root]))
    # The head of a document says whether its result is current.
    parts = [*root.xpath("//*[@id='calculation-state']"), shown]
    texts = [block for part in parts for block in _blocks(part)]
    return [*texts, *_forms(shown, translate)]


def _words(element: Any) -> Iterator[str]:
    if isinstance(element.tag, str) and element.tag not in CONTROLS and "hidden" not in element.attrib:
        gap = " " * (element.tag in APART)
        yield gap + (element.text or "")
        for child in element:
            yield from _words(child)
            yield child.tail or ""
        yield gap


def _text(element: Any) -> str:
    return " ".join("".join(_words(element)).split())


def _blocks(element: Any) -> Iterator[Block]:
    if not isinstance(element.tag, str) or element.tag in CONTROLS or "hidden" in element.attrib:
        return
    if element.tag == "table":
        yield {"type": "table", "rows": _rows(element)}
    elif next(element.iterdescendants("table", "div", *TEXTS), None) is None:
        if text := _text(element):
            yield {"type": "heading" if element.tag in ("h1", "h2", "h3", "h4") else "text", "text": text}
    else:
        for part in (element.text, *(one for child in element for one in (child, child.tail))):
            if isinstance(part, str) and part.strip():
                yield {"type": "text", "text": " ".join(part.split())}
            elif part is not None and not isinstance(part, str):
                yield from _blocks(part)


def _rows(table: Any) -> list[list[str]]:
    """A cell that spans several places leaves the others empty, so that each text stays under its heading."""
    rows: dict[int, dict[int, str]] = defaultdict(dict)
    for line, row in enumerate(table.iter("tr")):
        for cell in row.xpath("th|td"):
            start = next(at for at in count() if at not in rows[line])
            for down, across in product(*(range(int(cell.get(span, 1))) for span in ("rowspan", "colspan"))):
                rows[line + down][start + across] = ""
            rows[line][start] = _text(cell)
    return [[row[at] for at in sorted(row)] for _, row in sorted(rows.items())]


def _forms(shown: Any, translate: Translate) -> Iterator[Block]:
    for element in shown.xpath(".//*[@hx-post]"):
        if address := translate(element.get("hx-post")):
            values = json.loads(element.get("hx-vals", "{}"))
            for field in element.xpath("descendant-or-self::*[@name]"):
                name, value = field.get("name"), getattr(field, "value", None)
                if field.get("type") == "checkbox":
                    values.setdefault(name, []).extend([value] if field.checked else [])
                else:
                    values[name] = values.get(name) or value or ""
            values.pop("csrfmiddlewaretoken", None)
            yield {"type": "form", "address": address, "values": values}
