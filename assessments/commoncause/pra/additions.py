"""What the scenarios of all PRAs add to a model, where no event takes its rate from them."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from hashlib import blake2s
from itertools import pairwise
from typing import NamedTuple

from assessments.commoncause.installation import project_installation, rows_of
from assessments.commoncause.oversights import answering_models, answering_rates
from assessments.commoncause.pra.bounds import Bounds, Strike, added_by
from assessments.commoncause.study import Cause, failures_hit
from assessments.documents.cases.variants import case_for
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.lineage import NAMESAKE, Root
from assessments.documents.core.protocols import LatentEvent, Logic, ModelPart, RateSource, Structure, total_lineage
from assessments.documents.core.variants import Variant
from assessments.fha.records import plain_name
from assessments.systems.evidence import evidence_variant, examine_variant, structure_of

# By PRA, the probability of each scenario that has one.
Scenarios = dict[str, dict[str, float]]
# By item: the share of the flights in which it is inoperative, and the gates and events that it then fails.
Carried = Mapping[str, tuple[float, Sequence[str]]]
_TOPIC, _ITEMS = "scenarios added", "items of "
# A figure that has all of a probability may be rounded below it.
_NEARLY_ALL = 1 - 1e-6


def scenarios_added(case: Case, model: Variant) -> Mapping[str, float] | None:
    """Upper bounds per flight, by scenario. None for a page in a hurry."""
    if not case.remember("has a pra", lambda: any(one.kind_name == "pra" for one in case.headings())):
        return {}
    unread: Scenarios = {}
    if (scenarios := case.recall((_TOPIC, ""), _scenarios, unread)) is unread:
        return None
    if not scenarios:
        return {}
    pending: dict[str, float] = {}
    # A scenario has no place in the flight, so it counts in full in every phase.
    varied, key = case_for(case, Variant(model.mission)), model.gate or model.document
    found = varied.recall((_TOPIC, key), partial(_added, key=key), pending)
    return None if found is pending else found


def scenarios_beside(case: Case, model: Variant, states: Sequence[Carried]) -> Sequence[Mapping[str, float]]:
    """Likewise with some items inoperative, for each of these states. Empty if the scenarios add nothing."""
    if not any(one.kind_name == "pra" for one in case.headings()) or not case.recall((_TOPIC, ""), _scenarios):
        return []
    varied, key = case_for(case, Variant(model.mission)), model.gate or model.document
    name = f"{key} {blake2s(repr(states).encode(), digest_size=12).hexdigest()}"
    found = varied.recall((_TOPIC, name), partial(_added_beside, key=key, states=states))
    return found if any(found) else []


def models_struck(case: Case, scenario: str, models: Iterable[str]) -> list[str]:
    """Those of these models to whose figure the scenario adds."""
    return [key for key in models if scenario in (scenarios_added(case, evidence_variant(case, key)) or ())]


def _scenarios(case: Case) -> Scenarios:
    found = {
        one.key: {row.key: row["probability"] for row in rows_of(case, one.key, "scenario") if row["probability"]}
        for one in case.headings()
    }
    return {key: some for key, some in found.items() if some}


def _added(case: Case, key: str) -> dict[str, float]:
    return _added_beside(case, key, [{}])[0]


def _added_beside(case: Case, key: str, states: Sequence[Carried]) -> list[dict[str, float]]:
    scenarios = case.recall((_TOPIC, ""), _scenarios)
    try:
        model = _Struck(case, key, scenarios)
    except Incomplete:
        return [{} for _ in states]
    strikes = []
    for scenario, probability in (one for some in scenarios.values() for one in some.items()):
        if model.lacks(scenario):
            strikes.append(Strike(scenario, probability))
            for younger, age in pairwise(sorted({0, *model.ages(scenario)})):
                strikes.append(Strike(scenario, min(probability * (age - younger), 1.0), earlier=age))
    return [added_by(strikes, model.beside(one), model.effect) if strikes else {} for one in states]


class _Follows(NamedTuple):
    """The events that follow from some strikes: in truth, by the model, and by the model in some flights only."""

    failed: frozenset[str]
    held: frozenset[str]
    partly: frozenset[str]


class _Struck:
    """A model, and those that lend it a rate or answer its budgets, with what each scenario brings about."""

    def __init__(self, case: Case, key: str, scenarios: Scenarios, above: Sequence[str] = ()) -> None:
        structure, variant = structure_of(case, key), evidence_variant(case, key)
        self.hits: dict[str, set[str]] = {}
        # By scenario, the names of its items and the records that these fail.
        self._lost: dict[str, set[str]] = {}
        for document in scenarios:
            installation = project_installation(case, document)
            rows = (row for row in rows_of(case, document, "scenario") if row.key in scenarios[document])
            # Under another name, since to have a scenario's rate is not to be among its items.
            causes = {_ITEMS + row.key: Cause(installation.lost_by(row)) for row in rows}
            hits = failures_hit(case, installation, causes, key, answering_rates(case, key))
            self.hits |= {name.removeprefix(_ITEMS): set(some) for name, some in hits.items()}
            self._lost |= {name.removeprefix(_ITEMS): _names(cause) for name, cause in causes.items()}
        self.answers = [
            (name, _Struck(case, answer, scenarios, (*above, key)))
            for name, answer in answering_models(case, key)
            if answer not in above
        ]
        latent = {one.key: one for one in examine_variant(case, variant).evidence.latent_events}
        self.flights = {
            name: _earlier_flights(case, event)
            for name, failure in structure.failures.items()
            if (event := latent.get(failure.record))
        }
        rows_by_name = {name: case.row(failure.record) for name, failure in structure.failures.items()}
        cells = {name: row.values if row else {} for name, row in rows_by_name.items()}
        self.coverage = {name: one.get("coverage") or 0.0 for name, one in cells.items()}
        groups = {name: one.get("group", ()) for name, one in cells.items()}
        self.bounds = Bounds(structure.top, structure.gates, _figures(case, variant), groups)
        self.held: dict[str, set[str]] = {}
        self.partly: dict[str, set[str]] = {}
        self.lenders: list[tuple[str, _Struck]] = []
        self._sort_holders(case, structure, scenarios, (*above, key))
        self.inner = [*self.answers, *self.lenders]

    def _sort_holders(self, case: Case, structure: Structure, scenarios: Scenarios, above: Sequence[str]) -> None:
        """An event follows from a scenario only if it has all of its probability, and not through a model."""
        probabilities = {key: value for some in scenarios.values() for key, value in some.items()}
        lenders: dict[str, _Struck] = {}
        lent: dict[tuple[str, str], None] = {}
        roots = list(_roots(case, structure))
        direct = {name for name, _, root in roots if _adds_its_own_rate(root)}
        for name, source, root in (one for one in roots if one[2].key in probabilities):
            row = case.row(name.rpartition("/")[2])
            taken = row.type.share_taken(case, row, source) if row and isinstance(row.type, ModelPart) else 1.0
            reached = self.bounds.figures.get(name, 1.0) / probabilities[root.key]
            share = min(taken * math.prod(split.share for split in root.splits), reached)
            is_whole = root.inner_units is None and share >= _NEARLY_ALL
            (self.held if is_whole else self.partly).setdefault(root.key, set()).add(name)
            if (model := _lender(case, root)) and model not in above:
                if model not in lenders:
                    lenders[model] = _Struck(case, model, scenarios, above)
                lent[name, model] = None
                # The model says what the loss of its own items does.
                own = (row.key, plain_name(row.values.get("item", ""))) if row else ()
                if name not in direct and self._lost[root.key].isdisjoint(own):
                    self.hits.get(root.key, set()).discard(name)
        self.lenders += ((name, lenders[model]) for name, model in lent)

    def lacks(self, scenario: str) -> bool:
        unheld = set(self.hits.get(scenario, ())).difference(self.held.get(scenario, ()))
        return bool(unheld) or any(answer.lacks(scenario) for _, answer in self.inner)

    def ages(self, scenario: str) -> set[int]:
        """The numbers of flights after which a part of its damage is found, in truth or by the model."""
        answers = [(name, answer) for name, answer in self.inner if answer.lacks(scenario)]
        damaged = (*self.hits.get(scenario, ()), *(name for name, _ in answers))
        ages = {self.flights.get(name, 0) for name in damaged}.union(*(one.ages(scenario) for _, one in answers))
        oldest = max(ages, default=0)
        return ages | {min(self.flights.get(name, 0), oldest) for name in self.held.get(scenario, ())}

    def _follows(self, strikes: Sequence[Strike]) -> _Follows:
        failed, held, partly = set[str](), set[str](), set[str]()
        for strike in strikes:
            hit, whole, part = (
                {name for name in some.get(strike.scenario, ()) if self.flights.get(name, 0) >= strike.earlier}
                for some in (self.hits, self.held, self.partly)
            )
            # What a monitor finds is gone by the next flight.
            least = min((self.coverage[name] for name in hit), default=0.0) if strike.earlier else 1.0
            failed |= hit - whole
            held |= {name for name in whole if self.coverage.get(name, 0.0) <= least}
            partly |= whole | part
        return _Follows(frozenset(failed), frozenset(held), frozenset(partly))

    def _within(self, name: str, strike: Strike) -> Strike:
        """Whatever damage makes a latent event occur stays for as long as that event does."""
        return replace(strike, earlier=0) if self.flights.get(name, 0) >= strike.earlier else strike

    def effect(self, strike: Strike) -> Hashable:
        return (self._follows([strike]), *(one.effect(self._within(name, strike)) for name, one in self.inner))

    def beside(self, carried: Carried) -> Callable[[Sequence[Strike]], float]:
        lost = {name for share, failed in carried.values() if share >= 1 for name in failed}
        at_times = {key: one for key, one in carried.items() if one[0] < 1}
        return partial(self._added, bounds=self.bounds.carrying(at_times) if at_times else self.bounds, lost=lost)

    def _added(self, strikes: Sequence[Strike], bounds: Bounds, lost: Iterable[str] = ()) -> float:
        failed, held, partly = self._follows(strikes)
        raised: dict[str, float] = {}
        # Two answers are about the same failure, and the rates of two lenders add up.
        for models, joined in ((self.answers, max), (self.lenders, math.fsum)):
            for name, model in models:
                more = model._added([self._within(name, one) for one in strikes], model.bounds)
                raised[name] = joined((raised.get(name, 0.0), more))
        return bounds.added(failed, held.union(lost), {name: more for name, more in raised.items() if more}, partly)


def _names(cause: Cause) -> set[str]:
    failed = (key for item in cause.items for row in item.rows for key in row["fails"])
    return {*failed, *(plain_name(item.name) for item in cause.items)}


def _earlier_flights(case: Case, event: LatentEvent) -> int:
    """For how many its damage stays. A repair time counts as a check at twice that."""
    row, profile = case.row(event.key), case.profile
    repair = row.type.repair_hours(case, row) if row and isinstance(row.type, ModelPart) else None
    hours = min(event.check_interval_hours, profile.life_hours, 2 * (repair or math.inf))
    return max(math.ceil(hours / profile.flight_hours) - 1, 0)


def _roots(case: Case, structure: Structure) -> Iterator[tuple[str, str, Root]]:
    """Each event, with each source of its rate and each root of that. A condition is a gate without inputs."""
    sources = {name: one.sources for name, one in structure.failures.items()}
    sources |= {name: (name.rpartition("/")[2],) for name, gate in structure.gates.items() if not gate.keys}
    for name, keys in sources.items():
        rated = [key for key in keys if " " not in key and (row := case.row(key)) and isinstance(row.type, RateSource)]
        yield from ((name, key, root) for key in rated for root in total_lineage(case, [key]).roots)


def _adds_its_own_rate(root: Root) -> bool:
    return root.inner_units is None and root.kind != NAMESAKE and not root.only_logic


def _lender(case: Case, root: Root) -> str:
    """The outermost model that it has come through."""
    rows = map(case.row, reversed(root.via)) if root.inner_units is not None else ()
    return next((row.key for row in rows if row and isinstance(row.type, Logic)), "")


def _figures(case: Case, variant: Variant) -> Mapping[str, float]:
    """A gate that is evidence need not be calculated for the whole flight, but its model is."""
    found: dict[str, float] = {}
    for varied in (case_for(case, variant), case_for(case, replace(variant, gate="", details=()))):
        if (model := varied.row(variant.document)) and isinstance(model.type, Logic):
            figures = model.type.highest_figures(varied, model)
            found |= {name: max(value, found.get(name, 0.0)) for name, value in figures.items()}
    return found
