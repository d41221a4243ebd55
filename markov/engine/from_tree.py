"""Restates a fault tree as components and gates, from which its chain is generated."""

import math
from dataclasses import replace

from faulttrees.engine import laws, phases
from faulttrees.engine import model as tree
from faulttrees.engine.commoncause import INTERNAL, Share, expanded
from markov.engine.model import (
    AND,
    EVERY_FLIGHT,
    OR,
    PRIORITY_AND,
    VOTE,
    Component,
    Gate,
    Model,
    ModelError,
    Parameter,
    Phase,
)

KINDS = {"and": AND, "inhibit": AND, "or": OR, "vote": VOTE, "priority": PRIORITY_AND}


def model_from_tree(source: tree.Model, flight_hours: float, flight_phases: phases.Phases = ()) -> Model:
    """The same logic over flights. Each component's place is its name in the tree.

    A window needs `flight_phases`, so that each event falls into its own. Rates by phase bring theirs along.
    """
    source = source.under(source.top)
    rated = next((event.law.by_phase for event in source.events if event.law and event.law.by_phase), ())
    spread = _Spread(flight_phases or tuple((name, hours) for name, hours, _ in rated[:-1]))
    source = expanded(source)
    ordered = set(source.below(*(gate.name for gate in source.gates if gate.kind == "priority")))
    components: list[Component] = []
    gates: list[Gate] = []
    constants: dict[str, bool] = {}
    for name in source.below(source.top):
        if name in source.gate:
            gate = _gate(source.gate[name], constants)
        elif (occurred := _constant(source.event[name])) is not None:
            gate = occurred
        else:
            parts = _components(source.event[name], flight_hours, name in ordered, spread)
            components += parts
            if len(parts) == 1:
                continue
            gate = Gate(name, OR, tuple(part.name for part in parts))
        if isinstance(gate, bool):
            constants[name] = gate
        else:
            gates.append(gate)
    if source.top in constants:
        raise ModelError(f"The tree's top event {'always' if constants[source.top] else 'never'} occurs.")
    gates = [replace(gate, name=_printable(gate.name), inputs=tuple(map(_printable, gate.inputs))) for gate in gates]
    return spread.into(Model(components=tuple(components), gates=tuple(gates), criterion=f'"{_printable(source.top)}"'))


class _Spread:
    """Gives each way in which rates are spread over the phases a parameter, whose mean over the flight is 1."""

    def __init__(self, flight_phases: phases.Phases) -> None:
        self.phases = flight_phases
        self.names: dict[tuple[float, ...], str] = {}

    def factor(self, event: str, law: laws.Law) -> str:
        """What follows the law's mean rate in an expression."""
        if not self.phases:
            return ""
        if fault := phases.law_fault(law, self.phases):
            raise ModelError(f"The event {event} {fault}.", event)
        flight, shares = math.fsum(hours for _, hours in self.phases), phases.shares_of(law, self.phases)
        factors = tuple(share * flight / hours for share, (_, hours) in zip(shares, self.phases, strict=True))
        if all(math.isclose(factor, 1, rel_tol=1e-12) for factor in factors):
            return ""
        return f" * {self.names.setdefault(factors, f'by_phase_{len(self.names) + 1}')}"

    def into(self, model: Model) -> Model:
        if not self.names:
            return model
        own = tuple(
            Phase(phase, repr(hours), factors={name: factors[number] for factors, name in self.names.items()})
            for number, (phase, hours) in enumerate(self.phases)
        )
        return replace(model, parameters=tuple(Parameter(name, "1") for name in self.names.values()), phases=own)


def _printable(name: str) -> str:
    return name.replace(INTERNAL, "")


def _constant(event: tree.Event) -> bool | None:
    if event.kind == "development_error":
        return False
    if isinstance(event.law, laws.Fixed | laws.PerDemand) and event.law.probability == 1:
        return True
    return event.law.occurred if isinstance(event.law, laws.State) else None


def _gate(gate: tree.Gate, constants: dict[str, bool]) -> Gate | bool:
    if gate.kind not in KINDS:
        raise ModelError(f"The {gate.kind.upper()} gate {gate.name} cannot be made into a chain.", gate.name)
    inputs = tuple(name for name in gate.inputs if name not in constants)
    needed = {"or": 1, "vote": gate.at_least}.get(gate.kind, len(gate.inputs))
    needed -= sum(constants.get(name, False) for name in gate.inputs)
    if not 0 < needed <= len(inputs):
        return needed <= 0
    return Gate(gate.name, KINDS[gate.kind], inputs, needed if gate.kind == "vote" else 0)


def _components(event: tree.Event, flight_hours: float, ordered: bool, spread: _Spread) -> list[Component]:
    law = event.law

    def component(
        rate: float | str, hours: float | None, name: str = event.name, part: laws.Law | None = None
    ) -> Component:
        """A time shorter than the flight is spread over the flight, which keeps the probability but not the order."""
        if hours is not None and hours < flight_hours and isinstance(rate, float | int):
            if ordered:
                cause = "is not exposed for the whole flight, so a chain cannot keep its order under a priority AND"
                raise ModelError(f"The event {event.name} {cause}.", event.name)
            rate *= hours / flight_hours
        every = "" if hours is None else EVERY_FLIGHT if hours <= flight_hours else repr(hours)
        condition = event.kind not in tree.FAILURE_KINDS
        assert law is not None
        factor = spread.factor(event.name, part or law)
        return Component(name, f"{rate}{factor}", checked_every=every, condition=condition, place=event.name)

    def powered(operating_hours: float | None) -> float:
        return (operating_hours or flight_hours) / flight_hours

    match law:
        case None:
            raise ModelError(f"The event {event.name} has no data.", event.name)
        case Share():
            wholes = _components(replace(event, law=law.total), flight_hours, ordered, spread)
            return [replace(whole, rate=f"{law.fraction!r} * {whole.rate}") for whole in wholes]
        case laws.Fixed() | laws.PerDemand() if not ordered:
            demands = law.demands_per_flight if isinstance(law, laws.PerDemand) else 1
            return [component(-math.log1p(-law.probability) * demands / flight_hours, flight_hours)]
        case laws.Evident():
            return [component(law.rate_per_hour * powered(law.operating_hours), flight_hours)]
        case laws.Exposed():
            return [component(law.rate_per_hour, law.hours)]
        case laws.Latent():
            hours = law.check_hours and max(law.check_hours, law.first_check_hours or 0, flight_hours)
            return [component(law.rate_per_hour * powered(law.operating_hours), hours)]
        case laws.Monitored():
            covered = flight_hours if law.covered_hours is None else law.covered_hours
            found, missed = phases.parts_of(law, flight_hours, math.inf, with_empty=True)
            return [
                component(found.rate_per_hour, covered, f"{event.name} covered", found),
                component(missed.rate_per_hour, law.uncovered_hours, f"{event.name} uncovered", missed),
            ]
        case laws.Weibull() if not law.shift_hours:
            arguments = ", ".join(repr(one) for one in (law.shape, law.scale_hours, law.replacement_hours) if one)
            return [component(f"weibull({arguments})", law.check_hours or law.replacement_hours)]
    where = " under a priority AND" if ordered else ""
    raise ModelError(f"The {law.name} model of {event.name} cannot be made into a chain{where}.", event.name)
