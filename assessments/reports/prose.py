"""Markdown for a document's introduction. Raw HTML stays text, and the only pictures are its attachments."""

from collections.abc import Mapping
from urllib.parse import unquote

from django.utils.safestring import mark_safe
from markdown_it import MarkdownIt

MARKDOWN = MarkdownIt("js-default", {"breaks": True})


def markdown(text: str, pictures: Mapping[str, str]) -> tuple[str, set[str]]:
    """The HTML, and the names of the pictures that it shows. `pictures` maps a file name to its data address."""
    tokens, shown = MARKDOWN.parse(text), set()
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(int(token.tag[1]) + 2, 6)}"  # beneath the report's own headings
        for image in (child for child in token.children or () if child.type == "image"):
            name = unquote(str(image.attrs["src"]))
            if name in pictures:
                image.attrs["src"] = pictures[name]
                shown.add(name)
            else:
                image.type, image.content = "text", f"[The picture “{name[:100]}” is not attached to this document.]"
    return mark_safe(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})), shown
