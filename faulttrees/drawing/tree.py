"""Draws places as a fault tree: the top event above, each gate's inputs in a row under it."""

from assessments.reports.lettering import wrap
from faulttrees.drawing import svg, symbols, tidy
from faulttrees.drawing.svg import LINE, SMALL_LINE, SMALL_SIZE, STRIP, quiet, shape, text, wire
from faulttrees.drawing.unfolding import Place, State, levels, places_of

BOX_WIDTH = 130
PITCH = BOX_WIDTH + 12
_HALF = BOX_WIDTH // 2
# From the box to its symbol, and from the wire that joins a gate's inputs down to their boxes.
_STEM, _DROP = 14, 9
_CLEARANCE = 3


def _captions(place: Place) -> tuple[str, ...]:
    """The lines under the symbol."""
    node = place.node
    match place.state:
        case State.EVENT:
            return (*node.data, *svg.sharing(node))
        case State.FOLDED:
            return (f"+ {len(node.inputs)} input{'s' * (len(node.inputs) != 1)}",)
        case State.OPEN:
            return () if place.children else ("no inputs yet",)
    return (place.leads_to or f"see {node.key}",)


def arrange(root: Place) -> tuple[float, float]:
    """A place's position and size are those of its box; its symbol and captions hang under it."""
    centres = tidy.centres(root, PITCH)
    top = bottom = 0.0
    for level in levels(root):
        lines = max(2, *(len(svg.description_lines(place, BOX_WIDTH)) for place in level))
        height = lines * LINE + 6 + STRIP
        for place in level:
            place.x, place.y, place.width, place.height = centres[place], top, BOX_WIDTH, height
        captions = max(1, *(len(_captions(place)) for place in level))
        bottom = top + height + _STEM + symbols.HEIGHT + captions * SMALL_LINE + 3
        top = bottom + _CLEARANCE + _DROP
    return max(centres.values()) + BOX_WIDTH, bottom


def _box(place: Place) -> str:
    room = place.height - STRIP
    return (
        shape(f"M0 0H{BOX_WIDTH}V{place.height:g}H0Z", "box")
        + svg.strip(place, f"M1 {room:g}H{BOX_WIDTH - 1}v{STRIP - 1}H1Z")
        + svg.description(svg.description_lines(place, BOX_WIDTH), _HALF, 0, room)
        + svg.key_and_figure(place, 0, BOX_WIDTH, place.height - 4.5)
    )


def _marks(place: Place) -> str:
    """Beside the symbol: how often an event is repeated, or where else a gate is an input."""
    node = place.node
    notes = wrap(node.note, SMALL_SIZE, _HALF - 20, 3)
    marks = "".join(quiet(-23, 8 + row * SMALL_LINE, line, _HALF - 20, "end") for row, line in enumerate(notes))
    if place.state is State.EVENT and node.uses > 1:
        marks += text(22, 7, f"×{node.uses}", "start", "repeated")
    if place.state in (State.OPEN, State.FOLDED) and (users := (*place.comes_from, *node.used_in)):
        more = f"+{len(users) - 1}" if len(users) > 1 else ""
        marks += symbols.TRANSFER_OUT + quiet(45, 19, users[0], 48, role="back") + quiet(45, 31, more, 48)
    return marks


def _symbol(place: Place) -> str:
    drawn = symbols.TRANSFER_IN if place.state in (State.AGAIN, State.TRANSFER) else symbols.symbol(place.node)
    role = "" if place.state in (State.EVENT, State.OPEN) else "follow"
    captions = "".join(
        quiet(0, symbols.HEIGHT + (row + 1) * SMALL_LINE, line, BOX_WIDTH, role=role)
        for row, line in enumerate(_captions(place))
    )
    hung = wire(f"M0 {-_STEM}V0") + drawn + _marks(place) + captions
    return f'<g transform="translate({_HALF} {place.height + _STEM:g})">{hung}</g>'


def _foot(gate: Place) -> str:
    return f"M{gate.x + _HALF:.1f} {gate.y + gate.height + _STEM + symbols.HEIGHT:g}"


def _wires(gate: Place) -> str:
    first, last = gate.children[0], gate.children[-1]
    level = first.y - _DROP
    drops = "".join(f"M{child.x + _HALF:.1f} {level:g}v{_DROP}" for child in gate.children)
    return f"{_foot(gate)}V{level:g}M{first.x + _HALF:.1f} {level:g}H{last.x + _HALF:.1f}{drops}"


def _route(place: Place) -> str:
    """The way from its gate to this one input, for a page to light up."""
    return (
        f' data-route="{_foot(place.parent)}V{place.y - _DROP:g}H{place.x + _HALF:.1f}v{_DROP}"' if place.parent else ""
    )


def draw(root: Place) -> str:
    places = places_of(root)
    wires = "".join(wire(_wires(place)) for place in places if place.children)
    boxes = "".join(svg.group(place, _box(place) + _symbol(place), _route(place)) for place in places)
    return f'<g class="wires">{wires}</g>{boxes}'


TREE = svg.Style(arrange, draw)
