"""Prints long tables in linear time and little memory.

WeasyPrint takes about 30 ms and 300 kB for each row of a worksheet. So it lays out only an empty block for a long
table's first and last page. The rows are drawn into those directly, and the pages between them are drawn whole and
inserted.
"""

import unicodedata
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from itertools import accumulate, groupby
from xml.etree.ElementTree import Element, fromstring

from pypdf import PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, NumberObject, PdfObject, StreamObject

from assessments.documents.core.blocks import Block, Figure
from assessments.documents.core.html import Html, element
from assessments.documents.core.table import Cell, Table
from assessments.documents.core.words import plain
from assessments.reports import drawings, lettering
from assessments.reports.pen import Pen, colour, drawable, fill
from assessments.reports.tables import html_of

FEWEST_ROWS = 60
# Of the rows that are drawn beside one that cannot be. Each run repeats the headings.
SHORTEST_RUN = 8
FEWEST_SHEETS = 6
# A report with this many rows in shorter tables is crowded: those are drawn too.
MOST_SET_ROWS = 600
# In points, as report.css has them for shorter tables.
SIZE, LEADING, PAD_X, PAD_Y = 7.5, 9.75, 4.2, 2.8
MM = 72 / 25.4
# Width and height of a block, by paper and orientation; the first of a table leaves room for headings above it.
ROOM = {
    ("A4", True): (267, 176),
    ("A4", False): (174, 256),
    ("Letter", True): (259.4, 181),
    ("Letter", False): (179.9, 239),
}
UNDER_HEADINGS = 35
INK, GREY, RULE, FAINT, HEAD = "#1b2029", "#59616f", "#c9ced7", "#e3e6ec", "#eef1f6"
TONES = {"good": "#17693a", "bad": "#b3261e", "doubt": "#7d5200", "stale": "#7d5200"}

Lines = list[tuple[str, ...]]
Rows = Sequence[Sequence[Cell]]
# For each page, where WeasyPrint put the elements with an id, in CSS pixels.
Anchors = Sequence[Mapping[str, Sequence[float]]]


@dataclass(frozen=True)
class Pageful:
    """A page's worth of rows under their headings."""

    # Compressed, and drawn downwards from the origin.
    operators: bytes
    height: float


@dataclass(frozen=True)
class Margins:
    """What stands around each page, as report.css sets it."""

    left: str
    right: str
    standing: str
    draft: bool


def _composed(text: str) -> str:
    """Some systems store é as two characters, which would need shaping."""
    return unicodedata.normalize("NFC", text)


def _wrapped(text: str, width: float, *, bold: bool) -> tuple[str, ...]:
    size, room = SIZE * (1.08 if bold else 1), width - 2 * PAD_X
    if "\n" not in text:
        return lettering.wrap(_composed(text), size, room)
    return tuple(line for part in _composed(text).split("\n") for line in lettering.wrap(part, size, room))


def _height(lines: Lines) -> float:
    return max(1, *map(len, lines)) * LEADING + 2 * PAD_Y


class _Pages:
    """Draws one table's rows into blocks."""

    def __init__(self, pen: Pen, table: Table, widths: Sequence[float]) -> None:
        self._pen, self._numeric, self._widths = pen, [head.numeric for head in table.heads], widths
        self._edges = [0.0, *accumulate(widths)]
        head = [_wrapped(text, width, bold=True) for text, width in zip(table.labels, widths, strict=True)]
        self._head_height = _height(head)
        self._head = fill(0, 0, self._edges[-1], -self._head_height, HEAD) + f"{colour(INK)} rg\n"
        self._head += self._row(head, [INK] * len(head), 0)

    def _row(self, lines: Lines, tones: Sequence[str | None], top: float) -> str:
        drawn = []
        for at, (cell, tone) in enumerate(zip(lines, tones, strict=True)):
            font = lettering.BOLD if tone else lettering.REGULAR
            for number, line in enumerate(cell):
                x = self._edges[at] + PAD_X
                if self._numeric[at]:
                    x = self._edges[at + 1] - PAD_X - lettering.width(line, SIZE, font)
                text = self._pen.text(x, -top - PAD_Y - SIZE - number * LEADING, line, SIZE, font)
                drawn.append(f"q {colour(tone)} rg {text}Q\n" if tone else text)
        return "".join(drawn)

    def _block(self, drawn: list[str], bottoms: list[float]) -> Pageful:
        right, height = self._edges[-1], bottoms[-1]
        rules = [fill(x, 0, 0.4, -height, FAINT) for x in self._edges[1:-1]]
        rules += [fill(0, -y, right, 0.4, RULE) for y in bottoms[1:]] + [fill(0, -bottoms[0], right, 0.8, GREY)]
        return Pageful(zlib.compress("".join([self._head, *drawn, *rules]).encode()), height)

    def blocks(self, rows: Rows, page_height: float) -> Iterator[Pageful]:
        room = page_height - UNDER_HEADINGS * MM
        most_lines = max(1, int((room - self._head_height - 2 * PAD_Y) / LEADING))
        drawn: list[str] = []
        bottoms = [self._head_height]
        for row in rows:
            tones = [TONES.get(cell.tone) for cell in row]
            lines = [
                _wrapped(one.text, width, bold=bool(one.tone)) for one, width in zip(row, self._widths, strict=True)
            ]
            # A row that is taller than a page goes on over the next.
            for start in range(0, max(1, *map(len, lines)), most_lines):
                piece = [cell[start : start + most_lines] for cell in lines]
                height = _height(piece)
                if drawn and bottoms[-1] + height > room:
                    yield self._block(drawn, bottoms)
                    drawn, bottoms, room = [], [self._head_height], page_height
                drawn.append(self._row(piece, tones, bottoms[-1]))
                bottoms.append(bottoms[-1] + height)
        yield self._block(drawn, bottoms)


def _runs(rows: Rows, fewest: int) -> Iterator[tuple[bool, Rows]]:
    """The rows in order, in runs that are drawn and runs that are left to WeasyPrint."""
    left: list[Sequence[Cell]] = []
    for draws, some in groupby(rows, lambda row: drawable(_composed("".join(cell.text for cell in row)))):
        if len(run := list(some)) < fewest or not draws:
            left += run
            continue
        if left:
            yield False, left
        yield True, run
        left = []
    if left:
        yield False, left


def is_crowded(blocks: Iterable[Block]) -> bool:
    lengths = (len(one.rows) for one in blocks if isinstance(one, Table) and one.dense)
    return sum(length for length in lengths if length < FEWEST_ROWS) >= MOST_SET_ROWS


class LongTables:
    def __init__(self, paper: str, *, crowded: bool = False) -> None:
        self._crowded, self._fewest_rows = crowded, 1 if crowded else FEWEST_ROWS
        self._paper, self._pen = paper, Pen()
        self._reserved: dict[str, Pageful] = {}
        # By the id of a table's last block: the pages that go in before it.
        self._inserted: dict[str, list[Pageful]] = {}

    def html(self, table: Table, shares: Sequence[float], *, landscape: bool) -> str:
        """The table itself where WeasyPrint should set it, and otherwise what holds its place."""
        if len(table.rows) < self._fewest_rows or not drawable(_composed("".join(table.labels))):
            return html_of(table, table.rows, shares)
        width, height = (MM * one for one in ROOM[self._paper, landscape])
        pages = _Pages(self._pen, table, [share * width for share in shares])
        return "".join(
            self._reserve(list(pages.blocks(rows, height))) if drawn else html_of(table, rows, shares)
            for drawn, rows in _runs(table.rows, min(self._fewest_rows, SHORTEST_RUN))
        )

    def sheets_html(self, sheets: Sequence[Figure]) -> str:
        """The same for a drawing's landscape sheets, each of which is a page."""
        if len(sheets) < FEWEST_SHEETS:
            return Html().blocks(sheets)
        html = ""
        read = ((sheet, fromstring(sheet.shows)) for sheet in sheets)
        for direct, run in groupby(
            read, lambda one: drawings.is_drawable(one[1]) and drawable(plain(one[0].full_caption))
        ):
            if direct:
                drawn = list(run)
                reserved = self._reserve([self._sheet(*one) for one in drawn])
                html += element("div", reserved, "sheet", {"id": drawn[0][0].anchor})
            else:
                html += Html().blocks(sheet for sheet, _ in run)
        return html

    def drawing_html(self, figure: Figure) -> str:
        """What holds the place of a drawing on an upright page; empty where WeasyPrint must set it."""
        if not drawings.is_drawable(svg := fromstring(figure.shows)):
            return ""
        room, (width, height) = MM * ROOM[self._paper, False][0], drawings.size_of(svg)
        drawn = drawings.operators_of(svg, self._pen, (room - width) / 2)
        return self._reserve([Pageful(zlib.compress(drawn.encode()), height)])

    def _sheet(self, sheet: Figure, svg: Element) -> Pageful:
        room, (width, bottom) = MM * ROOM[self._paper, True][0], drawings.size_of(svg)
        drawn = drawings.operators_of(svg, self._pen, (room - width) / 2) + f"{colour(INK)} rg\n"
        bottom += 2 * MM
        for line in lettering.wrap(plain(sheet.full_caption), SIZE, room):
            bottom += LEADING
            drawn += self._pen.text((room - lettering.width(line, SIZE)) / 2, 2 - bottom, line, SIZE)
        return Pageful(zlib.compress(drawn.encode()), bottom)

    def _reserve(self, blocks: list[Pageful]) -> str:
        html = ""
        # Inserted pages have the whole laid out twice, which costs a crowded report more than they save.
        for block in blocks if self._crowded else (blocks[0], blocks[-1])[: len(blocks)]:
            self._reserved[name := f"rows-{len(self._reserved)}"] = block
            html += f'<div class="reserved" id="{name}" style="height:{block.height:.1f}pt"></div>'
        self._inserted[name] = [] if self._crowded else blocks[1:-1]
        return html

    def _inserted_before(self, places: Mapping[str, Sequence[float]]) -> list[Pageful]:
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

    def draw(self, pdf: bytes, anchors: Anchors, margins: Margins) -> bytes:
        if not self._reserved:
            return pdf
        writer = PdfWriter(clone_from=BytesIO(pdf), keep_initial_header=True)
        tree: DictionaryObject = writer.root_object["/Pages"]  # type: ignore[assignment]
        resources = writer._add_object(own := DictionaryObject())
        total = len(anchors) + sum(len(self._inserted_before(places)) for places in anchors)
        # Listed here, because pypdf walks through all the pages for each that it inserts.
        pages = ArrayObject()
        for page, places in zip(writer.pages, anchors, strict=True):
            size = (float(page.mediabox.width), float(page.mediabox.height))
            spots = {
                name: (0.75 * at[0], size[1] - 0.75 * at[1]) for name, at in places.items() if name in self._reserved
            }
            for block in self._inserted_before(places):
                corner = next(iter(spots.values()))
                around = self._margins(margins, size, corner, f"Page {len(pages) + 1} of {total}")
                contents = ArrayObject([writer._add_object(_stream(around + _placed(block, corner)))])
                parts = {"Parent": page.raw_get("/Parent"), "MediaBox": page["/MediaBox"], "Contents": contents}
                pages.append(writer._add_object(_entries(Type=NameObject("/Page"), Resources=resources, **parts)))
            if spots:
                drawn = "".join(_placed(self._reserved[name], corner) for name, corner in spots.items())
                _overlay(writer, page, drawn, resources)
            pages.append(page.indirect_reference)
        own.update(_entries(Font=self._pen.fonts().clone(writer)))
        tree.update(_entries(Kids=pages, Count=NumberObject(len(pages))))
        writer.write(joined := BytesIO())
        return joined.getvalue()

    def _margins(self, margins: Margins, size: tuple[float, float], corner: tuple[float, float], page: str) -> str:
        (width, height), (left, top) = size, corner
        drawn = ""
        if margins.draft:
            mark = self._pen.text(-lettering.width("DRAFT", 100, lettering.BOLD) / 2, -35, "DRAFT", 100, lettering.BOLD)
            # Turned by 24 degrees about the middle of the page.
            drawn = f"q .914 .407 -.407 .914 {width / 2:.1f} {height / 2:.1f} cm {colour('#f6dedc')} rg {mark}Q\n"
        drawn += f"{colour(GREY)} rg\n"
        above, below = (height + top) / 2 - 2.6, (height - top - 2 * MM) / 2 - 2.6
        for y, first, last in ((above, margins.left, margins.right), (below, margins.standing, page)):
            for x, words in ((left, first), (width - left - lettering.width(last, SIZE), last)):
                letters = (one if drawable(one) else "?" for one in _composed(" ".join(words.split())))
                drawn += self._pen.text(x, y, "".join(letters), SIZE)
        return drawn


def _placed(block: Pageful, corner: tuple[float, float]) -> str:
    return f"q 1 0 0 1 {corner[0]:.2f} {corner[1]:.2f} cm\n{zlib.decompress(block.operators).decode()}Q\n"


def _entries(**entries: PdfObject) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{name}"): value for name, value in entries.items()})


def _stream(operators: str) -> StreamObject:
    made = StreamObject()
    made.set_data(operators.encode())
    return made.flate_encode()


def _overlay(writer: PdfWriter, page: DictionaryObject, operators: str, own_resources: PdfObject) -> None:
    """As a form, because pypdf's own merging parses every operator of the page."""
    form = _stream(operators)
    form.update(_entries(Subtype=NameObject("/Form"), BBox=page["/MediaBox"], Resources=own_resources))
    # WeasyPrint's pages share one dictionary of resources.
    resources = DictionaryObject(page["/Resources"].get_object())  # type: ignore[call-overload]
    forms = DictionaryObject(resources.get("/XObject", DictionaryObject()).get_object())
    forms.update(_entries(Rows=writer._add_object(form)))
    resources.update(_entries(XObject=forms))
    before, after = (writer._add_object(_stream(one)) for one in ("q\n", "\nQ /Rows Do\n"))
    page.update(_entries(Resources=resources, Contents=ArrayObject([before, page.raw_get("/Contents"), after])))
