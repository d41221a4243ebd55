import math
from io import BytesIO

from pypdf import PdfReader

from assessments.documents import jobs
from assessments.signoff.models import DraftReport
from assessments.signoff.printing import queue_draft
from tests.faulttrees.editor.building import build

MARKUP = "<b>Pump</b> &amp;"


def printed(document):
    job = queue_draft(document)
    jobs.TASKS[job.task](job, lambda share, note: None)
    return DraftReport.objects.get(job=job).pdf


def text_with_sizes(page):
    """Each piece of text, with its height in points as it comes out of the printer."""
    pieces = []

    def note(text, page_matrix, text_matrix, font, size):
        if text.strip():
            pieces.append((text.strip(), size * math.hypot(*page_matrix[:2]) * math.hypot(*text_matrix[:2])))

    page.extract_text(visitor_text=note)
    return pieces


def test_a_wide_tree_is_printed_on_sheets_of_readable_text_with_an_index(new_document):
    tree = new_document("fault_tree")
    branches = [("and", f"Branch {n}", *(f"Part {n}.{m}" for m in range(5))) for n in range(4)]
    keys = build(tree, ("or", "Top", MARKUP, *branches))
    pages = PdfReader(BytesIO(printed(tree))).pages
    sheets = [page for page in pages if "Sheet " in page.extract_text()]
    pieces = [piece for sheet in sheets for piece in text_with_sizes(sheet)]
    drawn = " ".join(text for text, _ in pieces)
    assert len(sheets) > 1
    assert all(key in drawn for key in keys.values())
    assert MARKUP in drawn
    assert 7 <= min(size for _, size in pieces) < 7.5
    after = " ".join(page.extract_text() for page in pages[sheets[-1].page_number + 1 :])
    assert f"{keys['Top']} Top OR sheet 1 1" in after
