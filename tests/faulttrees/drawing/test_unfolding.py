"""Places that are kept from one edit to the next."""

from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from faulttrees.drawing import svg
from faulttrees.drawing.nodes import Node, inputs_first
from faulttrees.drawing.tree import TREE
from faulttrees.drawing.unfolding import Unfolding, places_of, unfold
from faulttrees.editor.sketches import sketch_of
from tests.faulttrees.drawing.test_drawings import GATES, STYLES, gate, lookup_of, trees, words


def edited(draw, nodes):
    """One node in another way. A gate takes only later gates, so there is no loop."""
    gates = sorted(key for key in nodes if nodes[key].is_gate)
    node = nodes[draw(st.sampled_from(gates) | st.sampled_from(sorted(nodes)))]
    choices = {"text": words, "used_in": st.sampled_from([(), ("FT-3",)]), "home": st.sampled_from(["", "FT-2"])}
    if node.is_gate:
        later = [key for key in sorted(nodes) if key not in gates or int(key[2:]) > int(node.key[2:])]
        inputs = st.permutations(node.inputs) | st.lists(st.sampled_from(later), unique=True, max_size=5)
        choices |= {"symbol": st.sampled_from(GATES), "inputs": inputs.map(tuple)}
    return replace(node, **draw(st.fixed_dictionaries({}, optional=choices)))


@STYLES
@settings(max_examples=100)
@given(trees(), st.data())
def test_after_any_edits_and_folds_kept_places_are_drawn_as_new_ones_are(style, lookup, data):
    nodes = {node.key: node for node in (*inputs_first("G-0", lookup), Node("E-1", "basic"))}
    gates = st.sampled_from(sorted(key for key in nodes if nodes[key].is_gate))
    kept = Unfolding()
    for _ in range(8):
        top = data.draw(st.just("G-0") | gates)
        folds = {"folded": data.draw(st.sets(gates, max_size=1)), "budget": data.draw(st.sampled_from([999, 999, 12]))}
        changed = kept.follow(top, nodes.get, **folds)
        drawn = svg.document(*style.arrange(changed[0], changed), style.draw(changed[0]), "")
        assert drawn == style.svg(unfold(top, nodes.get, **folds), "")
        node = edited(data.draw, nodes)
        nodes[node.key] = node


@STYLES
@settings(max_examples=30)
@given(trees(), st.integers(1, 4))
def test_sketches_are_laid_out_as_the_nodes_themselves_are(style, lookup, lines):
    nodes = {node.key: node for node in inputs_first("G-0", lookup)}
    nodes["C"] = Node("C", "conditional", "Crosswind", data=("λ 1e-6 /h",) * lines)
    nodes["TOP"] = gate("TOP", "inhibit", "G-0", "C")
    whole, sketched = unfold("TOP", nodes.get), unfold("TOP", lambda key: sketch_of(nodes[key]))
    assert style.arrange(sketched) == style.arrange(whole)
    assert [(one.x, one.y) for one in places_of(sketched)] == [(one.x, one.y) for one in places_of(whole)]


def test_a_moved_branch_is_not_measured_again():
    rest = (gate("TOP", "or", "A", "B", "C"), gate("M", "or", "N", "E4"), gate("N", "and", "E5", "E6"))
    kept = Unfolding()
    TREE.arrange(kept.follow("TOP", lookup_of(*rest, gate("A", "or", "M", "E1"), gate("B", "or", "E2")))[0])
    changed = kept.follow("TOP", lookup_of(*rest, gate("A", "or", "E1"), gate("B", "or", "E2", "M")))
    assert [place.id for place in changed] == ["/TOP", "TOP/A", "TOP/B", "B/M"]
    assert [place.id for place in kept.places[-4:]] == ["M/N", "M/E4", "N/E5", "N/E6"]
