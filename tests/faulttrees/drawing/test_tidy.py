from faulttrees.drawing.nodes import Node
from faulttrees.drawing.tidy import centres
from faulttrees.drawing.unfolding import unfold


def test_centres_are_a_pitch_apart_with_gates_midway_and_a_condition_aside():
    nodes = {key: Node(key, "basic", key) for key in "ABCD"} | {
        "TOP": Node("TOP", "or", "Top", is_gate=True, inputs=("BOTH", "IF")),
        "BOTH": Node("BOTH", "and", "Both", is_gate=True, inputs=("A", "B")),
        "IF": Node("IF", "inhibit", "If", is_gate=True, inputs=("C", "D")),
    }
    found = centres(unfold("TOP", nodes.__getitem__), pitch=10, aside=7)
    expected = {"A": 0, "B": 10, "C": 20, "BOTH": 5, "IF": 20, "D": 27, "TOP": 12.5}
    assert {place.node.key: centre for place, centre in found.items()} == expected
