"""Reads a dynamic fault tree in Galileo format as components and gates. An element's place is its line."""

from assessments.projects.errors import BadFile
from faulttrees.formats.galileo_syntax import Galileo, GalileoEvent, parse_galileo
from markov.engine.criterion import quoted
from markov.engine.model import AND, DEPENDENCY, OR, PRIORITY_AND, SEQUENCE, SPARE, VOTE, Component, Gate, Model

# The dormancy of a spare that states none.
SPARES = {"csp": 0.0, "wsp": 1.0, "hsp": 1.0, "spare": 1.0}
KINDS = {word: word for word in (AND, OR, VOTE, PRIORITY_AND, DEPENDENCY, SEQUENCE)} | dict.fromkeys(SPARES, SPARE)
KINDS |= {"pand-incl": PRIORITY_AND, "pand<=": PRIORITY_AND}
# Attributes that are read only with the value at which they change nothing.
NEUTRAL = {"cov": 1.0, "res": 0.0, "repl": 1.0, "phases": 1.0}


def read_galileo(file_name: str, content: bytes) -> tuple[Model, list[str]]:
    """The model, and warnings."""
    tree = parse_galileo(file_name, content)
    for gate in tree.gates.values():
        if gate.kind not in KINDS:
            known = "and, or, k-of-n votes, pand, csp, wsp, hsp, fdep and seq"
            raise BadFile(file_name, gate.line, f"the {gate.kind} gate “{gate.name}” cannot be solved; {known} can.")
    dormancies, warnings = _dormancies(tree)
    model = Model(
        components=tuple(_component(file_name, event, dormancies) for event in tree.events.values()),
        gates=tuple(Gate(g.name, KINDS[g.kind], g.inputs, g.at_least or 0, str(g.line)) for g in tree.gates.values()),
        criterion=quoted(tree.top),
    )
    return model, warnings


def _dormancies(tree: Galileo) -> tuple[dict[str, float], list[str]]:
    dormancies: dict[str, float] = {}
    warnings = []
    for gate in (gate for gate in tree.gates.values() if gate.kind in SPARES):
        waiting, seen = list(gate.inputs[1:]), set()
        while waiting:
            if (name := waiting.pop()) in seen:
                continue
            seen.add(name)
            if name in tree.gates:
                waiting += tree.gates[name].inputs
                continue
            dormancies[name] = max(dormancies.get(name, 0), SPARES[gate.kind])
            stated = tree.events[name].attributes.get("dorm")
            if stated is None and gate.kind in ("wsp", "spare"):
                warnings.append(f"The spare {name} has no dorm, so it is taken to fail at its full rate.")
            elif gate.kind in ("csp", "hsp") and stated not in (None, SPARES[gate.kind]):
                warnings.append(f"The spare {name} of the {gate.kind} gate {gate.name} keeps its own dorm={stated:g}.")
    return dormancies, warnings


def _component(file_name: str, event: GalileoEvent, dormancies: dict[str, float]) -> Component:
    values = event.attributes
    for key, value in values.items():
        if key not in ("lambda", "dorm", "prob", "repair") and NEUTRAL.get(key) != value:
            cause = f"{key}={value:g} of “{event.name}” cannot be solved; lambda, dorm, prob and repair can."
            raise BadFile(file_name, event.line, cause)
    if ("lambda" in values) == ("prob" in values):
        raise BadFile(file_name, event.line, f"“{event.name}” needs either lambda or prob.")

    def text(value: float | None) -> str:
        return "" if value is None else repr(value).removesuffix(".0")

    return Component(
        event.name,
        text(values.get("lambda")),
        dormancy=text(values.get("dorm", dormancies.get(event.name))),
        repair_rate=text(values.get("repair") or None),
        probability=text(values.get("prob")),
        place=str(event.line),
    )
