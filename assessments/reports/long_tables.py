"""Prints long tables in linear time and little memory.

WeasyPrint takes about 30 ms and 300 kB for each row of a worksheet. So it lays out only an empty block for each page
of a long table, which keeps headers, page numbers and contents right, and the rows are drawn into those blocks.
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


class LongTables:
    def __init__(self, paper: str) -> None:
        self._paper = paper
        self._blocks: list[Block] = []

    def reserve(self, table: Table, *, landscape: bool) -> str | None:
        """The HTML that holds the table's pages free; None for a table that WeasyPrint should set itself."""
        if len(table.rows) < FEWEST_ROWS:
            return None
        if not _drawable("".join([*table.headings, *(cell.text for row in table.rows for cell in row)])):
            return None
        first = len(self._blocks)
        self._blocks += self._paginate(table, *(MM * one for one in ROOM[self._paper, landscape]))
        blocks = enumerate(self._blocks[first:], first)
        return "".join(
            f'<div class="reserved" id="rows-{at}" style="height:{one.height:.1f}pt"></div>' for at, one in blocks
        )

    def _paginate(self, table: Table, width: float, height: float) -> Iterator[Block]:
        widths = [share * width for share in table.shares]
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

    def draw(self, pdf: bytes, anchors: Sequence[Mapping[str, Sequence[float]]]) -> bytes:
        """`anchors` has, for each page, where WeasyPrint put the elements with an id, in CSS pixels."""
        if not self._blocks:
            return pdf
        writer = PdfWriter(clone_from=BytesIO(pdf), keep_initial_header=True)
        _letters(lettering.BOLD)
        canvas = Canvas(drawn := BytesIO(), initialFontName=lettering.REGULAR, invariant=True)
        targets = []
        for page, places in zip(writer.pages, anchors, strict=True):
            if ids := [name for name in places if name.startswith("rows-")]:
                for name in ids:
                    left, top = (0.75 * pixels for pixels in places[name][:2])
                    _draw_block(canvas, self._blocks[int(name[5:])], left, float(page.mediabox.height) - top)
                canvas.showPage()
                targets.append(page)
        canvas.save()
        for page, rows in zip(targets, PdfReader(drawn).pages, strict=True):
            _overlay(writer, page, rows)
        writer.write(joined := BytesIO())
        return joined.getvalue()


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
    resources = DictionaryObject(page["/Resources"].get_object())  # type: ignore[arg-type]
    forms = DictionaryObject(resources.get("/XObject", DictionaryObject()).get_object())
    forms[NameObject("/Rows")] = writer._add_object(form)
    resources[NameObject("/XObject")] = forms
    page[NameObject("/Resources")] = resources
    around = [writer._add_object(stream(operators)) for operators in (b"q\n", b"\nQ /Rows Do\n")]
    page[NameObject("/Contents")] = ArrayObject([around[0], page.raw_get("/Contents"), around[1]])
