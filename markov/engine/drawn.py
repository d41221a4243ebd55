"""Turns states and transitions that were written one by one into a chain."""

from collections import defaultdict

import numpy as np

from markov.engine.chain import Chain, Mask, Repair, Term, certainly
from markov.engine.expressions import Value
from markov.engine.handling import exits
from markov.engine.model import CAUSES, FAILURE, Check, Model, ModelError, Transition
from markov.engine.parameters import Scope, by_name, parsed


def drawn_chain(model: Model) -> Chain:
    return _Drawing(model).chain()


class _Drawing:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.names = list(by_name(model.states, "state"))
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self.handlings = by_name(model.handlings, "fault handling")

    def chain(self) -> Chain:
        model, size = self.model, len(self.names)
        if not model.initial:
            raise ModelError("No state is the initial one.")
        if len(model.start) > 1:
            raise ModelError("A degraded start is one state.")
        if model.most_failures is not None:
            raise ModelError("Only a chain that is generated from components can be truncated.")
        initial = self._number(model.initial, "The initial state", "")
        start = self._number(model.start[0], "The degraded start", "") if model.start else initial
        arcs = [arc for transition in model.transitions for arc in self._arcs(transition)]
        scope = Scope.at_first_flight(model)
        self._rates(scope)
        return Chain(
            model,
            size,
            self.names.__getitem__,
            sources=np.array([source for source, _, _ in arcs], np.int32),
            targets=np.array([target for _, target, _ in arcs], np.int32),
            term_of=np.arange(len(arcs)),
            terms=[term for _, _, term in arcs],
            term_rates=self._rates,
            failed=np.array([state.failed for state in model.states], bool),
            initial=initial,
            start=certainly(start, size),
            repairs=tuple(self._repair(check, number, scope) for number, check in enumerate(model.checks, 1)),
            failed_in_phase={p.name: self._mask(p.failed, f"Phase {p.name}", p.place) for p in model.phases},
        )

    def _number(self, name: str, owner: str, place: str) -> int:
        if name not in self.numbers:
            cause = f"“{name}” is an unknown state" if name else "a state is missing"
            raise ModelError(f"{owner}: {cause}.", place)
        return self.numbers[name]

    def _mask(self, names: tuple[str, ...], owner: str, place: str) -> Mask:
        mask = np.zeros(len(self.names), bool)
        mask[[self._number(name, owner, place) for name in names]] = True
        return mask

    def _arcs(self, transition: Transition) -> list[tuple[int, int, Term]]:
        """One arc, or those of the exits C, S and N. R leaves the state as it is."""
        owner, place, rate = str(transition), transition.place, transition.rate
        source, target = (self._number(name, owner, place) for name in (transition.source, transition.target))
        if source == target:
            raise ModelError(f"{owner} leads nowhere: its two states are the same.", place)
        if transition.cause not in ("", *CAUSES):
            raise ModelError(f"{owner}: the cause must be one of {', '.join(CAUSES)}.", place)
        if transition.handling not in ("", *self.handlings):
            raise ModelError(f"{owner}: “{transition.handling}” is an unknown fault handling.", place)
        handling = self.handlings.get(transition.handling)
        if transition.second_fault and not (handling and handling.mean_hours):
            raise ModelError(f"{owner}: a second fault's rate needs a fault handling with a recovery time.", place)
        parts = tuple(parsed(rate, f"{owner}: the rate", place).names)
        if handling is None:
            return [(source, target, Term(rate, transition.cause, place, parts))]
        owner = f"{owner}, fault handling {handling.name}: the loss state"
        loss = self._number(handling.loss_state, owner, handling.place)
        coincidence = self._number(handling.coincidence_state or handling.loss_state, owner, handling.place)
        if source in (loss, coincidence):
            raise ModelError(f"{owner} is the transition's own origin.", place)
        factor = f"({rate})" if any(sign in rate for sign in "+-") else rate
        return [
            (source, target, Term(f"C · {factor}", FAILURE, place, parts)),
            (source, loss, Term(f"S · {factor}", FAILURE, place, parts)),
            (source, coincidence, Term(f"N · {factor}", FAILURE, place, parts, double=True)),
        ]

    def _rates(self, scope: Scope) -> list[Value]:
        transitions = self.model.transitions
        plain = [scope.rate(one.rate, f"{one}: the rate", one.place) for one in transitions]
        leaving: dict[str, Value] = defaultdict(float)
        for one, rate in zip(transitions, plain, strict=True):
            leaving[one.source] = leaving[one.source] + rate
        rates: list[Value] = []
        for one, rate in zip(transitions, plain, strict=True):
            if not one.handling:
                rates.append(rate)
                continue
            second = leaving[one.target]
            if one.second_fault:
                second = scope.rate(one.second_fault, f"{one}: the second fault's rate", one.place)
            shares = exits(self.handlings[one.handling], scope, second, f"{one}, fault handling {one.handling}")
            rates += [rate * shares.reconfigured, rate * shares.single_point, rate * shares.near_coincident]
        return rates

    def _repair(self, check: Check, number: int, scope: Scope) -> Repair:
        owner, targets = f"Check {number}", np.arange(len(self.names))
        for found, left in check.repairs.items():
            targets[self._number(found, owner, check.place)] = self._number(left, owner, check.place)
        return Repair((scope.interval(check.every, f"{owner}: the interval", check.place),), targets, check.place)
