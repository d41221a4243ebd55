"""Plots as SVG, for pages and PDF alike. Plain Python; all text is escaped.

WeasyPrint reads only presentation attributes. Text and axes are `currentColor`, and the other colours stand out from
both a light and a dark page.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from assessments.documents.core.words import Svg as Svg
from assessments.reports.lettering import FAMILY, plain, shorten, width
from assessments.sheets.figures import figure

_COLOURS = ("#3b7dd8", "#c77700", "#1f9d74", "#9a66d6", "#7d8590")
# Lines differ by more than colour.
_DASHES = ("", "7 3", "2 3", "9 3 2 3", "4 4")
_LIMIT_COLOUR = "#dc4a41"
_SIZE = 11
_ROW = 22
_NARROWEST_TOOTH = 12


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[float, float]]
    dots: bool = False


@dataclass(frozen=True)
class Mark:
    """A labelled line across a plot, such as the objective."""

    value: float
    label: str
    # Otherwise it only helps to read the plot, as a percentile does.
    is_limit: bool = True


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    # Written at the bar's end; the value itself if empty.
    text: str = ""
    href: str = ""


@dataclass(frozen=True)
class Dot:
    label: str
    value: float | None
    limit: float | None
    # Written at the end of its line.
    text: str
    # "good" or "bad". With any other it is hollow.
    tone: str = ""


class _Axis:
    """Maps values to a span of the drawing, between round numbers."""

    def __init__(self, values: Sequence[float], log: bool, *, tight: bool = False) -> None:
        self.log = log
        self.start, self.end = 0.0, 1.0
        low, high = min(values), max(values)
        if log:
            first, last = math.floor(math.log10(low) + 1e-9), math.ceil(math.log10(high) - 1e-9)
            last = max(last, first + 1)
            self.low, self.high = float(first), float(last)
            self.ticks = [float(f"1e{power}") for power in range(first, last + 1, math.ceil((last - first) / 8))]
            return
        if not tight or low == high:
            low, high = min(low, 0.0), max(high, 0.0)
        if high - low < 1e-300:
            high = low + 1
        decade = 10.0 ** math.floor(math.log10((high - low) / 6))
        step = next(decade * factor for factor in (1, 2, 5, 10, 20) if (high - low) / (decade * factor) <= 6)
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        self.low, self.high = first * step, max(last, first + 1) * step
        self.ticks = [count * step for count in range(first, last + 1)]

    def __call__(self, value: float) -> float:
        share = ((math.log10(value) if self.log else value) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)


def _drawable(value: float, log: bool) -> bool:
    return math.isfinite(value) and (value > 1e-300 or not log)


def _text(x: float, y: float, text: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="currentColor">{plain(text)}</text>'


def _rule(x1: float, y1: float, x2: float, y2: float, opacity: float) -> str:
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="currentColor" stroke-opacity="{opacity}"/>'


def _limit_line(x1: float, y1: float, x2: float, y2: float) -> str:
    path = f"M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}"
    return f'<path d="{path}" stroke="{_LIMIT_COLOUR}" stroke-width="1.3" stroke-dasharray="6 4"/>'


def _svg(title: str, plot_width: float, height: float, parts: Sequence[str], role: str = "img") -> Svg:
    return Svg(
        f'<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="{role}" aria-label="{plain(title)}" '
        f'width="{plot_width:g}" height="{height:g}" viewBox="0 0 {plot_width:g} {height:g}" '
        f'font-family="{FAMILY}" font-size="{_SIZE}">{"".join(parts)}</svg>'
    )


def _nothing(title: str, plot_width: float) -> Svg:
    return _svg(title, plot_width, 30, [_text(0, 18, "There are no values to plot.")])


def _frame(x: _Axis, y: _Axis, x_label: str, y_label: str, plot_width: float, height: float) -> list[str]:
    """Places the axes, and draws their grid and labels."""
    x.start = max(width(figure(tick, 6), _SIZE) for tick in y.ticks) + 12
    x.end = plot_width - max(12, width(figure(x.ticks[-1], 6), _SIZE) / 2 + 2)
    y.start, y.end = height - 40, 32
    parts = [_text(0, 12, y_label), _text((x.start + x.end) / 2, height - 5, x_label, "middle")]
    for tick in y.ticks:
        parts += [
            _rule(x.start, y(tick), x.end, y(tick), 0.12),
            _text(x.start - 7, y(tick) + 4, figure(tick, 6), "end"),
        ]
    for tick in x.ticks:
        parts += [_rule(x(tick), y.start, x(tick), y.start + 4, 0.6)]
        parts += [_text(x(tick), y.start + 17, figure(tick, 6), "middle")]
    return [*parts, _rule(x.start, y.start, x.end, y.start, 0.6)]


def _thinned(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The first, lowest, highest and last point in each half pixel, so that no peak of a sawtooth is lost."""
    columns: dict[int, list[int]] = {}
    for index, (x, _) in enumerate(points):
        columns.setdefault(int(2 * x), []).append(index)
    kept = set()
    for column in columns.values():
        by_height = sorted(column, key=lambda index: points[index][1])
        kept |= {column[0], by_height[0], by_height[-1], column[-1]}
    return [points[index] for index in sorted(kept)]


def _is_dense(points: list[tuple[float, float]]) -> bool:
    """Teeth so close that they make a band, which would hide the lines and words that cross it."""
    rising = [b > a for (_, a), (_, b) in pairwise(points) if abs(b - a) > 0.05]
    peaks = sum(before and not after for before, after in pairwise(rising))
    return peaks > 3 and abs(points[-1][0] - points[0][0]) / peaks < _NARROWEST_TOOTH


def _stroke(index: int, pale: bool) -> str:
    dashes = _DASHES[index % len(_DASHES)]
    pattern = (f' stroke-dasharray="{dashes}"' if dashes else "") + ' stroke-opacity=".3"' * pale
    return f'fill="none" stroke="{_COLOURS[index % len(_COLOURS)]}" stroke-width="1.6" stroke-linejoin="round"{pattern}'


def _legend(labels: Sequence[str], dense: Sequence[bool], top: float, plot_width: float) -> tuple[list[str], float]:
    """The legend's parts, and where it ends."""
    parts, x, y = [], 0.0, top + 14
    for index, (label, pale) in enumerate(zip(labels, dense, strict=True)):
        label = shorten(label + " (teeth too close to tell apart)" * pale, _SIZE, plot_width - 30)
        if x and x + 28 + width(label, _SIZE) > plot_width:
            x, y = 0, y + 17
        sample = f"M{x:.1f} {y}" + "l2-8v8" * 11 if pale else f"M{x:.1f} {y - 4}h22"
        parts += [f'<path d="{sample}" {_stroke(index, pale)}/>', _text(x + 28, y, label)]
        x += width(label, _SIZE) + 46
    return parts, y + 6


def line_plot(
    series: Sequence[Series],
    *,
    title: str,
    x_label: str,
    y_label: str,
    log_x: bool = False,
    log_y: bool = False,
    limit: Mark | None = None,
    plot_width: int = 640,
    height: int = 280,
) -> Svg:
    """`title` is for screen readers. A logarithmic axis leaves out points at zero."""
    lines = [[(a, b) for a, b in one.points if _drawable(a, log_x) and _drawable(b, log_y)] for one in series]
    if not any(lines):
        return _nothing(title, plot_width)
    limits = [limit] if limit and _drawable(limit.value, log_y) else []
    x = _Axis([a for line in lines for a, _ in line], log_x, tight=True)
    y = _Axis([b for line in lines for _, b in line] + [mark.value for mark in limits], log_y)
    parts = _frame(x, y, x_label, y_label, plot_width, height)
    thinned = [_thinned([(x(a), y(b)) for a, b in line]) for line in lines]
    dense = list(map(_is_dense, thinned))
    for index, (one, placed) in enumerate(zip(series, thinned, strict=True)):
        if placed:
            points = " ".join(f"{a:.1f},{b:.1f}" for a, b in placed)
            parts.append(f'<polyline points="{points}" {_stroke(index, dense[index])}/>')
        if one.dots or len(placed) == 1:
            colour = _COLOURS[index % len(_COLOURS)]
            parts += [f'<circle cx="{a:.1f}" cy="{b:.1f}" r="2.6" fill="{colour}"/>' for a, b in placed]
    for mark in limits:
        parts.append(_limit_line(x.start, y(mark.value), x.end, y(mark.value)))
        parts.append(_text(x.end, y(mark.value) - 5, mark.label, "end"))
    labels = [one.label for one in series]
    legend, bottom = _legend(labels, dense, height, plot_width) if len(series) > 1 else ([], height)
    return _svg(title, plot_width, bottom, parts + legend)


def bar_plot(bars: Sequence[Bar], *, title: str, x_label: str = "", plot_width: int = 640) -> Svg:
    """Horizontal bars from zero, in the order given. A value that is negative or infinite gets only its text."""
    if not bars:
        return _nothing(title, plot_width)
    texts = [bar.text or (figure(bar.value) if math.isfinite(bar.value) else str(bar.value)) for bar in bars]
    labels = [shorten(bar.label, _SIZE, 0.45 * plot_width) for bar in bars]
    lengths = [bar.value if _drawable(bar.value, log=True) else 0.0 for bar in bars]
    left = max(width(label, _SIZE) for label in labels) + 10
    room = max(20.0, plot_width - left - max(width(text, _SIZE) for text in texts) - 8)
    parts = []
    for index, (bar, label, text, length) in enumerate(zip(bars, labels, texts, lengths, strict=True)):
        top, span = index * _ROW, length / (max(lengths) or 1) * room
        row = (
            f"<title>{plain(bar.label)}: {plain(text)}</title>{_text(0, top + 15, label)}"
            f'<rect x="{left:.1f}" y="{top + 4}" width="{span:.1f}" height="14" fill="{_COLOURS[0]}"/>'
            f"{_text(left + span + 6, top + 15, text)}"
        )
        # WeasyPrint takes an SVG link for text, and would drop the bar inside one.
        cover = f'<rect y="{top}" width="{plot_width}" height="{_ROW}" fill="#000" fill-opacity="0"/>'
        link = f'<a href="{plain(bar.href)}" aria-label="{plain(bar.label)}">{cover}</a>' if bar.href else ""
        parts.append(f"<g>{row}{link}</g>")
    bottom = len(bars) * _ROW
    parts += [_rule(left, 0, left, bottom, 0.6), _text(left, bottom + 15, x_label)]
    return _svg(title, plot_width, bottom + (20 if x_label else 0), parts, role="group")


def dot_plot(groups: Mapping[str, Sequence[Dot]], *, title: str, x_label: str, plot_width: int = 860) -> Svg:
    """A line for each dot, under its group's heading, on one log scale. A value of zero gets only its text."""
    dots = [dot for some in groups.values() for dot in some]
    if not (values := [one for dot in dots for one in (dot.value, dot.limit) if one and _drawable(one, log=True)]):
        return _nothing(title, plot_width)
    x, room = _Axis([min(values) / 1.2, max(values) * 1.2], log=True), 0.28 * plot_width
    x.start = min(max(width(dot.label, _SIZE) for dot in dots), room) + 28
    x.end = plot_width - min(max(width(dot.text, _SIZE) for dot in dots), room) - 20
    parts, top = [], 0
    for heading, some in groups.items():
        parts.append(f'<g font-weight="600">{_text(0, top + 15, shorten(heading, _SIZE, 0.9 * plot_width))}</g>')
        top += _ROW
        parts += [_rule(x(tick), top, x(tick), top + _ROW * len(some), 0.15) for tick in x.ticks]
        for dot in some:
            middle = top + _ROW / 2
            parts += [
                _text(12, middle + 4, shorten(dot.label, _SIZE, room)),
                _rule(x.start, middle, x.end, middle, 0.1),
            ]
            if dot.limit and _drawable(dot.limit, log=True):
                parts.append(_limit_line(x(dot.limit), top, x(dot.limit), top + _ROW))
            if dot.value and _drawable(dot.value, log=True):
                ink = {"good": _COLOURS[2], "bad": _LIMIT_COLOUR}.get(dot.tone)
                look = f'fill="{ink or "none"}" stroke="{ink or _COLOURS[1]}" stroke-width="1.6"'
                parts.append(f'<circle cx="{x(dot.value):.1f}" cy="{middle:g}" r="4.5" {look}/>')
            parts.append(_text(x.end + 16, middle + 4, shorten(dot.text, _SIZE, room)))
            top += _ROW
    parts += [_text(x(tick), top + 14, figure(tick), "middle") for tick in x.ticks]
    return _svg(title, plot_width, top + 36, [*parts, _text((x.start + x.end) / 2, top + 31, x_label, "middle")])


def histogram(
    edges: Sequence[float],
    counts: Sequence[float],
    *,
    title: str,
    x_label: str,
    y_label: str = "Samples",
    log_x: bool = False,
    marks: Sequence[Mark] = (),
    plot_width: int = 640,
    height: int = 280,
) -> Svg:
    """`edges` has one entry more than `counts`. Each mark, such as a percentile, is an upright line."""
    bins = [
        (low, high, count)
        for (low, high), count in zip(pairwise(edges), counts, strict=True)
        if _drawable(low, log_x) and _drawable(high, log_x)
    ]
    if not bins:
        return _nothing(title, plot_width)
    marks = [mark for mark in marks if _drawable(mark.value, log_x)]
    x = _Axis([bins[0][0], bins[-1][1], *(mark.value for mark in marks)], log_x, tight=True)
    y = _Axis([count * 1.25 for _, _, count in bins], log=False)
    parts = _frame(x, y, x_label, y_label, plot_width, height)
    for low, high, count in bins:
        span = max(0.8, x(high) - x(low) - 1)
        place = f'x="{x(low):.1f}" y="{y(count):.1f}" width="{span:.1f}" height="{y.start - y(count):.1f}"'
        parts.append(f'<rect {place} fill="{_COLOURS[0]}"/>')
    # Each line starts lower than the one to its left, and so crosses no label.
    for index, mark in enumerate(sorted(marks, key=lambda mark: mark.value)):
        at, top = x(mark.value), y.end - 12 + 13 * (index % 4)
        fits = at + 5 + width(mark.label, _SIZE) < plot_width
        parts.append(_limit_line(at, y.start, at, top) if mark.is_limit else _rule(at, y.start, at, top, 0.7))
        label_x, anchor = (at + 5, "start") if fits else (at - 5, "end")
        parts.append(_text(label_x, top + 9, mark.label, anchor))
    return _svg(title, plot_width, height, parts)
