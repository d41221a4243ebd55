"""Is it in the PDF and in the Word file?"""

import re
from copy import deepcopy
from io import BytesIO

import docx
import pytest
from lxml import etree, html
from pypdf import PdfReader

from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.snapshots import FrozenCase, freeze
from assessments.documents.core.kinds import Kind
from assessments.documents.core.registry import KINDS
from assessments.reports.columns import PLACE
from assessments.reports.contents import Standing, parts_of, read_report
from assessments.reports.pdf import print_report
from assessments.reports.word.report import write_report
from assessments.sheets.columns import Choice, Flag, Links, Whole
from assessments.signoff.releases import current_revisions
from tests.reports.printing import word_paragraphs
from tests.signing import pages_of

pytestmark = pytest.mark.once


def html_of(snapshot):
    return [part.html for part in parts_of(FrozenCase(snapshot), Standing(released=False))]


def without(snapshot, key, column):
    less = deepcopy(snapshot)
    records = less["documents"][less["document"]]["records"]
    del next(one for one in records if one["key"] == key)["values"][column.name]
    return less


@pytest.mark.parametrize("kind", KINDS)
def test_every_cell_is_printed(world, kind):
    snapshot = current_revisions(world.project)[world.subjects[kind]].case.snapshot
    pdf = print_report(FrozenCase(snapshot), Standing(released=False), lambda *_: None)
    printed, whole = re.sub(r"\s", "", "".join(pages_of(pdf))), html_of(snapshot)

    def is_printed(key, column, value):
        if type(column).__name__ == "Picture":
            return any(page.images for page in PdfReader(BytesIO(pdf)).pages)
        if column is PLACE:
            return "appendix" in str(parts_of(FrozenCase(snapshot), Standing(released=False))[0].labels)
        # These values could stand there for another reason, so the report must also change without them.
        if isinstance(column, Choice | Flag | Links | Whole) and html_of(without(snapshot, key, column)) == whole:
            return False
        # An assumption has a line of its own, and a long list of links can run over a page.
        texts = value if isinstance(column, Links) else [column.written(value)]
        return all(re.sub(r"\s", "", text) in printed for text in texts)

    one_of_each = {(cell.record_type, cell.column.name): cell for cell in world.cells_of(kind)}.values()
    assert [str(cell) for cell in one_of_each if not is_printed(cell.key, cell.column, cell.value)] == []
    assert_that_word_has_the_same(FrozenCase(snapshot), whole, printed)


def assert_that_word_has_the_same(case, html_of_parts, printed):
    word = write_report(case, Standing(released=False))
    paragraphs = [re.sub(r"\s", "", one) for one in word_paragraphs(word)]
    page = html.fromstring(f"<div>{''.join(html_of_parts)}</div>")
    # The bars within a table's cells only repeat the figures beside them.
    assert len(docx.Document(BytesIO(word)).inline_shapes) == len(page.xpath("//svg[not(ancestor::table)] | //img"))
    etree.strip_elements(page, "svg", with_tail=False)
    # The PDF is set from this HTML, so the same letters in the same order are the same text.
    expected = [re.sub(r"\s", "", one.text_content()) for one in page]
    rest = "".join(paragraphs)
    for block in expected:
        assert block in rest
        rest = rest.partition(block)[2] if block else rest
    captions = [one for one in paragraphs if re.match(r"(Figure|Table)\d+\.", one)]
    assert captions and [one for one in captions if one not in printed] == []


@pytest.mark.parametrize("kind", KINDS)
def test_every_section_is_made_of_blocks(world, kind):
    """What a template writes, only HTML can show."""
    case = current_revisions(world.project)[world.subjects[kind]].case
    assert [one.title for one in KINDS[kind].sections(case, case.document) if one.template or not one.blocks] == []


@pytest.mark.parametrize("kind", [name for name, one in KINDS.items() if "sections_to_freeze" in vars(type(one))])
def test_the_sections_that_freezing_leaves_out_read_nothing_new(world, kind, monkeypatch):
    quickly = freeze(LiveCase(world.project), world.subjects[kind], read_report)
    monkeypatch.setattr(type(KINDS[kind]), "sections_to_freeze", Kind.sections_to_freeze)
    assert freeze(LiveCase(world.project), world.subjects[kind], read_report) == quickly
