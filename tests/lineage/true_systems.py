"""Draws a true system, enters it by random routes, and works out by brute force what is true of it."""

import random
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from tests.lineage.building import rate_from, stands_for
from tests.steps import add

FLIGHT_HOURS = 5
# Every interval divides the last, and that divides the life.
INTERVALS = (100, 500, 5000)
BETA = 0.1
MOST_FAILURES = 11


@dataclass(eq=False)
class Failure:
    """A root failure of the true system."""

    rate_per_hour: float
    per_cycle: bool = False
    hidden_hours: int = FLIGHT_HOURS
    # The common cause of a group, which like units share.
    common: bool = False

    def by_flight(self):
        flights = np.arange(INTERVALS[-1] // FLIGHT_HOURS) % (self.hidden_hours // FLIGHT_HOURS) + 1
        return -np.expm1(-self.rate_per_hour * FLIGHT_HOURS * flights)


@dataclass
class Source:
    """A record with a rate, and the failures that this rate truly is the sum of."""

    key: str
    failures: list[Failure]
    # The record and column in which its figure is typed.
    cell: tuple[str, str] = ("", "")


@dataclass
class Node:
    key: str
    # A failure, or how many must be true followed by the formulas.
    formula: object
    # Whether a chain can be generated from it.
    plain: bool = True


def failures_in(formula):
    if isinstance(formula, Failure):
        return [formula]
    return list(dict.fromkeys(one for part in formula[1:] for one in failures_in(part)))


def occurs(formula, failed):
    if isinstance(formula, Failure):
        return formula in failed
    return sum(occurs(part, failed) for part in formula[1:]) >= formula[0]


def probability(formula):
    """In the average flight."""
    failures, total = failures_in(formula), 0.0
    curves = [one.by_flight() for one in failures]
    for states in product((False, True), repeat=len(failures)):
        if occurs(formula, {one for one, failed in zip(failures, states, strict=True) if failed}):
            total += np.prod([p if failed else 1 - p for p, failed in zip(curves, states, strict=True)], axis=0).mean()
    return total


def has_single_failure(formula):
    return any(occurs(formula, {one}) for one in failures_in(formula))


@dataclass
class System:
    """An `honest` engineer enters each failure once, and gives each event the exposure that its sources say."""

    routes: object
    chance: random.Random
    honest: bool
    sources: list[Source] = field(default_factory=list)
    unused_twins: list[Source] = field(default_factory=list)
    count: int = 0
    has_answers: bool = False

    def new_source(self):
        chance, routes = self.chance, self.routes
        rate, route = float(f"{10 ** chance.uniform(-7, -4.5):.2e}"), chance.choice("tmpiacg")
        hidden = chance.choice([FLIGHT_HOURS] * 5 + list(INTERVALS))
        failure, self.count = Failure(rate, hidden_hours=hidden), self.count + 1
        said = {"latent": True, "check_interval": hidden} if hidden > FLIGHT_HOURS else {}
        if route == "g" and not self.honest:
            group, common = routes.group(BETA), Failure(rate * BETA, common=True)
            keys = [routes.event(rate=rate, group=group) for _ in range(2)]
            first, twin = (Source(key, [Failure(rate * (1 - BETA)), common], (key, "rate")) for key in keys)
            self.unused_twins.append(twin)
            self.count += 2
            return first
        if route in "tg":
            key = routes.event(rate=rate, **self.exposure([failure], careful=True))
            return Source(key, [failure], (key, "rate"))
        fmea = routes.new_document("fmea")
        if route == "m":
            key = routes.mode(rate, fmea, **said)
            cell = key, "rate"
        elif route == "p":
            key = routes.mode(fmea=fmea, part_rate=rate / 2, quantity=2, mode_ratio=1, **said)
            cell = key, "part_rate"
        elif route == "c":
            failure.per_cycle = True
            key = routes.mode(fmea=fmea, rate_per_cycle=rate * FLIGHT_HOURS, **said)
            cell = key, "rate_per_cycle"
        else:
            # An assembly's own figure is an early guess, far below its part's.
            item = routes.item(fmea, rate=rate if route == "i" else rate / 1000)
            cell = item if route == "i" else routes.item(fmea, parent=item, rate=rate), "rate"
            key = routes.mode_of(item, fmea, **said)
        return Source(key, [failure], cell)

    def source(self):
        if self.unused_twins:
            self.sources.append(self.unused_twins.pop())
        elif self.honest or not self.sources or (self.count < 5 and self.chance.random() < 0.6):
            self.sources.append(self.new_source())
        else:
            return self.chance.choice(self.sources)
        return self.sources[-1]

    def exposure(self, failures, careful=False):
        hidden = max(one.hidden_hours for one in failures)
        if not (careful or self.honest) and self.chance.random() < 0.25:
            if all(one.per_cycle for one in failures):
                return {"model": "exposed", "exposure": 0.05}
            hidden = self.chance.choice([FLIGHT_HOURS, 100])
        return {"model": "latent", "check_interval": hidden} if hidden > FLIGHT_HOURS else {}

    def passed_on(self, source):
        """The same failures, one document further."""
        routes, route = self.routes, self.chance.choice(["mode", "item", "summary", "event", "chain", "answer"])
        if route == "chain" and self.honest and any(one.hidden_hours > FLIGHT_HOURS for one in source.failures):
            return source
        if route == "event":
            return replace(source, key=routes.event(**rate_from(source.key, **self.exposure(source.failures))))
        if route == "answer":
            return replace(source, key=self.answered(source))
        if route == "chain":
            return replace(source, key=routes.chain(("or", rate_from(source.key, **self.exposure(source.failures)))))
        fmea = routes.new_document("fmea")
        if route == "item":
            return replace(source, key=routes.mode_of(routes.item(fmea, rate_from=source.key), fmea))
        mode = routes.mode(fmea=fmea, rate_from=source.key)
        return replace(source, key=mode if route == "mode" else routes.summary(fmea, "Loss")[0])

    def answered(self, source):
        """An event with the figure typed in, whose budget an FMEA or a supplier's tree answers."""
        routes, pssa, self.has_answers = self.routes, self.routes.new_document("pssa"), True
        rate = sum(one.rate_per_hour for one in source.failures)
        key = routes.event(rate=rate, budget=0.9, **self.exposure(source.failures))
        requirement = add(pssa, "requirement", text="Rare", budget_of=key)
        if self.chance.random() < 0.5 and not source.key.startswith(("E-", "MK-")):
            add(routes.fmea, "budget_answer", requirement=requirement, rate_from=source.key)
        else:
            tree = routes.tree(("or", rate_from(source.key, **self.exposure(source.failures))), evident_top=True)
            add(pssa, "design_objective", source=requirement, evidence=tree.key)
        return key

    def is_doubted(self, judged):
        """The answers are only held against a figure that would be met."""
        return bool(judged.evidence.doubts) or (self.has_answers and judged.verdict != "met")

    def event(self):
        source = self.source()
        for _ in range(self.chance.choice([0, 0, 1, 1, 2])):
            source = self.passed_on(source)
        key = source.key
        if not key.startswith("E-"):
            key = self.routes.event(**rate_from(key, **self.exposure(source.failures)))
        return Node(key, (1, *source.failures))

    def node(self, depth):
        chance, routes = self.chance, self.routes
        route = chance.choice(["event", "event", "gate", "chain", "copy", "nots"]) if depth else "event"
        if route == "event":
            return self.event()
        if route == "gate":
            return self.gate(depth - 1)
        if route == "nots":
            first, second = self.event(), self.event()
            key = routes.gate(("not", ("or", ("not", first.key), ("not", second.key))))
            return Node(key, (2, first.formula, second.formula), plain=False)
        inner = self.gate(0, chance.choice(["or", "or", "and"])) if chance.random() < 0.7 else self.event()
        if route == "chain" or chance.random() < 0.4:
            inner = Node(routes.event(**stands_for(routes.chain(("or", inner.key), False))), inner.formula, False)
        return inner if route == "chain" else self.with_copy(inner)

    def with_copy(self, original):
        """A second channel has failures of its own, but for those that are said not to be copied."""
        held = failures_in(original.formula)
        if self.count + len(held) > MOST_FAILURES - 2:
            return original
        common = [one for one in self.sources if one.failures[0] in held and not self.honest]
        common = self.chance.sample(common, min(len(common), self.chance.randrange(2)))
        kept = {failure for one in common for failure in one.failures}
        twins = {one: one if one in kept or one.common else replace(one) for one in held}
        self.count += len(held)

        def copied(formula):
            return twins[formula] if isinstance(formula, Failure) else (formula[0], *map(copied, formula[1:]))

        shared = [one.key if one.key[0] == "E" else self.routes.event(**rate_from(one.key)) for one in common]
        key = self.routes.gate(("and", original.key, self.routes.copy(original.key, shared)))
        return Node(key, (2, original.formula, copied(original.formula)), original.plain)

    def gate(self, depth, kind=""):
        kind = kind or self.chance.choice(["and", "and", "or", "vote"])
        inputs = list({one.key: one for one in (self.node(depth) for _ in range(2 + (kind == "vote")))}.values())
        needed = {"or": 1, "vote": min(2, len(inputs))}.get(kind, len(inputs))
        key = self.routes.gate((kind, *(one.key for one in inputs)), **{"votes": needed} if kind == "vote" else {})
        return Node(key, (needed, *(one.formula for one in inputs)), all(one.plain for one in inputs))
