"""A model's diagrams in a report."""

from collections.abc import Iterator

from assessments.documents.core.blocks import Block, Figure, Text
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.words import NOTE, Svg
from faulttrees.drawing.block_diagram import BlockDiagram, Box, Wire
from faulttrees.systemmodel.diagram.levels import Level

# In pixels: what an upright page leaves for a figure.
ROOM = (640, 780)
# Smaller than this, the names of the ports cannot be read on paper.
LEAST_SCALE = 0.4


def _scale(diagram: BlockDiagram) -> float:
    return min(0.9, ROOM[0] / diagram.width, ROOM[1] / diagram.height)


def diagrams_of(case: Case, model: str) -> JSON:
    """The system, and then the inside of each composite. No SVG, since a snapshot may come from anyone."""
    whole, found = Level(case, model), []
    for level in (whole, *(Level(case, model, name) for name in whole.types if name in whole.composites)):
        if level.blocks:
            diagram, what = level.diagram(), f"Inside {level.within}, in" if level.within else "Block diagram of"
            fits = _scale(diagram) >= LEAST_SCALE
            boxes = [
                [box.key, box.name, box.words, [*box.inputs], [*box.outputs], [*place], box.is_composite]
                for box, place in zip(diagram.boxes, diagram.places, strict=True)
            ]
            wires = [[one.source, one.target, one.feedback] for one in diagram.wires]
            caption = f"{what} {model} {case.heading(model).title}"
            found.append({"caption": caption, "boxes": boxes * fits, "wires": wires * fits})
    return found


def figures_of(diagrams: JSON) -> Iterator[Block]:
    for one in diagrams:
        if not one["boxes"]:
            yield Text(f"{one['caption']}: too large for a page. The model's own report lists its blocks.", NOTE)
            continue
        boxes = [
            Box(key, name, words, inputs, outputs, (float(x), float(y)), bool(composite))
            for key, name, words, inputs, outputs, (x, y), composite in one["boxes"]
        ]
        diagram = BlockDiagram(boxes, [Wire("", source, target, bool(back)) for source, target, back in one["wires"]])
        yield Figure(Svg(diagram.svg(one["caption"], _scale(diagram))), one["caption"])
