"""Prints long tables in linear time and little memory.

WeasyPrint takes about 30 ms and 300 kB for each row of a worksheet. So it lays out only an empty block for a long
table's first and last page. The rows are drawn into those with ReportLab, and the pages between them are drawn whole
and inserted.
"""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from io import BytesIO
from itertools import groupby

from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, StreamObject
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from assessments.reports import lettering
from assessments.reports.tables import Table

FEWEST_ROWS = 60
# In points, as report.css has them for shorter tables.
SIZE, LEADING, PAD_X, PAD_Y = 7.5, 9.75, 4.2, 2.8
MM = 72 / 25.4
# Width and height of a block, by paper and orientation; the first of a table leaves room for headings above it.
ROOM = {
    ("A4", True): (267, 176),
    ("A4", False): (174, 256),
    ("Letter", True): (259, 182),
    ("Letter", False): (179, 239),
}
UNDER_HEADINGS = 22
FALLBACK = "DejaVuSans.ttf"
TONES = {"good": "#17693a", "bad": "#b3261e", "doubt": "#7d5200", "stale": "#7d5200"}

Lines = list[tuple[str, ...]]


@cache
def _letters(font: str) -> frozenset[str]:
    """Registers the font, too."""
    registered = TTFont(font, lettering.font_file(font))
    pdfmetrics.registerFont(registered)
    return frozenset(map(chr, registered.face.charToGlyph))


def _drawable(text: str) -> bool:
    """Scripts that need shaping, or a font of the system, are left to WeasyPrint."""
    known = _letters(lettering.REGULAR) | _letters(FALLBACK)
    unshaped = (unicodedata.bidirectional(letter) not in ("R", "AL", "AN", "NSM") for letter in set(text))
    return all(letter in known or letter.isspace() for letter in set(text)) and all(unshaped)


@dataclass
class Block:
    table: Table
    widths: Sequence[float]
    head: Lines
    rows: list[tuple[int, Lines]] = field(default_factory=list)
    height: float = 0.0


def _wrapped(texts: Sequence[str], widths: Sequence[float], scale: float = 1) -> Lines:
    return [
        tuple(line for part in text.split("\n") for line in lettering.wrap(part, SIZE * scale, width - 2 * PAD_X))
        for text, width in zip(texts, widths, strict=True)
    ]


def _height(lines: Lines) -> float:
    return max(1, *map(len, lines)) * LEADING + 2 * PAD_Y


@dataclass(frozen=True)
class Margins:
    """What stands around each page, as report.css sets it."""

    left: str
    right: str
    standing: str
    draft: bool


Anchors = Sequence[Mapping[str, Sequence[float]]]


class LongTables:
    """Its `anchors` have, for each page, where WeasyPrint put the elements with an id, in CSS pixels."""

    def __init__(self, paper: str) -> None:
        self._paper = paper
        self._reserved: dict[str, Block] = {}
        # By the id of a table's last block: the pages that go in before it.
        self._inserted: dict[str, list[Block]] = {}

    def reserve(self, table: Table, *, landscape: bool) -> str | None:
        """The HTML that holds the table's place; None for a table that WeasyPrint should set itself."""
        if len(table.rows) < FEWEST_ROWS:
            return None
        if not _drawable("".join([*table.headings, *(cell.text for row in table.rows for cell in row)])):
            return None
        blocks = list(self._paginate(table, *(MM * one for one in ROOM[self._paper, landscape])))
        html = ""
        for block in (blocks[0], blocks[-1])[: len(blocks)]:
            self._reserved[name := f"rows-{len(self._reserved)}"] = block
            html += f'<div class="reserved" id="{name}" style="height:{block.height:.1f}pt"></div>'
        self._inserted[name] = blocks[1:-1]
        return html

    def _inserted_before(self, places: Mapping[str, Sequence[float]]) -> list[Block]:
        return [block for name in places for block in self._inserted.get(name, ())]

    def numbering(self, anchors: Anchors) -> str:
        """CSS that makes the page numbers leave room for the inserted pages; empty if there are none."""
        gaps = [len(self._inserted_before(places)) for places in anchors]
        if not any(gaps):
            return ""
        total = f'@page {{ @bottom-right {{ content: "Page " counter(page) " of {len(gaps) + sum(gaps)}" }} }}'
        return total + "".join(
            f"@page :nth({at}) {{ counter-increment: page {gap + 1} }}" for at, gap in enumerate(gaps, 1) if gap
        )

    def _paginate(self, table: Table, width: float, height: float) -> Iterator[Block]:
        widths = [share * width for share in table.shares(landscape=width > height)]
        head = _wrapped(table.headings, widths, scale=1.08)  # bold is wider
        block, room = Block(table, widths, head, height=_height(head)), height - UNDER_HEADINGS * MM
        most_lines = max(1, int((room - _height(head) - 2 * PAD_Y) / LEADING))
        for index, row in enumerate(table.rows):
            lines = _wrapped([cell.text for cell in row], widths, scale=1.05)  # a toned cell is bold
            # A row that is taller than a page goes on over the next.
            for start in range(0, max(1, *map(len, lines)), most_lines):
                piece = [cell[start : start + most_lines] for cell in lines]
                if block.rows and block.height + _height(piece) > room:
                    yield block
                    block, room = Block(table, widths, head, height=_height(head)), height
                block.rows.append((index, piece))
                block.height += _height(piece)
        yield block

    def draw(self, pdf: bytes, anchors: Anchors, margins: Margins) -> bytes:
        if not self._reserved:
            return pdf
        writer = PdfWriter(clone_from=BytesIO(pdf), keep_initial_header=True)
        _letters(lettering.BOLD)
        canvas = Canvas(drawn := BytesIO(), initialFontName=lettering.REGULAR, invariant=True)
        total = len(anchors) + sum(map(len, self._inserted.values()))
        # For each drawn page: the page that it goes over, or else where it is inserted.
        targets: list[DictionaryObject | int] = []
        number = 0
        for page, places in zip(writer.pages, anchors, strict=True):
            canvas.setPageSize(size := (float(page.mediabox.width), float(page.mediabox.height)))
            spots = {
                name: (0.75 * at[0], size[1] - 0.75 * at[1]) for name, at in places.items() if name in self._reserved
            }
            for block in self._inserted_before(places):
                corner = next(iter(spots.values()))
                _draw_margins(canvas, margins, size, corner, f"Page {number + 1} of {total}")
                _draw_block(canvas, block, *corner)
                canvas.showPage()
                targets.append(number)
                number += 1
            for name, corner in spots.items():
                _draw_block(canvas, self._reserved[name], *corner)
            if spots:
                canvas.showPage()
                targets.append(page)
            number += 1
        canvas.save()
        for target, rows in zip(targets, PdfReader(drawn).pages, strict=True):
            if isinstance(target, int):
                writer.insert_page(rows, target)
            else:
                _overlay(writer, target, rows)
        writer.write(joined := BytesIO())
        return joined.getvalue()


def _draw_margins(
    canvas: Canvas, margins: Margins, size: tuple[float, float], corner: tuple[float, float], page: str
) -> None:
    (width, height), (left, top) = size, corner
    if margins.draft:
        canvas.saveState()
        canvas.translate(width / 2, height / 2)
        canvas.rotate(24)
        canvas.setFont(lettering.BOLD, 100)
        canvas.setFillColor("#f6dedc")
        canvas.drawCentredString(0, -35, "DRAFT")
        canvas.restoreState()
    canvas.setFillColor("#59616f")
    above, below = (height + top) / 2 - 2.6, (height - top - 2 * MM) / 2 - 2.6
    for y, first, last in ((above, margins.left, margins.right), (below, margins.standing, page)):
        for x, words in ((left, first), (width - left - lettering.width(last, SIZE), last)):
            text = canvas.beginText(x, y)
            for font, run in _runs(words if _drawable(words) else "", lettering.REGULAR):
                text.setFont(font, SIZE)
                text.textOut(run)
            canvas.drawText(text)


def _draw_block(canvas: Canvas, block: Block, left: float, top: float) -> None:
    right = left + sum(block.widths)
    canvas.setFillColor("#eef1f6")
    canvas.rect(left, top, right - left, -_height(block.head), stroke=0, fill=1)
    text = canvas.beginText()
    style = None
    for index, lines in [(-1, block.head), *block.rows]:
        x = left
        for at, (cell, width) in enumerate(zip(lines, block.widths, strict=True)):
            tone = TONES.get(block.table.rows[index][at].tone) if index >= 0 else None
            font = lettering.BOLD if index < 0 or tone else lettering.REGULAR
            for number, line in enumerate(cell):
                indent = width - PAD_X - lettering.width(line, SIZE, font) if at in block.table.numeric else PAD_X
                text.setTextOrigin(x + indent, top - PAD_Y - SIZE - number * LEADING)
                for run_font, run in _runs(line, font):
                    if style != (style := (run_font, tone)):
                        text.setFont(run_font, SIZE)
                        text.setFillColor(tone or "#1b2029")
                    text.textOut(run)
            x += width
        top -= _height(lines)
        canvas.setStrokeColor("#59616f" if index < 0 else "#c9ced7")
        canvas.setLineWidth(0.8 if index < 0 else 0.4)
        canvas.line(left, top, right, top)
    canvas.drawText(text)


@lru_cache(maxsize=4096)
def _runs(line: str, font: str) -> list[tuple[str, str]]:
    own = _letters(font)
    if own.issuperset(line):
        return [(font, line)]
    return [(font if has else FALLBACK, "".join(run)) for has, run in groupby(line, own.__contains__)]


def _overlay(writer: PdfWriter, page: DictionaryObject, rows: DictionaryObject) -> None:
    """As a form, because pypdf's own merging parses every operator of both pages."""

    def stream(data: bytes) -> StreamObject:
        made = StreamObject()
        made.set_data(data)
        return made

    form = stream(rows["/Contents"].get_data()).flate_encode()  # type: ignore[attr-defined]
    form.update({NameObject("/Subtype"): NameObject("/Form"), NameObject("/BBox"): page["/MediaBox"]})
    form[NameObject("/Resources")] = rows["/Resources"].clone(writer)
    # WeasyPrint's pages share one dictionary of resources.
    resources = DictionaryObject(page["/Resources"].get_object())  # type: ignore[call-overload]
    forms = DictionaryObject(resources.get("/XObject", DictionaryObject()).get_object())
    forms[NameObject("/Rows")] = writer._add_object(form)
    resources[NameObject("/XObject")] = forms
    page[NameObject("/Resources")] = resources
    around = [writer._add_object(stream(operators)) for operators in (b"q\n", b"\nQ /Rows Do\n")]
    page[NameObject("/Contents")] = ArrayObject([around[0], page.raw_get("/Contents"), around[1]])
