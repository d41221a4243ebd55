from collections.abc import Iterator, Mapping
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from assessments.documents.core.kinds import CommonType, Tab, block_tab
from assessments.documents.core.registry import REGISTER_KEY
from assessments.documents.core.rows import Row, Shown
from assessments.projects.errors import Problem
from assessments.reports import columns, models
from assessments.reports.chapters.citations import CHAPTER, citations_in, cite, keys_cited
from assessments.reports.chapters.editor import chapters_tab
from assessments.reports.prose import MARKDOWN, pictures_named
from assessments.sheets.columns import Links


def _can_be_linked(row: Row | None) -> bool:
    return row is not None and row.type_name != CHAPTER and row.document != REGISTER_KEY


class ChapterType(CommonType):
    name = CHAPTER
    label = "Chapter"
    plural = "Chapters"
    prefix = "CH"
    table = models.Chapter
    columns = columns.CHAPTER
    title_column = "title"

    def tab(self) -> Tab:
        return block_tab(
            "chapters", "Chapters", chapters_tab, "reports/chapters.css", "reports/chapters.js", shows=(self,)
        )

    def fits(self, column: Links) -> bool:
        """Two chapters that cite each other must make no loop."""
        return False

    def following_cells(self, case: Case, old: Row | None, new: Row) -> Mapping[str, Any]:
        before, now = keys_cited(old["text"] if old else ""), keys_cited(new["text"])
        case.fetch(now)
        had = old["cites"] if old else ()
        cited = (key for key in now if key in had or _can_be_linked(case.row(key)))
        return {"cites": tuple(dict.fromkeys((*cited, *(key for key in new["cites"] if key not in before))))}

    def validate(self, case: Case, row: Row) -> Iterator[Problem]:
        for item in (one for one in map(case.row, row["cites"]) if one and one.document == REGISTER_KEY):
            yield Problem(f"{item.key} is an Item, which no report keeps. Write its name.", row.key, "cites")

    def uses(self, case: Case, row: Row) -> list[str]:
        """Also what was cited before it was there."""
        return list(
            dict.fromkeys((*row["cites"], *(k for k in keys_cited(row["text"]) if _can_be_linked(case.row(k)))))
        )

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        """So that a signer sees each cited value that has moved, and the release goes out of date by it."""
        cited = {one: cite(case, row.document, one) for one in citations_in(row["text"]) if "." in one}
        cited = {name: one for name, one in cited.items() if not one.anchor}
        text = "\n".join(f"{name}: {one.text or 'no value'}" for name, one in cited.items())
        return {"figures": Shown({name: one.value for name, one in cited.items()}, text)} if cited else {}

    def findings(self, case: Case, document: str) -> Iterator[Finding]:
        for row in case.rows(document, self):
            if not row["text"]:
                yield Finding("empty_chapter", WARNING, row.key, "The chapter has no text.", "Write it, or delete it.")
            for citation in citations_in(row["text"]):
                if fault := cite(case, document, citation).fault:
                    message, remedy = f"{{{{{citation}}}}} {fault}.", "Correct the citation, or take it out."
                    yield Finding("broken_citation", ERROR, row.key, message, remedy, waivable=False)
            attached = {one.name for one in case.heading(document).attachments if one.record in (row.key, document)}
            for name in sorted({name for _, name in pictures_named(MARKDOWN.parse(row["text"]))} - attached):
                message = f"The picture “{name[:100]}” is not attached."
                yield Finding("missing_picture", ERROR, row.key, message, "Paste it into the chapter again.")


CHAPTERS = ChapterType()
