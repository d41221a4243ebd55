"""The places in a report that a chapter can cite by number."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from hashlib import sha256

from markdown_it.token import Token

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from assessments.reports.prose import MARKDOWN, pictures_named

TABLE, FIGURE, SECTION, DRAWING = "table", "figure", "section", "drawing"


class Sectioned(ABC):
    """For a kind whose report has a section for each record that it judges."""

    @abstractmethod
    def anchor_for(self, case: Case, judging: Row, what: str) -> str:
        """Of that record's section or drawing; empty if the report prints none."""


def caption_anchor(what: str, caption: str) -> str:
    return f"own-{what}-{sha256(' '.join(caption.casefold().split()).encode()).hexdigest()[:12]}"


def _said(inline: Token) -> str:
    return "".join(" " if one.type.endswith("break") else one.content for one in inline.children or ())


def caption_anchors(text: str) -> Iterator[str]:
    return (caption_anchor(what, caption) for what, caption in captions(text))


def captions(text: str) -> Iterator[tuple[str, str]]:
    """Each with whether it is a figure's or a table's."""
    tokens = MARKDOWN.parse(text)
    yield from ((FIGURE, image.content) for image, _ in pictures_named(tokens))
    # A paragraph is three tokens, with its words in the middle.
    before_tables = (
        tokens[at - 2] for at, one in enumerate(tokens) if at > 2 and one.type == "table_open" and not one.level
    )
    for said in (_said(one) for one in before_tables if one.level == 1):
        if said.startswith("Table:"):
            yield TABLE, said.removeprefix("Table:")
