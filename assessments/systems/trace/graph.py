"""The records around one record, in columns: what rests on it to the left, what it rests on to the right."""

from dataclasses import dataclass, field

from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.core.case import Case
from assessments.documents.core.protocols import EvidenceSource, RateSource
from assessments.documents.core.registry import kinds_in_order
from assessments.documents.core.rows import Row, Shown
from assessments.fha.classes import CLASSIFICATION, governing_class
from assessments.fha.records import FAILURE_CONDITION
from assessments.items.records import ITEM
from assessments.items.register import role_of
from assessments.reports.lettering import shorten, wrap
from assessments.sheets.figures import figure
from assessments.systems.evidence import examine
from assessments.systems.trace.ordering import untangled
from assessments.systems.trace.steps import Downwards, Neighbours, Upwards, breaks, past_gates
from assessments.systems.weighing import judged_record

WIDTH, HEIGHT, ACROSS, DOWN, MARGIN = 184, 74, 250, 86, 4
LONGEST_NAME = 16
MOST_COLUMNS = 10


def _figure(case: Case, row: Row) -> Shown:
    if row.type.verdict_column:
        return case.derived(row)[row.type.verdict_column]
    if row.type is FAILURE_CONDITION:
        return Shown(None, CLASSIFICATION.show(governing_class(row)))
    if isinstance(row.type, EvidenceSource):
        model = examine(case, row.key)
        if model.evidence.per_flight is None:
            return Shown(None, "Stale" if model.stale else "No result", tone="stale" if model.stale else "doubt")
        text = f"{figure(model.evidence.per_flight)} per flight"
        return Shown(None, f"{text}, in doubt", tone="doubt") if model.evidence.doubts else Shown(None, text)
    if isinstance(row.type, RateSource) and (rate := row.type.rate_per_hour(case, row)) is not None:
        return Shown(None, f"{figure(rate)} per hour")
    return Shown(None, "")


@dataclass
class Node:
    row: Row
    title: str
    shown: Shown
    x: int = 0
    y: int = 0
    deleted: bool = False

    @property
    def lines(self) -> tuple[str, ...]:
        called = self.row.called
        return wrap(self.title if called in (self.name, self.title) else f"{called}: {self.title}", 12, WIDTH - 16, 2)

    @property
    def kind(self) -> str:
        label = self.row.type.label
        if self.row.key == self.row.document and not isinstance(self.row.type, EvidenceSource):
            label = next((kind.label for kind in kinds_in_order() if kind.details is self.row.type), label)
        elif label == ITEM.label:
            role = role_of(self.row.type_name)
            label = role[0].upper() + role[1:]
        return shorten(label, 11, WIDTH - 24 - 7 * len(self.name))

    @property
    def name(self) -> str:
        """A long identifier leaves its place to the key, and stands before the title."""
        return self.row.called if len(self.row.called) <= LONGEST_NAME else self.row.key


@dataclass(frozen=True)
class Edge:
    upper: Node
    lower: Node
    suspect: bool

    @property
    def broken(self) -> bool:
        return self.lower.deleted

    @property
    def drawn(self) -> bool:
        """A line that skips a column would run behind other records. Each record has one that does not."""
        return self.suspect or self.broken or self.lower.x - self.upper.x == ACROSS

    @property
    def path(self) -> str:
        x1, y1, x2, y2 = self.upper.x + WIDTH, self.upper.y + HEIGHT // 2, self.lower.x, self.lower.y + HEIGHT // 2
        return f"M{x1} {y1}C{x1 + 28} {y1} {x2 - 28} {y2} {x2} {y2}"


@dataclass
class Graph:
    nodes: dict[str, Node] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    # Records that are next in line, but for which there was no room.
    left_out: int = 0
    width: int = 0
    height: int = 0


def _is_aside(row: Row) -> bool:
    """Where a column is full, the way of the figures has precedence."""
    return not (row.type.verdict_column or isinstance(row.type, EvidenceSource | RateSource))


def _node(case: Case, row: Row) -> Node:
    return Node(row, case.heading(row.key).title if row.key == row.document else row.title, _figure(case, row))


def verdict_nodes(case: Case, row: Row) -> list[Node]:
    """The graph's columns may end before these. Each bears the title of what it judges."""
    rows = verdicts_above(case, row)
    judged = (judged_record(case, one) for one in rows)
    return [
        Node(one, f"{one.title}: {what.title}" if what else one.title, _figure(case, one))
        for one, what in zip(rows, judged, strict=True)
    ]


def graph_around(case: Case, centre: Row, most_in_column: int) -> Graph:
    graph = Graph({centre.key: _node(case, centre)})
    columns = {0: [graph.nodes[centre.key]]}
    pairs: dict[tuple[str, str], None] = {}
    walks: tuple[tuple[int, Neighbours], ...] = ((-1, Upwards()), (1, Downwards(centre)))
    # A condition's parts may also name it as their effect. They belong beneath it.
    for step, neighbours in reversed(walks) if centre.type is FAILURE_CONDITION else walks:
        level = [centre]
        for depth in range(1, MOST_COLUMNS + 2):
            found = past_gates(case, level, neighbours)
            new = {one.key: one for some in found.values() for one in some if one.key not in graph.nodes}
            level = sorted(new.values(), key=_is_aside)[: most_in_column if depth <= MOST_COLUMNS else 0]
            graph.left_out += len(new) - len(level)
            pairs |= {(key, one.key) if step > 0 else (one.key, key): None for key in found for one in found[key]}
            if not level:
                break
            columns[step * depth] = [graph.nodes.setdefault(one.key, _node(case, one)) for one in level]
    present = [node.row for node in graph.nodes.values()]
    suspect = {(link.row.key, link.source) for link in case.doubtful_links(present) if not link.broken}
    places = {node.row.key: place for place, nodes in columns.items() for node in nodes}
    for upper, deleted in breaks(case, present, centre).items():
        for row in deleted:
            pairs[upper, row.key] = None
            if row.key not in graph.nodes:
                graph.nodes[row.key] = Node(row, row.title, Shown(None, "Deleted", tone="bad"), deleted=True)
                columns.setdefault(places[upper] + 1, []).insert(0, graph.nodes[row.key])
    keys = [[node.row.key for node in columns[place]] for place in sorted(columns)]
    for place, column in enumerate(untangled(keys, pairs)):
        for number, key in enumerate(column):
            graph.nodes[key].x, graph.nodes[key].y = MARGIN + place * ACROSS, MARGIN + number * DOWN
    for upper, lower in pairs:
        if upper in graph.nodes and lower in graph.nodes:
            graph.edges.append(Edge(graph.nodes[upper], graph.nodes[lower], (upper, lower) in suspect))
    graph.width = max(node.x for node in graph.nodes.values()) + WIDTH + MARGIN
    graph.height = max(node.y for node in graph.nodes.values()) + HEIGHT + MARGIN
    return graph
