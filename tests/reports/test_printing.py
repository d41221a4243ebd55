import itertools
import re
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from assessments.documents import jobs
from assessments.documents.attachments import attach
from assessments.documents.editing import edit
from assessments.documents.edits import Add, Set
from assessments.documents.lifecycle import change_document
from assessments.documents.models import Job
from assessments.documents.registry import KINDS
from assessments.projects.errors import Refused
from assessments.reports.letterhead import change_letterhead
from assessments.reports.pdf import lay_out
from assessments.sheets.columns import Number, Text, Whole
from assessments.signoff.models import DraftReport
from assessments.signoff.printing import DRAFT, queue_draft
from tests.signing import pages_of


def draft_of(document):
    job = queue_draft(document)
    jobs.run_queued(Job.objects.filter(task=DRAFT))
    job.refresh_from_db()
    assert job.state == "done", job.note
    return bytes(DraftReport.objects.get(job=job).pdf)


def picture():
    Image.new("RGB", (40, 20), "navy").save(png := BytesIO(), "PNG")
    return png.getvalue()


def fill_with_markers(document, record_type, numbers):
    """A marker in each free text and number, but for those that the type's own checks refuse."""
    values = {
        name: f"m{next(numbers)}x" if type(column) is Text else f"0.{next(numbers)}7"
        for name, column in record_type.stored_columns.items()
        if type(column) is Text or (isinstance(column, Number) and not isinstance(column, Whole))
        if name != "examined"  # a fingerprint that the product fills in
    }
    while True:
        one = Set(document.key, 1, values) if record_type is document.kind.details else Add(record_type.name, values)
        try:
            edit(document, [one], by=document.owner, follow_up=False)
        except Refused as refusal:
            refused = {problem.column for problem in refusal.problems}
            assert refused & values.keys(), refusal
            values = {name: marker for name, marker in values.items() if name not in refused}
        else:
            return {f"{record_type.name}.{name}": marker for name, marker in values.items()}


@pytest.mark.parametrize("kind", KINDS)
def test_every_text_and_number_of_every_kind_is_printed(new_document, kind):
    document, markers, numbers = new_document(kind), {}, itertools.count(101)
    for record_type in document.kind.all_types:
        markers |= fill_with_markers(document, record_type, numbers)
    printed = re.sub(r"\s", "", "".join(pages_of(draft_of(document))))
    assert markers
    assert [field for field, marker in markers.items() if marker not in printed] == []


def test_a_long_table_keeps_every_row_and_word_in_order_under_repeated_headers(new_document):
    fha = new_document("fha")
    essay = " ".join(f"w{number}" for number in range(1500))
    rows = [{"function": f"Row{number}.", "failure_condition": "<b>λ ≥ é ⊕</b>"} for number in range(150)]
    rows[70]["effect"] = essay
    edit(fha, [Add("failure_condition", values) for values in rows], by=fha.owner)
    pages = pages_of(draft_of(fha))
    worksheet = [page for page in pages if re.search(r"\bRow\d|\bw\d", page)]
    text = " ".join(worksheet)
    assert list(dict.fromkeys(re.findall(r"Row(\d+)\.", text))) == [str(number) for number in range(150)]
    assert list(dict.fromkeys(re.findall(r"\bw\d+", text))) == essay.split()
    assert "<b>λ≥é⊕</b>" in re.sub(r"\s", "", text)
    assert len(worksheet) > 3 and all("DRAFT" in page and "Key" in page for page in worksheet)
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    assert re.search(
        rf"Findings and waivers[ .]*{max(at for at, page in enumerate(pages, 1) if 'automatic checks' in page)}\b",
        pages[1],
    )


def test_letterhead_markdown_and_attached_pictures_are_printed(project, new_document, team):
    change_letterhead(project, organisation="Ålesund Aéro", paper="Letter", logo=picture(), by=team.administrator)
    fha = new_document("fha")
    attach(fha, fha.key, "layout.png", picture(), by=team.owner)
    words = "# System\n\n<i>Two</i> channels.\n\n![Layout](layout.png) ![Far](http://127.0.0.1:9/far.png)"
    change_document(fha, version=fha.version, description=words, number="SA-32-001", signers={}, by=team.owner)
    pdf = draft_of(fha)
    reader, (cover, _, introduction, *_) = PdfReader(BytesIO(pdf)), pages_of(pdf)
    assert "Ålesund Aéro" in cover and "SA-32-001" in cover
    assert "<i>Two</i> channels." in introduction and "is not attached" in " ".join(introduction.split())
    assert reader.pages[0].images and list(reader.pages[0].mediabox) == [0, 0, 612, 792]


def test_the_renderer_reads_no_file_but_its_own(tmp_path):
    (tmp_path / "secret.png").write_bytes(picture())
    document = lay_out("reports/volume.html", {"letterhead": {"logo": (tmp_path / "secret.png").as_uri()}})
    assert not PdfReader(BytesIO(document.write_pdf())).pages[0].images
