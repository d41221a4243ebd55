"""Makes plain text of XHTML without changing what it says: 10⁻⁹ does not become 10-9."""

import re
from collections.abc import Iterator

from lxml import etree

BLOCKS = {"p", "div", "br", "tr", "ul", "ol", "li", "dt", "dd", "pre", "blockquote", "hr", *(f"h{n}" for n in "123456")}
# What stands before and after an element's text.
AROUND = {"sup": ("^", ""), "sub": ("_", ""), "td": ("", " | "), "th": ("", " | ")}
STRUCK = ("[struck out: ", "]")


def plain_text(element: etree._Element) -> str:
    lines = (" ".join(line.split()).removesuffix(" |") for line in "".join(_pieces(element)).split("\n"))
    return "\n".join(filter(None, lines))


def _name(element: etree._Element) -> str:
    return etree.QName(element).localname.lower()


def _pieces(element: etree._Element) -> Iterator[str]:
    name = _name(element)
    before, after = AROUND.get(name, ("", ""))
    if name in ("del", "s", "strike") or "line-through" in element.get("style", ""):
        before, after = STRUCK
    elif name == "li":
        parent = element.getparent()
        before = f"{parent.index(element) + 1}. " if parent is not None and _name(parent) == "ol" else "• "
    elif name in ("object", "img"):
        before = f"[attachment: {element.get('data') or element.get('src') or ''}] "
    edge = "\n" if name in BLOCKS else ""
    yield edge + before + re.sub(r"\s+", " ", element.text or "")
    for child in element:
        yield from _pieces(child)
        yield re.sub(r"\s+", " ", child.tail or "")
    yield after + edge
