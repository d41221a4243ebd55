"""Text in drawings: measured with the shipped fonts, wrapped, and made safe for SVG. Plain Python."""

import re
import unicodedata
from functools import cache, lru_cache
from html import escape
from pathlib import Path

from fontTools.ttLib import TTFont

FAMILY = "IBM Plex Sans, DejaVu Sans, sans-serif"
REGULAR, BOLD = "IBMPlexSans-Regular.ttf", "IBMPlexSans-SemiBold.ttf"
FALLBACK = "DejaVuSans.ttf"
# In em. What no shipped font has is drawn by some font of the system: ideographs are 1 wide, emoji up to 1.3.
_UNKNOWN_WIDTH = 1.3
# Kerning is not measured, and a few pairs widen.
_SLACK = 1.02
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DIRECTIONS = re.compile("[\u202b\u202d\u202e\u2067]")
# Imported names such as LossOfSystem1_PowerSupply have no spaces, but do have places where a break reads well.
_JOINTS = re.compile(r"(?<=[-_/.,;:])|(?<=[a-z0-9])(?=[A-Z])")


def with_directions_shown(text: str) -> str:
    """An unseen mark could print 1e-3 as 3-e1, so it is printed itself."""
    return _DIRECTIONS.sub(lambda found: f"[U+{ord(found[0]):04X}]", text)


def font_file(name: str) -> Path:
    root = Path(__file__).resolve().parents[2]
    # A wheel keeps the static files inside `config`.
    static = root / "config" / "static" if (root / "config" / "static").is_dir() else root / "static"
    return static / "vendor" / "fonts" / name


@cache
def _advances(name: str) -> dict[str, float]:
    with TTFont(font_file(name), lazy=True) as font:
        metrics, em = font["hmtx"], font["head"].unitsPerEm
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def shipped(letter: str) -> bool:
    return letter in _advances(REGULAR) or letter in _advances(FALLBACK)


def _advance(letter: str, font: str) -> float:
    if letter in _advances(font):
        return _advances(font)[letter]
    return 0.0 if unicodedata.combining(letter) else _advances(FALLBACK).get(letter, _UNKNOWN_WIDTH)


@lru_cache(maxsize=65536)
def width(text: str, size: float, font: str = REGULAR) -> float:
    return sum(_advance(letter, font) for letter in text) * size * _SLACK


def _fitting(text: str, size: float, room: float, font: str) -> int:
    """How many of the first letters fit."""
    used = 0.0
    for count, letter in enumerate(text):
        used += _advance(letter, font) * size * _SLACK
        if used > room:
            return count
    return len(text)


def shorten(text: str, size: float, room: float, font: str = REGULAR) -> str:
    """One line, ending in an ellipsis where it was cut."""
    text = " ".join(text.split())
    if _fitting(text, size, room, font) == len(text):
        return text
    return text[: _fitting(text, size, room - width("…", size, font), font)].rstrip() + "…"


def _pieces(word: str, size: float, room: float) -> list[str]:
    if width(word, size) <= room:
        return [word]
    pieces = []
    for part in _JOINTS.split(word):
        while part:
            count = max(1, _fitting(part, size, room, REGULAR))
            pieces.append(part[:count])
            part = part[count:]
    return pieces


@lru_cache(maxsize=32768)
def wrap(text: str, size: float, room: float, most_lines: int | None = None) -> tuple[str, ...]:
    """Lines no wider than `room`; the last ends in an ellipsis if there would be more than `most_lines`."""
    lines: list[str] = []
    used = 0.0
    for word in _NOT_XML.sub(" ", text).split():
        for index, piece in enumerate(_pieces(word, size, room)):
            space = "" if index else " "
            more = width(space, size) + width(piece, size)
            if lines and used + more <= room:
                lines[-1] += space + piece
                used += more
            else:
                lines.append(piece)
                used = width(piece, size)
    if most_lines is not None and len(lines) > most_lines:
        lines[most_lines - 1 :] = [shorten(lines[most_lines - 1] + "…", size, room)]
    return tuple(lines)


def plain(text: str) -> str:
    """For an SVG element or a quoted attribute: markup stays text, and what XML forbids is dropped."""
    return escape(with_directions_shown(_NOT_XML.sub(" ", text)))
