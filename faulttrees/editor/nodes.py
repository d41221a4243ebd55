"""Reads gates and events as the nodes of a drawing."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from assessments.documents.cases.live import LiveCase, rows_by_key
from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from assessments.documents.database.batches import batches
from assessments.documents.models import Link
from assessments.projects.models import Project
from assessments.projects.prepared import prepared
from assessments.sheets.figures import figure
from faulttrees.analysis.rates import by_phase_of, model_of, rate_of, whole_rate_of
from faulttrees.columns import PROBABILITY_MODELS, RATE_MODELS
from faulttrees.drawing.nodes import Node

# A longer identifier would not fit under a symbol.
LONGEST_SOURCE = 16


class NearCase(LiveCase):
    """Reads only the records asked for, so that an edit costs what is on the screen and not the whole tree."""

    def fetch(self, keys: Iterable[str]) -> None:
        if wanted := [key for key in dict.fromkeys(keys) if key not in self._rows]:
            found = rows_by_key(self.project, wanted, deleted=False)
            self._rows.update(dict.fromkeys(wanted) | {row.key: row for row in found})


@dataclass(frozen=True)
class Use:
    """A gate that has some record as an input."""

    gate: str
    document: str


def live_uses(project: Project, keys: Sequence[str]) -> dict[str, list[Use]]:
    uses = defaultdict(list)
    for batch in batches(keys):
        links = prepared(Link.objects.all).filter(source__project=project, source__key__in=batch, column="inputs")
        present = links.filter(target__deleted=False, target__type_name="gate").order_by("target_id")
        for key, gate, document in present.values_list("source__key", "target__key", "target__document__key"):
            uses[key].append(Use(gate, document))
    return uses


def uses_within(case: Case, document: str) -> dict[str, list[Use]]:
    """By the document's gates and those of the trees that it transfers in: all that a snapshot knows."""
    return uses_among((*case.all_rows(document), *case.used(document)))


def uses_among(rows: Iterable[Row]) -> dict[str, list[Use]]:
    uses = defaultdict(list)
    for row in rows:
        for key in row["inputs"] if row.type_name == "gate" else ():
            uses[key].append(Use(row.key, row.document))
    return uses


def with_uses(node: Node, document: str, uses: Sequence[Use]) -> Node:
    others = tuple(dict.fromkeys(use.document for use in uses if use.document != document))
    count = sum(use.document == document for use in uses)
    return node if (count, others) == (node.uses, node.used_in) else replace(node, uses=count, used_in=others)


def top_of(case: Case, document: str) -> str:
    details = case.row(document)
    top = details and case.linked(details, "top")
    return top.key if top else ""


def _hours(value: float | None) -> str:
    if value is None:
        return "? h"
    return f"{figure(value * 3600)} s" if 0 < value < 1 / 60 else f"{figure(value, 6)} h"


def _exposure(event: Row) -> str:
    match event["model"]:
        case "latent":
            interval = event["check_interval"]
            return "latent, never checked" if interval is None else f"latent, {_hours(interval)}"
        case "exposed":
            return f"exposed {_hours(event['exposure'])}"
        case "monitor_cycle":
            return f"cycle time {_hours(event['exposure'])}"
        case "phase":
            return f"up to {event['phase'] or '?'}"
        case "repairable":
            return f"repaired in {_hours(event['repair_time'])}"
    return ""


def _called(case: Case, key: str) -> str:
    row = case.row(key)
    return row.called if row and len(row.called) <= LONGEST_SOURCE else key


def _data(case: Case, event: Row) -> tuple[str, ...]:
    """The lines under an event's symbol."""
    model = model_of(event)
    lines = []
    if model in RATE_MODELS:
        rate = rate_of(case, event)
        lines = ["no rate yet" if rate is None else f"λ {figure(rate, 4)} /h", _exposure(event)]
        if by_phase_of(case, event):
            lines.append("mean of rates by phase")
        if sources := event["rate_from"]:
            lines.append(f"rate of {_called(case, sources[0])}" + (f" +{len(sources) - 1}" if len(sources) > 1 else ""))
        if event["rest_of"]:
            lines.append(f"rest of {_called(case, event['rest_of'][0])}")
        if event["share"] is not None:
            whole = whole_rate_of(case, event)
            lines.append(f"{figure(event['share'] * 100, 6)} % of {'?' if whole is None else figure(whole, 4)} /h")
        if model == "latent" and event["coverage"] is not None:
            lines.append(f"coverage {figure(event['coverage'] * 100, 6)} %")
    elif model in PROBABILITY_MODELS:
        per = {"per_landing": "landing", "per_demand": "demand"}.get(model, "flight")
        given = event["probability"]
        lines = ["no probability yet" if given is None else f"p {figure(given, 4)} per {per}"]
    elif model == "weibull":
        lines = ["Weibull wear-out"]
    elif model == "markov":
        lines = [f"model {event['markov_model'][0]}" if event["markov_model"] else "no model yet"]
    lines += [f"in {group}" for group in event["group"]]
    return tuple(line for line in lines if line)


class Nodes:
    """Looks up nodes as `document` draws them."""

    def __init__(self, case: Case, document: str, finish: Callable[[Node], Node] = lambda node: node) -> None:
        self.case, self.document, self.finish = case, document, finish
        self._made: dict[str, Node] = {}

    def fetch(self, keys: Sequence[str]) -> None:
        self.case.fetch(keys)
        events = [row for row in map(self.case.row, keys) if row and row.type_name == "event"]
        self.case.fetch([key for row in events for key in (*row["rate_from"], *row["rest_of"])])

    def __call__(self, key: str) -> Node:
        if key not in self._made:
            self._made[key] = self.finish(self._read(key))
        return self._made[key]

    def _read(self, key: str) -> Node:
        row = self.case.row(key)
        if row is None or row.type_name not in ("gate", "event"):
            return Node(key, "missing", "This record is deleted")
        home = "" if row.document == self.document else row.document
        name = row.called if row.identifier else ""
        if row.type_name == "gate":
            instance = row["item"] if row["type"] == "similar" else ""
            return Node(
                key,
                row["type"] or "or",
                row.title,
                True,
                row["inputs"],
                row["votes"],
                home=home,
                note=instance,
                name=name,
            )
        symbol = "markov" if model_of(row) == "markov" else row["type"] or "basic"
        return Node(key, symbol, row.title, data=_data(self.case, row), home=home, occurs=row["occurs"], name=name)
