"""What the scenarios of all PRAs add to a model, where no event takes its rate from them."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from assessments.commoncause.installation import project_installation, rows_of
from assessments.commoncause.oversights import answering_models, answering_rates
from assessments.commoncause.pra.bounds import Bounds, Strike, added_by
from assessments.commoncause.study import Cause, failures_hit
from assessments.documents.cases.variants import case_for
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.protocols import Logic, RateSource, Structure, total_lineage
from assessments.documents.core.variants import Variant
from assessments.systems.evidence import evidence_variant, examine_variant, structure_of

# By PRA, the probability of each scenario that has one.
Scenarios = dict[str, dict[str, float]]
_TOPIC = "scenarios added"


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
    scenarios = case.recall((_TOPIC, ""), _scenarios)
    try:
        model = _Struck(case, key, scenarios)
    except Incomplete:
        return {}
    strikes = []
    for scenario, probability in (one for some in scenarios.values() for one in some.items()):
        if model.lacks(scenario):
            strikes.append(Strike(scenario, probability))
            if flights := model.earlier_flights(scenario):
                strikes.append(Strike(scenario, min(probability * flights, 1.0), earlier=True))
    return added_by(strikes, model.added, model.effect)


class _Struck:
    """A model, and those that answer its budgets, with the failures that each scenario brings about."""

    def __init__(self, case: Case, key: str, scenarios: Scenarios, above: Sequence[str] = ()) -> None:
        structure, variant = structure_of(case, key), evidence_variant(case, key)
        self.hits: dict[str, list[str]] = {}
        for document in scenarios:
            installation = project_installation(case, document)
            rows = (row for row in rows_of(case, document, "scenario") if row.key in scenarios[document])
            causes = {row.key: Cause(installation.lost_by(row)) for row in rows}
            self.hits |= failures_hit(case, installation, causes, key, answering_rates(case, key))
        self.held = _held(case, structure)
        self.answers = [
            (name, _Struck(case, answer, scenarios, (*above, key)))
            for name, answer in answering_models(case, key)
            if answer not in above
        ]
        latent = {one.key: one for one in examine_variant(case, variant).evidence.latent_events}
        self.flights = {
            name: math.ceil(min(event.check_interval_hours, case.profile.life_hours) / case.profile.flight_hours) - 1
            for name, failure in structure.failures.items()
            if (event := latent.get(failure.record))
        }
        rows_by_name = {name: case.row(failure.record) for name, failure in structure.failures.items()}
        groups = {name: row.values.get("group", ()) if row else () for name, row in rows_by_name.items()}
        self.bounds = Bounds(structure.top, structure.gates, _figures(case, variant), groups)

    def lacks(self, scenario: str) -> bool:
        unheld = set(self.hits.get(scenario, ())).difference(self.held.get(scenario, ()))
        return bool(unheld) or any(answer.lacks(scenario) for _, answer in self.answers)

    def earlier_flights(self, scenario: str) -> int:
        """For how many its damage can stay hidden. An event that has its rate says that itself."""
        own = () if scenario in self.held else self.hits.get(scenario, ())
        within = (answer.earlier_flights(scenario) for _, answer in self.answers)
        return max([0, *(self.flights.get(name, 0) for name in own), *within])

    def _failed_and_held(self, strikes: Sequence[Strike]) -> tuple[set[str], set[str]]:
        hits = ((one, name) for one in strikes for name in self.hits.get(one.scenario, ()))
        failed = {name for one, name in hits if not one.earlier or self.flights.get(name)}
        held = {name for one in strikes if not one.earlier for name in self.held.get(one.scenario, ())}
        return failed, held

    def effect(self, strike: Strike) -> Hashable:
        return (*map(frozenset, self._failed_and_held([strike])), *(one.effect(strike) for _, one in self.answers))

    def added(self, strikes: Sequence[Strike]) -> float:
        failed, held = self._failed_and_held(strikes)
        raised: dict[str, float] = {}
        for name, answer in self.answers:
            raised[name] = max(answer.added(strikes), raised.get(name, 0.0))
        return self.bounds.added(failed, held, {name: more for name, more in raised.items() if more})


def _held(case: Case, structure: Structure) -> dict[str, list[str]]:
    """By root failure or scenario, the events that have its rate. A condition is a gate without inputs."""
    sources = {name: one.sources for name, one in structure.failures.items()}
    sources |= {name: (name.rpartition("/")[2],) for name, gate in structure.gates.items() if not gate.keys}
    found: dict[str, list[str]] = {}
    for name, keys in sources.items():
        rated = [key for key in keys if " " not in key and (row := case.row(key)) and isinstance(row.type, RateSource)]
        for root in total_lineage(case, rated).roots:
            found.setdefault(root.key, []).append(name)
    return found


def _figures(case: Case, variant: Variant) -> Mapping[str, float]:
    """A gate that is evidence need not be calculated for the whole flight, but its model is."""
    found: dict[str, float] = {}
    for varied in (case_for(case, variant), case_for(case, replace(variant, gate="", details=()))):
        if (model := varied.row(variant.document)) and isinstance(model.type, Logic):
            found |= model.type.highest_figures(varied, model)
    return found
