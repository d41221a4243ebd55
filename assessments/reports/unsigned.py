"""A paper that is of no document and that nobody signs, such as a trade study. It is printed on landscape pages."""

from collections.abc import Sequence
from dataclasses import dataclass

from assessments.documents.core.blocks import Block, Notice
from assessments.documents.core.words import Span
from assessments.projects.models import Project
from assessments.reports.letterhead import letterhead_of
from assessments.reports.pdf import print_unsigned

STATUS = "Not a signed record"
_NOTICE = Notice([Span(f"{STATUS}.", "strong"), " It shows the drafts as they were when it was printed."], "doubt")


@dataclass(frozen=True)
class Unsigned:
    project: Project
    kind: str
    title: str
    blocks: Sequence[Block]

    @property
    def _names(self) -> dict[str, str]:
        return {"project": self.project.name, "kind": self.kind, "title": self.title, "status": STATUS}

    def pdf(self) -> bytes:
        return print_unsigned(self._names, letterhead_of(self.project), [_NOTICE, *self.blocks])

    def word(self) -> bytes:
        from assessments.reports.word.report import write_unsigned  # few requests need python-docx
        from assessments.reports.word_templates import template_of

        letterhead, template = letterhead_of(self.project), template_of(self.project)
        return write_unsigned(self._names, letterhead, [_NOTICE, *self.blocks], template)
