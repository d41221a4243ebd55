"""The part of a large drawing that a screen gets."""

import re
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from faulttrees.drawing.tree import TREE
from faulttrees.drawing.unfolding import places_of, unfold
from faulttrees.drawing.window import Area, Stood, Window
from tests.faulttrees.drawing.test_drawings import STYLES, gate, lookup_of, overlap, trees

shares = st.floats(0, 1)
# What hangs under a box, which the page's margin is to cover.
MARGIN = 200


def arranged(lookup, style=TREE):
    root = unfold("G-0", lookup)
    size = style.arrange(root)
    return places_of(root), size


def line_of(place):
    return [Stood(place.id, place.x, place.y), *(line_of(place.parent) if place.parent else ())]


def points_of(path):
    """The corners of a path of straight lines, each with whether a line leads to it."""
    x = y = 0.0
    for command, numbers in re.findall(r"([MmHVhv])([-\d. ]+)", path):
        given = [float(one) for one in numbers.split()]
        if command in "Mm":
            x, y = given if command == "M" else (x + given[0], y + given[1])
        else:
            x, y = {"H": (given[0], y), "V": (x, given[0]), "h": (x + given[0], y), "v": (x, y + given[0])}[command]
        yield x, y, command not in "Mm"


def wires_through(elements, view):
    found = set()
    for path in etree.fromstring(f"<g>{elements}</g>").xpath("*[@class='wires']/*[@class='wire']/@d"):
        points = list(points_of(path))
        for (x1, y1, _), (x2, y2, is_line) in pairwise(points):
            if is_line and overlap((min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)), view):
                found.add((x1, y1, x2, y2))
    return found


@STYLES
@settings(max_examples=60)
@given(trees(), shares, shares)
def test_in_view_a_part_has_every_box_and_wire_of_the_whole(style, lookup, across, down):
    places, (width, height) = arranged(lookup, style)
    root, area = places[0], Area(across * width - 50, down * height - 50, 100, 100)
    view = (area.left, area.top, area.left + 100, area.top + 100)
    part = Window(area, MARGIN, line_of(root)).part(places).places
    assert {one for one in places if overlap((one.x, one.y, one.x + one.width, one.y + one.height), view)} <= set(part)
    assert wires_through(style.draw(root, part), view) == wires_through(style.draw(root), view)
    assert all(one.parent in part for one in part if one.parent)


def lanes(count, **inputs):
    names = [f"L{number}" for number in range(count)]
    each = (gate(name, "or", *inputs.get(name, (f"{name}.{n}" for n in range(10)))) for name in names)
    return lookup_of(gate("G-0", "or", *names), *each)


def by_key(places):
    return {place.node.key: place for place in places}


def test_the_view_follows_the_selection_when_an_edit_moves_it():
    before = by_key(arranged(lanes(30))[0])["L20.5"]
    window = Window(Area(before.x - 400, before.y - 300, 1000, 700), 0, line_of(before))
    places, _ = arranged(lanes(30, L0=[f"N{number}" for number in range(110)]))
    after = by_key(places)["L20.5"]
    part = window.part(places)
    assert after.x == before.x + 100 * 142
    assert part.area == Area(after.x - 400, after.y - 300, 1000, 700)
    assert part.places[after] and len(part.places) < 30


def test_without_the_selection_the_view_follows_its_gate_and_then_pans_to_the_new_selection():
    old = by_key(arranged(lanes(30))[0])
    window = Window(Area(old["L20"].x, 0, 1000, 700), 0, line_of(old["L20.5"]))
    places, _ = arranged(lanes(30, L20=["A"]))
    new = by_key(places)
    assert window.part(places).area.left == new["L20"].x != old["L20"].x
    assert window.part(places, "L2/L2.0").area.left == new["L2.0"].x
    assert window.part(places, "/L29.9").area.left == new["L29.9"].x + 130 - 1000


def test_a_place_is_surrounded_only_if_each_arrow_key_leads_to_a_place_of_the_part():
    places, _ = arranged(lanes(30))
    named = by_key(places)
    part = Window(Area(-5000, 0, 10, 10), 0, line_of(named["L20.0"])).part(places).places
    drawn = {place.node.key: surrounded for place, surrounded in part.items()}
    assert {key for key in drawn if "." in key} == {"L0.0", "L19.8", "L19.9", "L20.0", "L20.1", "L20.2"}
    assert {key for key in drawn if drawn[key]} == {"G-0", "L0", "L19.9", "L20.0", "L20.1"}


def test_a_lit_wire_that_crosses_the_view_comes_with_its_input():
    places, _ = arranged(lanes(30))
    named = by_key(places)
    window = Window(Area(named["L20"].x, 0, 500, 500), 0, line_of(places[0]))
    assert named["L29"] not in window.part(places).places
    assert named["L29"] in window.part(places, lit={"G-0", "L29", "L29.3"}).places
