"""Markdown for a report's own text. Raw HTML stays text, and the only pictures are the document's attachments."""

from collections.abc import Iterator, Mapping, Sequence
from urllib.parse import unquote

from django.utils.html import format_html
from django.utils.safestring import mark_safe
from markdown_it.token import Token

from assessments.reports.dialect import MARKDOWN as MARKDOWN


def markdown(text: str, pictures: Mapping[str, str]) -> tuple[str, set[str]]:
    """The HTML, and the names of the pictures that it shows. `pictures` maps a file name to its data address."""
    tokens = MARKDOWN.parse(text)
    shown = _place_pictures(tokens, pictures)
    return _html(tokens, highest=1), shown


def chapters(text: str, pictures: Mapping[str, str]) -> tuple[list[tuple[str, str]], set[str]]:
    """Like `markdown`, but as titles with their HTML, cut at the highest headings. The first title is empty."""
    tokens = MARKDOWN.parse(text)
    shown = _place_pictures(tokens, pictures)
    cuts = _highest_headings(tokens)
    highest = tokens[cuts[0]].tag if cuts else "h1"
    # A heading is three tokens: it opens, has its words, and closes.
    titles = [_title(tokens[at + 1]) for at in cuts]
    spans = zip([0, *(at + 3 for at in cuts)], [*cuts, len(tokens)], strict=True)
    bodies = [_html(tokens[start:end], highest=int(highest[1]) + 1) for start, end in spans]
    return list(zip(["", *titles], bodies, strict=True)), shown


def cut_at_headings(text: str) -> list[tuple[str, str]]:
    """Like `chapters`, but each title with its Markdown."""
    lines, tokens = text.split("\n"), MARKDOWN.parse(text)
    cuts = _highest_headings(tokens)
    spans = [tokens[at].map or [0, 0] for at in cuts]
    bodies = zip([0, *(end for _, end in spans)], [*(start for start, _ in spans), len(lines)], strict=True)
    titles = ["", *(_title(tokens[at + 1]) for at in cuts)]
    return [(title, "\n".join(lines[start:end]).strip()) for title, (start, end) in zip(titles, bodies, strict=True)]


def chapter_html(tokens: Sequence[Token], pictures: Mapping[str, str]) -> tuple[str, set[str]]:
    """Like `markdown`, for parsed text whose highest headings, of whatever level, are a section's subsections."""
    shown = _place_pictures(tokens, pictures)
    levels = (int(one.tag[1]) for one in tokens if one.type == "heading_open")
    return _html(tokens, highest=min(levels, default=1)), shown


def as_read(text: str) -> str:
    """Without markup: a line for each paragraph, item and row of a table."""
    said = {"softbreak": " ", "hardbreak": " ", "s_open": "[struck out: ", "s_close": "]"}

    def word(token: Token) -> str:
        if token.type == "image":
            return f"[picture {token.attrs['src']}: {token.content}]"
        return f"({token.attrs['href']}) " if token.type == "link_open" else said.get(token.type, token.content)

    pieces = []
    for token in MARKDOWN.parse(text):
        if token.type == "list_item_open":
            pieces.append(f"{token.info}. " if token.info else "• ")
        elif token.type in ("td_close", "th_close"):
            pieces.append(" ; ")
        elif token.type in ("paragraph_close", "heading_close", "tr_close"):
            pieces.append("\n")
        else:
            pieces.append("".join(map(word, token.children or ())) or token.content)
    return "".join(pieces).replace(" ; \n", "\n").strip()


def pictures_named(tokens: Sequence[Token]) -> Iterator[tuple[Token, str]]:
    for image in (child for token in tokens for child in token.children or () if child.type == "image"):
        yield image, unquote(str(image.attrs["src"]))


def _highest_headings(tokens: Sequence[Token]) -> list[int]:
    headings = {at: one.tag for at, one in enumerate(tokens) if one.type == "heading_open" and one.level == 0}
    highest = min(headings.values(), default="")
    return [at for at, tag in headings.items() if tag == highest]


def _title(words: Token) -> str:
    return "".join(word.content for word in words.children or () if word.type != "html_inline")


def _place_pictures(tokens: Sequence[Token], pictures: Mapping[str, str]) -> set[str]:
    shown = set()
    for image, name in list(pictures_named(tokens)):
        if name in pictures:
            figure = '<span class="picture"><img src="{0}" alt="{1}"><span class="small muted">{1}</span></span>'
            image.type, image.content = "html_inline", format_html(figure, pictures[name], image.content)
            shown.add(name)
        else:
            image.type, image.content = "text", f"[The picture “{name[:100]}” is not attached to this document.]"
    return shown


def _html(tokens: Sequence[Token], highest: int) -> str:
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(max(int(token.tag[1]) - highest, 0) + 3, 6)}"  # beneath the report's own headings
    return mark_safe(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}))
