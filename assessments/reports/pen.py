"""Writes text, rules and fills as PDF operators. ReportLab embeds the fonts; its own text objects are far slower."""

import unicodedata
from functools import cache
from io import BytesIO
from itertools import groupby

from pypdf import PdfReader
from pypdf.generic import PdfObject
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from assessments.reports.lettering import BOLD, FALLBACK, REGULAR, font_file


@cache
def _font(name: str) -> TTFont:
    pdfmetrics.registerFont(font := TTFont(name, font_file(name)))
    return font


@cache
def _has(font: str, letter: str) -> bool:
    return ord(letter) in _font(font).face.charToGlyph


@cache
def _draws(letter: str) -> bool:
    known = (_has(REGULAR, letter) and _has(BOLD, letter)) or _has(FALLBACK, letter) or letter.isspace()
    return known and unicodedata.bidirectional(letter) not in ("R", "AL", "AN", "NSM", "RLE", "LRO", "RLO", "RLI")


def drawable(text: str) -> bool:
    """Not so a script that needs shaping, or a font of the system."""
    return all(map(_draws, set(text)))


@cache
def colour(code: str) -> str:
    """The operands for #rrggbb."""
    return " ".join(f"{part / 255:.3f}" for part in bytes.fromhex(code[1:]))


def fill(x: float, y: float, width: float, height: float, code: str) -> str:
    return f"{colour(code)} rg {x:.2f} {y:.2f} {width:.2f} {height:.2f} re f\n"


class Pen:
    """One for each PDF, since a font's subsets are numbered as their letters are first used."""

    def __init__(self) -> None:
        self._pdf = BytesIO()
        self._canvas = Canvas(self._pdf, initialFontName=_font(REGULAR).fontName, invariant=True)
        # By font and letter: the subset's name, and the letter's code in it.
        self._subsets: dict[str, dict[str, str]] = {REGULAR: {}, BOLD: {}}
        self._codes: dict[str, dict[int, str]] = {REGULAR: {}, BOLD: {}}

    def _learn(self, letter: str, font: str) -> None:
        source, document = _font(font if _has(font, letter) else FALLBACK), self._canvas._doc
        ((subset, code),) = source.splitString(letter, document)
        self._subsets[font][letter] = source.getSubsetInternalName(subset, document)
        self._codes[font][ord(letter)] = code.hex()

    def text(self, x: float, y: float, line: str, size: float, font: str = REGULAR) -> str:
        """In the current fill colour. The line must be `drawable`."""
        subsets, codes = self._subsets[font], self._codes[font]
        try:
            names = set(map(subsets.__getitem__, line))
        except KeyError:
            for letter in line:
                self._learn(letter, font)
            return self.text(x, y, line, size, font)
        runs = [(names.pop(), line)] if len(names) == 1 else groupby(line, subsets.__getitem__)
        shown = "".join(f"{name} {size} Tf<{''.join(run).translate(codes)}>Tj" for name, run in runs)
        return f"BT {x:.1f} {y:.1f} Td{shown} ET\n"

    def fonts(self) -> PdfObject:
        """The /Font resources of all that was written. Nothing more can be written afterwards."""
        self._canvas.showPage()
        self._canvas.save()
        return PdfReader(self._pdf).pages[0]["/Resources"]["/Font"]  # type: ignore[index]
