"""Finds, by their lineage, the places in a model that hold a candidate's failures."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.lineage import COMMON_CAUSE, FAILURE, NAMESAKE, Root
from assessments.documents.core.protocols import EvidenceSource, RateSource, total_lineage, total_rate
from assessments.documents.core.rows import Row
from assessments.items.names import plain_item, spelling_of
from faulttrees.analysis.dependence import are_one_failure
from faulttrees.analysis.structure import nodes_under
from faulttrees.dispatch.naming import PERHAPS, SAME, TWIN, Names
from faulttrees.dispatch.protocols import MODELS, Place, places_of

# Each says why a place is taken as failed although that may be too much.
_UNSAID = "may be of this unit or of another"
_IN_MODEL = "the item is only a part of {}"
_IN_PART = "the rate holds only a part of the item's"
_COMMON = "a common cause may have struck unnoticed"


@dataclass
class Hold:
    """One candidate in one model."""

    sure: list[str] = field(default_factory=list)
    # Each with why it is not sure.
    unsure: dict[str, str] = field(default_factory=dict)
    # Per flight hour, by the failure and its instance, so that one which several models hold counts once.
    rates: dict[tuple[str, ...], float | None] = field(default_factory=dict)
    # The FMEAs that its places rest on, and the most hours for which one of them is powered in each flight hour.
    worksheets: set[str] = field(default_factory=set)
    powered: float = 1.0

    @property
    def possible(self) -> list[str]:
        return [*self.sure, *self.unsure]


class Holding:
    def __init__(self, case: Case, candidates: Sequence[Row]) -> None:
        self.case, self._holds = case, dict[str, dict[str, Hold]]()
        self.names = Names(case, {row.key: row["item"] for row in candidates if plain_item(row["item"])})
        self._narrowed = {row.key for row in candidates if row["failures"]}
        self._spared = {(row.key, key) for row in candidates if row["argument"] for key in row["not_failed"]}
        # By model and candidate: the places that it holds, and that its argument takes as not failed.
        self.spared: dict[tuple[str, str], list[str]] = defaultdict(list)
        # By the key of a record or a root: the candidates that name it.
        self._linked: dict[str, list[str]] = defaultdict(list)
        self._linked_roots: dict[str, list[tuple[str, Root]]] = defaultdict(list)
        self._gates: list[tuple[str, Row]] = []
        for candidate in candidates:
            for row in filter(None, map(case.row, candidate["failures"])):
                self._link(candidate.key, row)

    def _link(self, candidate: str, row: Row) -> None:
        roots: Sequence[Root] = ()
        self._linked[row.key].append(candidate)
        if isinstance(row.type, RateSource):
            roots = row.type.lineage(self.case, row).roots
        else:
            if row.type_name == "gate":
                self._gates.append((candidate, row))
            with suppress(Incomplete):
                own = (one for one in places_of(self.case, row.document) if self._is_named(one, row))
                roots = [root for one in own for root in one.roots]
        for root in (one for one in roots if one.kind != COMMON_CAUSE):
            self._linked_roots[root.key].append((candidate, root))

    def _is_named(self, place: Place, row: Row) -> bool:
        """A similar transfer stands for its copies, another gate for all beneath it, and an event for no copy."""
        if row.type_name != "gate":
            return place.record == row.key and not place.transfers
        if row["type"] == "similar":
            return row.key in place.transfers
        beneath = self.case.remember(("nodes under", row.key), lambda: nodes_under(self.case, [row.key]))
        return all(key in beneath for key in (place.record, *place.transfers))

    def holds(self, document: str) -> Mapping[str, Hold]:
        """By candidate. Raises `Incomplete`."""
        if document not in self._holds:
            places = places_of(self.case, document)
            self._holds[document] = {}
            found: dict[str, Hold] = defaultdict(Hold)
            matches = [(place, self._matches(place)) for place in places]
            # Where one copy of an event is surely the item, its other copies are not.
            settled = {(key, one.record) for one, some in matches for key, (why, _) in some.items() if not why}
            for place, some in matches:
                for key, (why, rates) in some.items():
                    if self.is_spared(key, place):
                        self.spared[document, key].append(place.name)
                    elif why != _UNSAID or (key, place.record) not in settled:
                        self._note(found[key], place, why, rates)
            for key, hold in found.items():
                known = {*hold.sure, *(one.name for one in places if self.is_spared(key, one))}
                hold.unsure = {name: why for name, why in hold.unsure.items() if name not in known}
            self._holds[document] = dict(found)
        return self._holds[document]

    def _note(self, hold: Hold, place: Place, why: str, rates: Mapping[tuple[str, ...], float | None]) -> None:
        if why:
            hold.unsure[place.name] = why
        else:
            hold.sure.append(place.name)
        hold.unsure = dict.fromkeys(place.hidden_partners, _COMMON) | hold.unsure
        add_rates(hold.rates, rates)
        rows = (self.case.row(key) for root in place.roots for key in (root.key, *root.via))
        hold.worksheets.update(row.document for row in rows if row and row.type_name == "failure_mode")
        hold.powered = max(hold.powered, place.powered)

    def is_spared(self, candidate: str, place: Place) -> bool:
        return (candidate, place.record) in self._spared

    def within(self, source: str) -> Iterable[str]:
        """The candidates whose failures are in the rate of this record."""
        return self._matches(Place(source, source, total_lineage(self.case, [source]).roots, None))

    def _matches(self, place: Place) -> dict[str, tuple[str, Mapping[tuple[str, ...], float | None]]]:
        """For each candidate that it holds: why that is not sure, if it is not, and the rates that are its."""
        roots = [root for root in place.roots if root.kind != COMMON_CAUSE] or [Root(place.record)]
        found: dict[str, list[tuple[Root, str]]] = defaultdict(list)
        for root in roots:
            by_name, model = self._by_name(place, root, roots), self._model_of(root)
            for key, why in self._by_root(root, by_name):
                whole = any(key in self._linked.get(one, ()) for one in (model, *root.events[-1:]))
                whole = whole or any(self.names.relations(one).get(key) == SAME for one in place.items)
                why = why or _IN_PART * (root.key in place.in_part)
                found[key].append((root, why or (_IN_MODEL.format(model) if model and not whole else place.too_much)))
        matches = {
            key: (min(why for _, why in some), self._rates(place, roots, [root for root, _ in some]))
            for key, some in found.items()
        }
        for model in dict.fromkeys(filter(None, (self._model_of(root) for root in roots))):
            for key, inner in self.holds(model).items():
                if key not in matches and not any(self.names.relations(one).get(key) == TWIN for one in place.items):
                    matches[key] = (_IN_MODEL.format(model), inner.rates)
        named = [*self._linked.get(place.record, ())] * (not place.transfers)
        named += (key for key, gate in self._gates if self._is_named(place, gate))
        twins = {key for one in place.items for key, how in self.names.relations(one).items() if how == TWIN}
        return matches | {key: ("", self._rates(place, roots, roots)) for key in named if key not in twins}

    def _model_of(self, root: Root) -> str:
        """The outermost one that it has come through."""
        rows = map(self.case.row, reversed(root.via)) if root.inner_units is not None else ()
        return next((row.key for row in rows if row and isinstance(row.type, EvidenceSource)), "")

    def _by_root(self, root: Root, by_name: Mapping[str, str]) -> Iterator[tuple[str, str]]:
        for key, relation in by_name.items():
            if key not in self._narrowed and relation != TWIN:
                yield key, "" if relation == SAME else _UNSAID
        for key, linked in self._linked_roots.get(root.key, ()):
            if key not in self.names.items:
                if are_one_failure(self.case, linked, root):
                    yield key, ""
            # The item says which instance is meant, whichever one the linked record is of.
            elif by_name.get(key) != TWIN and are_one_failure(self.case, _of_any_unit(linked), _of_any_unit(root)):
                yield key, "" if by_name.get(key) == SAME else _UNSAID

    def _by_name(self, place: Place, root: Root, roots: Sequence[Root]) -> dict[str, str]:
        names = self.names
        units = [*place.items, *(unit.item for unit in (root.unit, *(root.inner_units or ())) if unit)]
        sources = [name for key in (root.key, *root.via, *root.events) for name in names.named_by(key)]
        found = {}
        for key in dict.fromkeys(key for name in (*units, *sources) for key in names.relations(name)):
            of_units, of_sources = ({names.relations(name).get(key) for name in some} for some in (units, sources))
            copied = bool(root.copies) and names.is_instance(key)
            if SAME in of_units:
                found[key] = SAME
            elif copied and root.unit and root.unit.unnamed:
                # A copy that names no instance is any unit but its original.
                originals = {names.relations(name).get(key) for name in names.named_by(place.record)}
                found[key] = TWIN if SAME in originals else PERHAPS
            elif TWIN in of_units and not (SAME in of_sources and self._holds_its_own(place, roots, key)):
                found[key] = TWIN
            elif SAME in of_sources:
                found[key] = PERHAPS if copied else SAME
            elif PERHAPS in of_units | of_sources:
                found[key] = PERHAPS
        return found

    def _holds_its_own(self, place: Place, roots: Sequence[Root], candidate: str) -> bool:
        """Right pump with the modes of Left pump borrows their rates, unless it has Right pump's modes too."""
        own = {spelling_of(name) for name in place.items if self.names.relations(name).get(candidate) == TWIN}
        keys = (key for root in roots for key in (root.key, *root.via) if key != place.record)
        return any(spelling_of(name) in own for key in keys for name in self.names.named_by(key))

    def _rates(self, place: Place, roots: Sequence[Root], held: Sequence[Root]) -> dict[tuple[str, ...], float | None]:
        """The place's rate is shared among its failures by their own rates, or else counts as a whole."""
        whole, own = (self._weights(place, some) for some in (roots, held))
        if any(root.inner_units is not None for root in roots):
            # A model's rate is far below those of the failures within it.
            return own if own and None not in own.values() else {(place.name,): None}
        total = math.fsum(filter(None, whole.values()))
        if place.rate is None or not own or not total or None in whole.values():
            return {(place.name,): place.rate}
        return {failure: (weight or 0.0) * max(place.rate / total, 1.0) for failure, weight in own.items()}

    def _weights(self, place: Place, roots: Iterable[Root]) -> dict[tuple[str, ...], float | None]:
        weights: dict[tuple[str, ...], float | None] = {}
        for root in (one for one in roots if not one.only_logic and one.kind != NAMESAKE):
            rows = filter(None, map(self.case.row, (root.key, *root.via)))
            source = next((row for row in rows if isinstance(row.type, RateSource)), None)
            if source is None or isinstance(source.type, EvidenceSource):
                weights[place.name, root.key] = None
                continue
            # The source's own rate has the splits up to its own in it.
            parts = [split.part for split in root.splits]
            later = root.splits[parts.index(source.key) + 1 :] if source.key in parts else root.splits
            rate = total_rate(self.case, [source.key])
            unit = [spelling_of(root.unit.item)] if root.unit else [copy.name for copy in root.copies]
            failure = (source.key, *(split.part for split in later), *unit)
            weights[failure] = rate and rate * math.prod(split.share for split in later)
        return weights

    def is_nameless(self, place: Place) -> bool:
        if place.items or place.too_much or not any(root.kind == FAILURE for root in place.roots):
            return False
        return not any(self.names.named_by(key) for root in place.roots for key in (root.key, *root.via, *root.events))


def _of_any_unit(root: Root) -> Root:
    return root._replace(copies=(), unit=None, inner_units=None)


def add_rates(rates: dict[tuple[str, ...], float | None], more: Mapping[tuple[str, ...], float | None]) -> None:
    for failure, rate in more.items():
        known = rates.get(failure, 0.0)
        rates[failure] = None if rate is None or known is None else max(rate, known)


def is_model(case: Case, key: str) -> bool:
    row = case.row(key)
    return row is not None and row.document == key and case.heading(key).kind_name in MODELS
