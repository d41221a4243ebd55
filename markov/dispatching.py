"""Markov models, as the dispatch table reads them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from assessments.commoncause.logic import Logic
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Progress
from assessments.documents.core.lineage import Root
from assessments.documents.core.protocols import total_lineage
from assessments.documents.core.rows import Row
from faulttrees.dispatch.engine.study import Degraded
from faulttrees.dispatch.protocols import Models, Place
from faulttrees.dispatch.tree_models import TreeModels
from markov.engine.expressions import Age
from markov.engine.model import Model, ModelError
from markov.engine.parameters import Scope
from markov.evidence import is_redundant
from markov.monotone import chain_structure, has_typed_part, share_of_source, sources_of_rate
from markov.translation import details_of, model_of, series_input

# Of a source's rate. With less of it in a rate, its failure does not always take that transition.
WHOLE_SHARE = 0.999


class MarkovModels(Models):
    """One that is generated from a tree is solved as that tree, with which it has to agree."""

    def places(self, case: Case, document: str) -> Sequence[Place]:
        if tree := case.linked(details_of(case, document), "tree"):
            return TreeModels().places(case, tree.document)
        return [_place(case, document, row) for row in _failures(case, document)]

    def degraded_input(self, case: Case, document: str) -> JSON:
        if tree := case.linked(details_of(case, document), "tree"):
            return TreeModels().degraded_input(case, tree.document)
        structure = chain_structure(case, document)
        gates = [[name, gate.needed, list(gate.keys)] for name, gate in structure.gates.items()]
        logic = {"top": structure.top, "gates": gates, "failures": list(structure.failures)}
        return series_input(case, document) | {
            "worst": case.profile.basis != "average_flight",
            "logic": logic if model_of(case, document).generated else None,
            "redundant": [row.key for row in _failures(case, document) if is_redundant(case, document, row.key)],
        }

    def degraded(self, model: JSON, progress: Progress) -> Degraded:
        from markov.engine.flights import Life
        from markov.engine.inoperative import DegradedComponents, DegradedStates

        if "tree" in model:
            return TreeModels().degraded(model, progress)
        chain, life = Model.from_json(model["model"]), Life(**model["life"])
        options = {"worst": model["worst"], "redundant": model["redundant"], "progress": progress}
        if model["logic"]:
            return DegradedComponents(chain, life, Logic(**model["logic"]), **options)
        return DegradedStates(chain, life, **options)


def _failures(case: Case, document: str) -> list[Row]:
    keys = dict.fromkeys(one.record for one in chain_structure(case, document).failures.values())
    return [row for row in map(case.row, keys) if row and row.values.get("rate")]


def _place(case: Case, document: str, row: Row) -> Place:
    sources = sources_of_rate(case, document, row["rate"])
    roots = total_lineage(case, sources).roots + (Root(row.key),) * has_typed_part(case, document, row["rate"])
    rate = _highest_rate(case, document, row["rate"])
    place = Place(row.key, row.key, roots, rate, (row["name"],) if row.type_name == "markov_component" else ())
    partial = (key for key in sources if share_of_source(case, document, row["rate"], key) < WHOLE_SHARE)
    return replace(place, in_part=frozenset(root.key for root in total_lineage(case, list(partial)).roots))


def _highest_rate(case: Case, document: str, rate: str) -> float | None:
    """Of any phase, and over the life."""
    model, profile = model_of(case, document), case.profile
    age = Age(np.linspace(0, profile.life_hours // profile.flight_hours - 1, 97).astype(np.int64), profile.flight_hours)
    try:
        return max(float(np.max(Scope(model, phase, age).value(rate, "", ""))) for phase in model.phases or (None,))
    except ModelError:
        return None
