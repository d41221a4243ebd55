"""Where tables and keys may break."""

import re

import weasyprint

from assessments.documents.core.table import Table
from assessments.documents.core.words import Reference
from assessments.reports import lettering
from assessments.reports.word.runs import Runs
from assessments.reports.word.widths import fitted

HEADS = ("Key", "Failure condition", "Class", "Objective", "Result", "Margin", "Verdict")
ROW = ("FC-004", "Loss of all wheel braking (Landing; rejected take-off)", "Catastrophic", "1e-9", "6e-9", "× 2", "Met")


def test_word_gives_the_wording_the_room_and_shrinks_the_type_before_it_breaks_a_word():
    table = Table.of("", HEADS, [ROW])
    widths, size = fitted(table, 9000, 17)
    assert size >= 14
    assert widths[1] > 2500
    widths, size = fitted(table, 6000, 17)
    assert size < 17
    assert widths[3] - 140 >= 20 * lettering.width("Objective", size / 2, lettering.BOLD)


def test_a_key_within_a_line_does_not_break_in_word():
    runs = Runs({}).of(["FC-001 needs E-002 and ", Reference("G-003"), " at take-off, 1e-9"])
    said = re.sub("<[^>]*>", "", runs.replace("<w:noBreakHyphen/>", "="))
    assert said == "FC-001 needs E=002 and G=003 at take-off, 1e=9"


def test_the_first_verdict_is_never_split_over_two_pages():
    group = "<tbody><tr><td>FC<td>first<br>second<tr><td><td>Evidence</tbody>"
    table = f'<h2>Results</h2><p class="caption">T</p><table class="standings"><thead><tr><th>a<th>b{group * 2}</table>'
    pages = "".join(f'<div class="opening" style="height: {mm}mm"></div>{table}' for mm in range(221, 231, 2))
    css = weasyprint.CSS(lettering.font_file("").parents[1] / "reports" / "report.css")
    for page in weasyprint.HTML(string=pages).render(stylesheets=[css]).pages:
        words = [getattr(box, "text", "") for box in page._page_box.descendants()]
        assert words.count("first") == words.count("second") == words.count("Evidence")
