"""One level of a system model as SVG, for the editor and for paper. All text is escaped."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from assessments.reports.lettering import BOLD, FAMILY, plain, shorten
from faulttrees.drawing.block_layout import columns_of, rows_of
from faulttrees.drawing.svg import MARK_TINTS

WIDTH, HEAD, PORT_PITCH = 150, 32, 15
COLUMN_GAP, ROW_GAP, MARGIN = 90, 26, 40
_LANES = (0, -5, 5, -9, 9)
_TURN = 34
_UNWIRED_IN_A_COLUMN = 8
Point = tuple[float, float]


@dataclass
class Box:
    # Empty for a composite's own port, which is drawn as a box with one nameless port.
    key: str
    name: str
    words: str
    inputs: Sequence[str]
    outputs: Sequence[str]
    # Of its top left corner. None until it is laid out.
    place: Point | None = None
    is_composite: bool = False
    # "failed", "lost" or "wrong", and the word for it.
    state: str = ""
    said: str = ""
    # For the editor.
    marks: Mapping[str, str] = field(default_factory=dict)
    # In a comparison: "added", "removed" or "changed".
    mark: str = ""

    @property
    def height(self) -> float:
        return HEAD + PORT_PITCH * max(len(self.inputs), len(self.outputs), 1) + 3

    def end(self, port: str) -> str:
        return f"{self.name}.{port}" if port else self.name


@dataclass
class Wire:
    key: str
    source: str
    target: str
    feedback: bool = False
    state: str = ""
    marks: Mapping[str, str] = field(default_factory=dict)
    mark: str = ""


class BlockDiagram:
    """A wire with an end that no box has is left out, and listed under `loose`."""

    def __init__(self, boxes: Sequence[Box], wires: Sequence[Wire]) -> None:
        self.boxes = boxes
        self._outputs = {box.end(port): (at, n) for at, box in enumerate(boxes) for n, port in enumerate(box.outputs)}
        self._inputs = {box.end(port): (at, n) for at, box in enumerate(boxes) for n, port in enumerate(box.inputs)}
        self.wires: list[Wire] = []
        self.loose: list[Wire] = []
        for wire in wires:
            (self.wires if wire.source in self._outputs and wire.target in self._inputs else self.loose).append(wire)
        self._pitch = max((box.height for box in boxes), default=0) + ROW_GAP
        self.places = self._laid_out()
        self.left = min((x for x, _ in self.places), default=0) - MARGIN
        self.top = min((y for _, y in self.places), default=0) - MARGIN / 2
        self.width = max((x for x, _ in self.places), default=0) + WIDTH + MARGIN - self.left
        self.height = max((y for _, y in self.places), default=0) + self._pitch - self.top

    def _laid_out(self) -> list[Point]:
        arrows = [(self._outputs[one.source][0], self._inputs[one.target][0]) for one in self.wires if not one.feedback]
        columns = columns_of(len(self.boxes), arrows)
        # Those with no connection yet would all stand in the first column.
        wired = {at for arrow in arrows for at in arrow}
        first = max((columns[at] + 1 for at in wired), default=0)
        for number, at in enumerate(at for at in range(len(columns)) if at not in wired):
            columns[at] = first + number // _UNWIRED_IN_A_COLUMN
        places = []
        taken = [box.place for box in self.boxes if box.place]
        for box, column, row in zip(self.boxes, columns, rows_of(columns, arrows), strict=True):
            x, y = box.place or (column * (WIDTH + COLUMN_GAP), row * self._pitch)
            # Among blocks that were placed by hand, a new one goes where there is room.
            if taken and not box.place:
                while any(abs(x - a) < WIDTH + 10 and abs(y - b) < self._pitch - 10 for a, b in taken):
                    y += self._pitch
                taken.append((x, y))
            places.append((x, y))
        return places

    def _port(self, at: int, number: int, *, is_output: bool) -> Point:
        x, y = self.places[at]
        return x + WIDTH * is_output, y + HEAD + PORT_PITCH * (number + 0.5)

    def _path(self, wire: Wire, lanes: dict[float, dict[str, None]]) -> str:
        (x1, y1), (x2, y2) = (
            self._port(*self._outputs[wire.source], is_output=True),
            self._port(*self._inputs[wire.target], is_output=False),
        )
        if 0 < x2 - x1 < WIDTH + COLUMN_GAP:
            middle = (x1 + x2) / 2
            return f"M{x1:.0f} {y1:.0f}C{middle:.0f} {y1:.0f} {middle:.0f} {y2:.0f} {x2 - 8:.0f} {y2:.0f}"
        # Any other passes between two rows, beside its source.
        lane = self.places[self._outputs[wire.source][0]][1] - ROW_GAP / 2 + self._pitch * (y2 >= y1)
        lanes[lane][wire.source] = None
        y = lane + _LANES[list(lanes[lane]).index(wire.source) % len(_LANES)]
        a, b, turn = (x1 + COLUMN_GAP, x2 - COLUMN_GAP, -COLUMN_GAP / 2) if x2 > x1 else (x1, x2 - 8, _TURN)
        # One that goes back past other rows swings wide of those that end there.
        swing = turn * (2 if x1 > x2 > self.left + MARGIN and abs(y2 - y) > self._pitch else 1)
        return (
            f"M{x1:.0f} {y1:.0f}C{a + turn:.0f} {y1:.0f} {a + turn:.0f} {y:.0f} {a:.0f} {y:.0f}"
            f"H{b:.0f}C{b - swing:.0f} {y:.0f} {b - swing:.0f} {y2:.0f} {x2 - 8:.0f} {y2:.0f}"
        )

    def _wires(self) -> Iterator[str]:
        lanes: dict[float, dict[str, None]] = defaultdict(dict)
        for wire in self.wires:
            path, (x, y) = self._path(wire, lanes), self._port(*self._inputs[wire.target], is_output=False)
            dashes = ' stroke-dasharray="5 3"' * wire.feedback
            reach = f'<path class="reach" d="{path}" fill="none"/>' * bool(wire.marks)
            if wire.mark:
                reach += f'<path d="{path}" fill="none" stroke="{MARK_TINTS[wire.mark]}" stroke-width="6"/>'
            yield (
                f'<g class="wire {wire.state}"{_attributes(wire.marks)}>'
                f"<title>{plain(wire.source)} → {plain(wire.target)}{', feedback' * wire.feedback}</title>{reach}"
                f'<path d="{path}" fill="none" stroke="currentColor" stroke-opacity=".7"{dashes}/>'
                f'<path d="M{x - 3:.0f} {y:.0f}l-7 -3.5v7z" fill="currentColor"/></g>'
            )

    def _box(self, box: Box, x: float, y: float, fed: set[str]) -> str:
        fill, corner = MARK_TINTS.get(box.mark, "#fff"), 4 if box.key else 20
        frame = f'width="{WIDTH}" height="{box.height:g}" rx="{corner}" fill="{fill}" stroke="currentColor"'
        parts = [f'<rect x="3" y="-3" {frame}/>' * box.is_composite, f'<rect class="frame" {frame}/>']
        name = shorten(box.name, 12, WIDTH - 16, BOLD)
        words = shorten(" · ".join(filter(None, (box.said, box.words))), 10, WIDTH - 16)
        parts.append(_text(WIDTH / 2, 15, name, "middle", ' font-size="12" font-weight="600"'))
        parts.append(_text(WIDTH / 2, 28, words, "middle", ' fill-opacity=".75"'))
        room = (WIDTH - 20) / (2 if box.inputs and box.outputs else 1)
        for side, ports, edge in (("input", box.inputs, 0), ("output", box.outputs, WIDTH)):
            for number, port in enumerate(ports):
                down, is_open = HEAD + PORT_PITCH * (number + 0.5), side == "input" and box.end(port) not in fed
                parts.append(_text(abs(edge - 8), down + 3, shorten(port, 10, room), "end" if edge else "start"))
                parts.append(
                    f'<circle class="{side}{" open" * is_open}" data-port="{plain(box.end(port))}" cx="{edge}" '
                    f'cy="{down:g}" r="3.5" fill="{"#fff" if is_open else "currentColor"}" stroke="currentColor"/>'
                )
        return (
            f'<g class="box {box.state}" transform="translate({x:g} {y:g})" data-x="{x:g}" data-y="{y:g}"'
            f"{_attributes(box.marks)}>{''.join(parts)}</g>"
        )

    def svg(self, title: str, scale: float = 1) -> str:
        fed = {wire.target for wire in self.wires}
        boxes = (self._box(box, x, y, fed) for box, (x, y) in zip(self.boxes, self.places, strict=True))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="system-diagram" role="group" aria-label="{plain(title)}" '
            f'width="{self.width * scale:.0f}" height="{self.height * scale:.0f}" '
            f'viewBox="{self.left:g} {self.top:g} {self.width:g} {self.height:g}" '
            f'font-family="{FAMILY}" font-size="10">'
            f"{''.join(self._wires())}{''.join(boxes)}</svg>"
        )


def _attributes(marks: Mapping[str, str]) -> str:
    return "".join(f' {name}="{plain(value)}"' for name, value in marks.items())


def _text(x: float, y: float, text: str, anchor: str, more: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}" fill="currentColor"{more}>{plain(text)}</text>'
