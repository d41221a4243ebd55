"""What the editor has on the screen: the open part of a tree, drawn, and the facts behind each box."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string

from assessments.documents.case import Case
from assessments.documents.live import LiveCase
from assessments.documents.models import Document
from assessments.documents.rows import Row
from faulttrees.columns import EVENT_TYPES, GATE_TYPES
from faulttrees.drawing.blocks import BLOCKS
from faulttrees.drawing.nodes import failure_path, success_of
from faulttrees.drawing.tree import TREE
from faulttrees.drawing.unfolding import Place, gates_above, places_of, unfold
from faulttrees.editor.reading import NearCase, Nodes, Use, live_uses, top_of, with_uses
from faulttrees.editor.short_form import form_of

STYLES = {"tree": TREE, "success": TREE, "blocks": BLOCKS}
# A document of so few records opens whole. Of a larger one, each unfolding adds about as much as a screen can show.
MOST_RECORDS_SHOWN_WHOLE = 80
BUDGET = 30
MOST_GATES_READ_SINGLY = 300


@dataclass(frozen=True)
class View:
    # One of `STYLES`, or "outline".
    style: str = "tree"
    # The gate to show in place of the top.
    focus: str = ""
    opened: Sequence[str] = ()
    folded: Sequence[str] = ()
    # A record to bring into the drawing, whatever is folded.
    reveal: str = ""
    # Events whose path to the top is to be opened and lit.
    cut_set: Sequence[str] = ()
    everything: bool = False
    # The project's last action when the page got its drawing, if it asks only what has changed since.
    drawn_action: int | None = None


def _loose_top(case: Case, document: str, key: str) -> str:
    """The highest gate over a record that is not under the tree's top."""
    gates = [row for row in case.all_rows(document) if row.type_name == "gate"]
    parents = {one: gate.key for gate in gates for one in gate["inputs"]}
    while key in parents:
        key = parents[key]
    return key


def _is_drawable(case: Case, document: str, key: str) -> bool:
    row = case.row(key) if key else None
    return row is not None and row.document == document and row.type_name in ("gate", "event")


def _is_small(document: Document) -> bool:
    return not document.records.filter(deleted=False)[MOST_RECORDS_SHOWN_WHOLE:].exists()


def _reach(nodes: Nodes, key: str, starts: Sequence[str]) -> tuple[str, set[str]]:
    """The first of `starts` that has the record under it, and the gates between."""
    for start in filter(None, starts):
        if (above := gates_above(start, nodes, [key])) is not None:
            return start, above
    if _is_drawable(nodes.case, nodes.document, key):
        start = _loose_top(nodes.case, nodes.document, key)
        return start, gates_above(start, nodes, [key]) or set()
    return starts[0], set()


def _facts(place: Place, row: Row | None, uses: Sequence[Use]) -> dict[str, Any]:
    node = place.node
    return {
        "id": place.id,
        "key": node.key,
        "parent": place.parent.id if place.parent else None,
        "state": place.state,
        "text": node.text,
        "home": node.home,
        "uses": [[use.gate, use.document] for use in uses],
        "record": row.type_name if row else "",
        "type": row["type"] if row else "",
        "version": row.version if row else 0,
        "form": form_of(row) if row else {},
        "rateFrom": row.values.get("rate_from", ()) if row else (),
        "model": row.values.get("model", "") if row else "",
    }


def _outline(root: Place) -> str:
    lines, stack = [], [(root, 0)]
    while stack:
        place, depth = stack.pop()
        node = place.node
        label = (GATE_TYPES if node.is_gate else EVENT_TYPES).get(node.symbol, node.symbol.capitalize())
        if node.symbol == "vote":
            label = f"{node.votes or 'k'} of {len(node.inputs)}"
        lines.append({"place": place, "node": node, "depth": depth, "label": label})
        stack += [(child, depth + 1) for child in reversed(place.children)]
    return render_to_string("faulttrees/editor/outline.html", {"lines": lines})


def show(document: Document, view: View) -> dict[str, Any]:
    reads_most = view.reveal or view.cut_set or view.everything or len(view.opened) > MOST_GATES_READ_SINGLY
    case = (LiveCase if reads_most else NearCase)(document.project)
    if view.drawn_action == case.project.last_action:
        return {"unchanged": True}
    nodes = Nodes(case, document.key, success_of) if view.style == "success" else Nodes(case, document.key)
    case.fetch([document.key, view.focus, *view.opened])
    top = top_of(case, document.key)
    start = view.focus if _is_drawable(case, document.key, view.focus) else top
    opened, lit = set(view.opened), set()
    if view.reveal:
        start, above = _reach(nodes, view.reveal, [start, top])
        opened |= above
    if view.cut_set and top:
        # A copy under a similar transfer, "G-007/E-001", has no box of its own: its transfer stands for it.
        lit = failure_path(top, Nodes(case, document.key), {name.partition("/")[0] for name in view.cut_set})
        opened |= lit
    shown: dict[str, Any] = {
        "action": case.project.last_action,
        "top": top,
        "focus": "" if start == top else start,
        "lit": sorted(lit),
        "markup": "",
        "places": [],
    }
    if not start:
        return shown
    # One query for all that was on the screen before, where each row of the drawing would take its own.
    known = (case.row(key) for key in view.opened)
    nodes.fetch([key for row in known if row and row.type_name == "gate" for key in row["inputs"]])
    folded = set() if view.everything else set(view.folded)
    budget = float("inf") if view.everything or _is_small(document) else BUDGET
    root = unfold(start, nodes, opened=opened, folded=folded, budget=budget, fetch=nodes.fetch)
    places = places_of(root)
    uses = live_uses(document.project, list({place.node.key for place in places}))
    for place in places:
        place.node = with_uses(place.node, document.key, uses[place.node.key])
    shown["markup"] = _outline(root) if view.style == "outline" else STYLES[view.style].svg(root, str(document))
    shown["places"] = [_facts(place, case.row(place.node.key), uses[place.node.key]) for place in places]
    return shown


def find(case: Case, document: str, words: str) -> list[str]:
    """The keys of the drawing's gates and events that hold all the words."""
    own = [row for row in case.all_rows(document) if row.type_name in ("gate", "event")]
    inputs = (case.row(key) for row in own if row.type_name == "gate" for key in row["inputs"])
    rows = {row.key: row for row in (*own, *inputs) if row}
    wanted = words.casefold().split()
    texts = {key: f"{key} {row['description']} {row['name']}".casefold() for key, row in rows.items()}
    found = [key for key, text in texts.items() if wanted and all(word in text for word in wanted)]
    return sorted(found, key=lambda key: key.casefold() != words.casefold().strip())


def loose_ends(case: Case, document: str) -> list[Row]:
    """The gates and events that are neither the top nor an input in this document."""
    rows = [row for row in case.all_rows(document) if row.type_name in ("gate", "event")]
    placed = {key for row in rows if row.type_name == "gate" for key in row["inputs"]} | {top_of(case, document)}
    return [row for row in rows if row.key not in placed]
