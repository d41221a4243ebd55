"""The records around one record, in columns: what rests on it to the left, what it rests on to the right."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from assessments.documents.case import Case
from assessments.documents.protocols import Budgeted, EvidenceSource, RateSource
from assessments.documents.rows import Row, Shown
from assessments.fha.classes import CLASSIFICATION, governing_class
from assessments.fha.records import FAILURE_CONDITION, FUNCTION, DetailsType
from assessments.reports.lettering import shorten, wrap
from assessments.sheets.figures import figure
from assessments.systems.evidence import examine

WIDTH, HEIGHT, ACROSS, DOWN, MARGIN = 184, 74, 226, 86, 4
MOST_COLUMNS = 6

Neighbours = Callable[[Case, Sequence[Row]], dict[str, list[Row]]]


def _sources(case: Case, rows: Sequence[Row]) -> dict[str, list[Row]]:
    def keys(row: Row) -> Iterable[str]:
        # A document's own record would otherwise fan out to all of its rows.
        return (key for _, key in row.links()) if isinstance(row.type, DetailsType) else row.type.uses(case, row)

    wanted = {row.key: list(dict.fromkeys(keys(row))) for row in rows}
    case.fetch(key for some in wanted.values() for key in some)
    return {key: list(filter(None, map(case.row, some))) for key, some in wanted.items()}


def _dependents(case: Case, rows: Sequence[Row]) -> dict[str, list[Row]]:
    found = case.dependents(row.key for row in rows)
    for row in rows:
        # A condition names its function in words, not by a link.
        if row.type is FUNCTION:
            conditions = case.rows(row.document, FAILURE_CONDITION)
            found[row.key] += [one for one in conditions if row.key in one.type.uses(case, one)]
    return found


def _is_gate(case: Case, row: Row) -> bool:
    below = (case.row(key) for _, key in row.links())
    return isinstance(row.type, Budgeted) and any(one and isinstance(one.type, Budgeted) for one in below)


def _past_gates(case: Case, rows: Sequence[Row], neighbours: Neighbours) -> dict[str, list[Row]]:
    """The tree's own drawing shows the gates between a top event and its events."""
    direct: dict[str, list[Row]] = {}
    level = list(rows)
    while level:
        direct |= (found := neighbours(case, level))
        reached = {one.key: one for some in found.values() for one in some if one.key not in direct}
        level = [one for one in reached.values() if _is_gate(case, one)]
    ends = {}
    for row in rows:
        seen: dict[str, Row] = {}
        waiting = list(reversed(direct[row.key]))
        while waiting:
            if (one := waiting.pop()).key not in seen:
                seen[one.key] = one
                waiting += reversed(direct[one.key]) if _is_gate(case, one) else ()
        ends[row.key] = [one for one in seen.values() if not _is_gate(case, one)]
    return ends


def _figure(case: Case, row: Row) -> Shown:
    if any(column.name == "verdict" for column in row.type.columns):
        return case.derived(row)["verdict"]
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

    @property
    def lines(self) -> tuple[str, ...]:
        return wrap(self.title, 12, WIDTH - 16, 2)

    @property
    def kind(self) -> str:
        return shorten(self.row.type.label, 11, WIDTH - 24 - 7 * len(self.row.key))


@dataclass(frozen=True)
class Edge:
    upper: Node
    lower: Node
    suspect: bool

    @property
    def path(self) -> str:
        x1, y1, x2, y2 = self.upper.x + WIDTH, self.upper.y + HEIGHT // 2, self.lower.x, self.lower.y + HEIGHT // 2
        return f"M{x1} {y1}C{x1 + 24} {y1} {x2 - 24} {y2} {x2} {y2}"


@dataclass
class Graph:
    nodes: dict[str, Node] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    # Records that are next in line, but for which there was no room.
    left_out: int = 0
    width: int = 0
    height: int = 0


def graph_around(case: Case, centre: Row, most_in_column: int) -> Graph:
    graph = Graph()

    def node_of(row: Row) -> Node:
        title = case.heading(row.key).title if row.key == row.document else row.title
        return graph.nodes.setdefault(row.key, Node(row, title, _figure(case, row)))

    columns = {0: [node_of(centre)]}
    pairs: dict[tuple[str, str], None] = {}
    for step, neighbours in ((-1, _dependents), (1, _sources)):
        level = [centre]
        for depth in range(1, MOST_COLUMNS + 2):
            found = _past_gates(case, level, neighbours)
            new = {one.key: one for some in found.values() for one in some if one.key not in graph.nodes}
            level = list(new.values())[: most_in_column if depth <= MOST_COLUMNS else 0]
            graph.left_out += len(new) - len(level)
            pairs |= {(key, one.key) if step > 0 else (one.key, key): None for key in found for one in found[key]}
            if not level:
                break
            columns[step * depth] = list(map(node_of, level))
    suspect = {(link.row.key, link.source) for link in case.doubtful_links(node.row for node in graph.nodes.values())}
    for place, nodes in columns.items():
        for number, node in enumerate(nodes):
            node.x, node.y = MARGIN + (place - min(columns)) * ACROSS, MARGIN + number * DOWN
    for upper, lower in pairs:
        if upper in graph.nodes and lower in graph.nodes:
            graph.edges.append(Edge(graph.nodes[upper], graph.nodes[lower], (upper, lower) in suspect))
    graph.width = max(node.x for node in graph.nodes.values()) + WIDTH + MARGIN
    graph.height = max(node.y for node in graph.nodes.values()) + HEIGHT + MARGIN
    return graph
