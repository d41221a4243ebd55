"""Turns the product's own SVG into PDF operators, for drawings of so many sheets that WeasyPrint would take minutes.

It reads only what those drawings hold: shifted groups, paths, ellipses and single lines of text.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element

from fontTools.pens.basePen import BasePen
from fontTools.svgLib.path import parse_path

from assessments.reports import lettering
from assessments.reports.pen import Pen, drawable

POINTS_PER_PIXEL = 0.75
_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
Point = tuple[float, float]


class _Outline(BasePen):
    """In PDF, y points up."""

    def __init__(self) -> None:
        super().__init__()
        self.operators = ""

    def _add(self, operator: str, *points: Point) -> None:
        self.operators += "".join(f"{x:.1f} {-y:.1f} " for x, y in points) + f"{operator} "

    def _moveTo(self, point: Point) -> None:
        self._add("m", point)

    def _lineTo(self, point: Point) -> None:
        self._add("l", point)

    def _curveToOne(self, *points: Point) -> None:
        self._add("c", *points)

    def _closePath(self) -> None:
        self._add("h")


@lru_cache(maxsize=1024)
def _outline(path: str) -> str:
    parse_path(path, outline := _Outline())
    return outline.operators


@lru_cache(maxsize=64)
def _colour(code: str, opacity: str = "1") -> str:
    """As it looks on white paper."""
    digits = "".join(digit * 2 for digit in code[1:]) if len(code) == 4 else code[1:]
    return " ".join(f"{1 - float(opacity) * (1 - part / 255):.3f}" for part in bytes.fromhex(digits))


def _shape(path: str, element: Element) -> str:
    fill, stroke = element.get("fill", "none"), element.get("stroke")
    style = "" if fill == "none" else f"{_colour(fill)} rg "
    if not stroke:
        return f"{style}{_outline(path)}f\n"
    style += f"{_colour(stroke, element.get('stroke-opacity', '1'))} RG {element.get('stroke-width', '1')} w "
    return f"{style}[{element.get('stroke-dasharray', '')}] 0 d {_outline(path)}{'S' if fill == 'none' else 'B'}\n"


def _words(element: Element) -> str:
    return unicodedata.normalize("NFC", element.text or "")


def _text(element: Element, svg: Element, pen: Pen) -> str:
    size, fill = (element.get(name) or svg.attrib[name] for name in ("font-size", "fill"))
    words, font = _words(element), lettering.BOLD if element.get("font-weight") else lettering.REGULAR
    indent = lettering.width(words, float(size), font) * _ANCHORS[element.attrib["text-anchor"]]
    x, y = float(element.attrib["x"]) - indent, -float(element.attrib["y"])
    return f"{_colour(fill)} rg {pen.text(x, y, words, float(size), font)}" if words else ""


def _inside(group: Element, svg: Element, pen: Pen) -> Iterator[str]:
    for element in group:
        match element.tag.rpartition("}")[2]:
            case "g":
                x, y = map(float, re.findall(r"-?[\d.]+", element.get("transform", "0 0")))
                yield from (f"q 1 0 0 1 {x:.1f} {-y:.1f} cm\n", *_inside(element, svg, pen), "Q\n")
            case "path":
                yield _shape(element.attrib["d"], element)
            case "ellipse":
                x, y, across, down = (float(element.attrib[name]) for name in ("cx", "cy", "rx", "ry"))
                halves = "".join(f"A{across} {down} 0 0 1 {end} {y}" for end in (x + across, x - across))
                yield _shape(f"M{x - across} {y}{halves}Z", element)
            case "text":
                yield _text(element, svg, pen)
            case "title":
                pass
            case unknown:
                raise ValueError(f"A sheet cannot hold an SVG {unknown}.")


def is_drawable(svg: Element) -> bool:
    return drawable("".join(map(_words, svg.iterfind(".//{*}text"))))


def size_of(svg: Element) -> Point:
    """In points."""
    return float(svg.attrib["width"]) * POINTS_PER_PIXEL, float(svg.attrib["height"]) * POINTS_PER_PIXEL


def operators_of(svg: Element, pen: Pen, indent: float) -> str:
    """Drawn downwards from the origin."""
    left, top, across, _ = map(float, svg.attrib["viewBox"].split())
    scale = size_of(svg)[0] / across
    placing = f"q 1 j {scale:.5f} 0 0 {scale:.5f} {indent - left * scale:.2f} {top * scale:.2f} cm\n"
    return "".join((placing, *_inside(svg, svg, pen), "Q\n"))
