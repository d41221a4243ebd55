"""The symbols of ARP4761 Figure D2, and the customary ones for k of n, NOT and XOR.

Each hangs from the origin, and is `HEIGHT` high on the centre line, where the wires meet it.
"""

from assessments.reports.lettering import width
from faulttrees.drawing.nodes import Node
from faulttrees.drawing.svg import SMALL_SIZE, shape, text, wire

HEIGHT = 36

_AND = "M-19 36V19A19 19 0 0 1 19 19V36Z"
_OR = "M-20 36C-20 19-14 7 0 0C14 7 20 19 20 36Q0 24-20 36Z"
_XOR = "M-20 32C-20 17-14 6 0 0C14 6 20 17 20 32Q0 20-20 32Z"
_CIRCLE = "M0 0A18 18 0 0 1 0 36A18 18 0 0 1 0 0Z"
_DIAMOND = "M0 0L26 18L0 36L-26 18Z"
_HOUSE = "M0 0L19 14V36H-19V14Z"
_OVAL = "M0 3A28 15 0 0 1 0 33A28 15 0 0 1 0 3Z"
_BUBBLE = "M0-6A3.5 3.5 0 0 1 0 1A3.5 3.5 0 0 1 0-6Z"
_TRIANGLE = "M0 0L20 34H-20Z"

_SYMBOLS = {
    "and": shape(_AND),
    "or": shape(_OR) + wire("M0 30V36"),
    "vote": shape(_OR) + wire("M0 30V36"),
    "xor": shape(_XOR) + wire("M-20 37Q0 25 20 37M0 31V36"),
    "xnor": shape(_XOR) + wire("M-20 37Q0 25 20 37M0 31V36") + shape(_BUBBLE),
    "not": shape("M0 8L21 36H-21Z") + shape("M0 0A4 4 0 0 1 0 8A4 4 0 0 1 0 0Z") + text(0, 33, "not"),
    "priority_and": shape(_AND) + wire("M-19 30H19"),
    "inhibit": shape("M0 0L17 9V27L0 36L-17 27V9Z"),
    "similar": shape("M-20 0H20L0 36Z"),
    "basic": shape(_CIRCLE),
    "markov": shape(_CIRCLE) + text(0, 22, "M"),
    "undeveloped": shape(_DIAMOND),
    "development_error": shape(_DIAMOND) + text(0, 22, "error"),
    "conditional": wire("M0 0V3") + shape(_OVAL),
    "external": shape(_HOUSE),
    "house": shape(_HOUSE),
    "missing": shape(_CIRCLE, more=' stroke-dasharray="3 3"') + text(0, 22, "?"),
}
TRANSFER_IN = shape(_TRIANGLE, "symbol follow")
# On the line from a gate's side.
TRANSFER_OUT = wire("M0-3H39") + shape("M44-11L54 7H34Z", "symbol back")
TRANSFER_OUT_LEFT = wire("M0-3H-39") + shape("M-44-11L-54 7H-34Z", "symbol back")
INHIBIT_HALF_WIDTH = 17
# A second outline marks an event that occurs more than once.
_REPEATED = wire("M0 3A15 15 0 0 1 0 33A15 15 0 0 1 0 3Z")


def symbol(node: Node) -> str:
    drawn = _SYMBOLS[node.symbol]
    if node.symbol == "vote":
        votes = f"{'?' if node.votes is None else node.votes}/{len(node.inputs)}"
        fits = width(votes, SMALL_SIZE) < 25
        return drawn + (text(0, 23, votes) if fits else text(22, 33, votes, "start"))
    if node.symbol == "house":
        return drawn + text(0, 28, "true" if node.occurs else "false")
    if node.uses > 1 and node.symbol in ("basic", "markov"):
        return drawn + _REPEATED
    return drawn
