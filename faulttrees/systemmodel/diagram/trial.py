"""Fail it and see: the failures that a page's query names, played through the model."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from assessments.commoncause.installation import installation_of
from assessments.documents.core.case import Case
from assessments.documents.core.rows import RECORD_TYPES, Row, plain_name
from faulttrees.drawing.block_diagram import BlockDiagram
from faulttrees.system.model import LOST
from faulttrees.system.network import Network, Signal
from faulttrees.system.playing import Play, cascade
from faulttrees.systemmodel.cascades import failed_in
from faulttrees.systemmodel.generation import event_rows
from faulttrees.systemmodel.instances import units_of
from faulttrees.systemmodel.translation import names_in


@dataclass
class Trial:
    network: Network
    # Blocks and modes by their paths, as a kept case has them, and the modes that these come to.
    named: list[str]
    failed: list[str]
    unknown: list[str]
    steps: list[list[Signal]] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)

    def colour(self, diagram: BlockDiagram, path: str, last_step: int | None) -> None:
        """`path` is that of the composite whose inside the diagram shows."""
        prefix, deviations = f"{path}." * bool(path), defaultdict(list)
        for signal in (one for step in self.steps[:last_step] for one in step):
            deviations[signal.output].append(signal.deviation)

        def at(port: str) -> list[str]:
            return [one for feed in self.network.wiring.feeds(prefix + port) for one in deviations[feed.output]]

        around = {".".join(mode.split(".")[:depth]) for mode in self.failed for depth in range(1, mode.count(".") + 1)}
        for box in diagram.boxes:
            found = [one for port in (box.outputs if box.key else [""]) for one in at(box.end(port))]
            box.state = "failed" if box.key and prefix + box.name in around else _state(found)
            box.said = ", ".join(dict.fromkeys(["failed"] * (box.state == "failed") + found))
        for wire in diagram.wires:
            wire.state = _state(at(wire.source))


def _state(deviations: list[str]) -> str:
    return "wrong" if set(deviations) - {LOST} else "lost" if deviations else ""


def trial_of(case: Case, model: str, network: Network, query: Mapping[str, str]) -> Trial | None:
    events = {row.key: path for path, row in event_rows(case, model).items()} if query.get("cut_set") else {}
    named = [*names_in(query.get("fail", "")), *(events.get(key, key) for key in names_in(query.get("cut_set", "")))]
    zone = query.get("zone", "")
    if cause := case.row(query.get("cause", "")):
        if cause.type_name == "failure_case" and cause.document == model:
            named, zone = [*named, *names_in(cause["failed"])], cause["zone"]
        elif cause.type_name in ("scenario", "zone"):
            named += struck_by(case, model, cause) or [cause.key]
    if not (named or zone):
        return None
    cells = RECORD_TYPES["failure_case"].blanks | {"failed": ", ".join(named), "zone": zone}
    failed, unknown = failed_in(case, Row("", "failure_case", model, cells), network)
    named = [*named, *(path.rpartition(".")[0] for path in failed if zone)]
    trial = Trial(network, list(dict.fromkeys(named)), failed, unknown)
    trial.steps, trial.conditions = cascade(network, failed), Play(network, [failed]).conditions()
    return trial


def struck_by(case: Case, model: str, cause: Row) -> list[str]:
    """The blocks among the items that a scenario or a ZSA's zone takes down."""
    lost = {plain_name(item.name) for item in installation_of(case, cause.document).lost_by(cause)}
    return [path for path, unit in units_of(case, model).items() if plain_name(unit.item) in lost]


def causes_for(case: Case, model: str) -> Iterator[Row]:
    """The kept cases, and the scenarios and zones of the analyses that take their items from this model."""
    yield from case.rows(model, RECORD_TYPES["failure_case"])
    for heading in case.headings():
        if heading.kind_name in ("pra", "zsa") and model in installation_of(case, heading.key).documents:
            yield from case.rows(heading.key, RECORD_TYPES["scenario" if heading.kind_name == "pra" else "zone"])
