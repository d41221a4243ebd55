"""Draws a model in two states, with the blocks and connections that differ marked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from assessments.documents.core.blocks import Block, Figure, Text
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import AFTER, BEFORE, Section
from assessments.documents.core.rows import Row, filled
from assessments.documents.core.words import Span, Svg, Words
from faulttrees.drawing.block_diagram import BlockDiagram
from faulttrees.systemmodel.diagram.levels import Level

_LEAST_SCALE = 0.55
_MOST_NAMED = 24


def _content(row: Row) -> dict[str, object]:
    """Where a box stands means nothing."""
    return filled({**row.values, "x": None, "y": None})


def _design(level: Level, block_type: str, outer: tuple[str, ...] = ()) -> dict[str, object]:
    """All that a block takes from its type, down into a composite."""
    inside = Level(level.case, level.model, block_type)
    rows = [row for name in ("block_mode", "block_rule") for row in level.rows(name) if row["block_type"] == block_type]
    rows += [*filter(None, [level.types.get(block_type)]), *inside.blocks, *inside.connections]
    found: dict[str, object] = {row.key: _content(row) for row in rows}
    for name in {row["block_type"] for row in inside.blocks} - {block_type, *outer}:
        found |= _design(level, name, (block_type, *outer))
    return found


def _marks(level: Level, other: Level, word: str) -> dict[str, str]:
    """By key. `word` marks what the other state lacks."""
    others = {row.key: row for row in (*other.blocks, *other.connections)}
    types = {row["block_type"] for row in level.blocks} - {""}
    redesigned = {name for name in types if _design(level, name) != _design(other, name)}
    marks = {}
    for row in (*level.blocks, *level.connections):
        if row.key not in others:
            marks[row.key] = word
        elif _content(row) != _content(others[row.key]) or row.values.get("block_type") in redesigned:
            marks[row.key] = "changed"
    return marks


def _listed(level: Level, marks: dict[str, str], mark: str) -> Words:
    names = [row["name"] for row in level.blocks if marks.get(row.key) == mark]
    names += [f"{row['source']} → {row['target']}" for row in level.connections if marks.get(row.key) == mark]
    more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    return [Span(f"{mark.capitalize()}:", "strong"), f" {', '.join(names[:_MOST_NAMED])}{more}. "] if names else ""


def _marked(case: Case, other: Case, model: str, word: str) -> Iterator[Block]:
    whole = Level(case, model)
    for name in ("", *(one for one in whole.types if one in whole.composites)):
        level = Level(case, model, name)
        marks = _marks(level, Level(other, model, name), word)
        # What is only changed is drawn once.
        if not marks or (word == "removed" and word not in marks.values()):
            continue
        plain = level.diagram()
        boxes = [replace(one, mark=marks.get(one.key, ""), said=marks.get(one.key, "")) for one in plain.boxes]
        diagram = BlockDiagram(boxes, [replace(one, mark=marks.get(one.key, "")) for one in plain.wires])
        title = f"{model}: what was {word} or changed" + f" inside {name}" * bool(name)
        yield Text([f"Inside {name}. " * bool(name), _listed(level, marks, word), _listed(level, marks, "changed")])
        yield Figure(Svg(diagram.svg(title, 0.9)), name=title, least_width=round(diagram.width * _LEAST_SCALE))


def comparison_sections(old: Case, new: Case, model: str) -> Sequence[Section]:
    sections = (
        Section("The diagram now", blocks=list(_marked(new, old, model, "added")), anchor=AFTER),
        Section("The diagram as last released", blocks=list(_marked(old, new, model, "removed")), anchor=BEFORE),
    )
    return [one for one in sections if one.blocks]
