import random
from itertools import combinations

from lxml import etree

from markov.drawing.diagram import Arrow, Box, Diagram
from markov.drawing.layout import lay_out
from markov.drawing.svg import draw


def test_no_boxes_or_labels_overlap_in_random_graphs():
    for seed in range(25):
        chance = random.Random(seed)
        count = chance.randint(1, 12)
        arrows = [(chance.randrange(count), chance.randrange(count)) for _ in range(chance.randint(0, 25))]
        sizes = [(chance.randint(60, 150), chance.randint(30, 70)) for _ in range(count)]
        layout = lay_out(sizes, arrows, [(40, 20)] * len(arrows), 0, [chance.random() < 0.2 for _ in sizes])
        spots = layout.boxes + [slot for route in layout.routes for slot in route[1:-1]]
        for one, other in combinations(spots, 2):
            apart = (
                abs(one.x - other.x) * 2 >= one.width + other.width,
                abs(one.y - other.y) * 2 >= one.height + other.height,
            )
            assert any(apart), seed
        assert all(spot.height / 2 <= spot.y <= layout.height - spot.height / 2 for spot in spots)


def test_failures_lead_to_the_right_whatever_the_repairs():
    layout = lay_out([(60, 30)] * 3, [(2, 0), (0, 1), (1, 2), (0, 2)], [(20, 10)] * 4, 2, [False, True, False])
    assert layout.boxes[2].x < layout.boxes[0].x < layout.boxes[1].x


def test_names_stay_text():
    markup = '<b a="1">&'
    svg = draw(Diagram((Box(markup, "ST-001"), Box("lost", failed=True)), (Arrow(0, 1, markup),))).svg()
    texts = [element.text for element in etree.fromstring(svg).iter("{*}text")]
    assert texts == [markup, markup, "lost", "failed"]
