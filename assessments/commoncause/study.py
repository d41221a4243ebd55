"""Makes the cross-check's input: each model's logic, and the failures that each common cause brings about."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from assessments.commoncause.holdings import items_held
from assessments.commoncause.installation import NONE, Installation, Item, installation_of, rows_of
from assessments.commoncause.logic import Logic
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.protocols import Failure, Installed, RateSource, Structure
from assessments.documents.core.rows import Row
from assessments.fha.records import plain_name
from assessments.items.copies import copied_item, names_an_instance
from assessments.systems.evidence import structure_of


@dataclass(frozen=True)
class Cause:
    items: Collection[Item]
    # Whether it is a way to make the same development error twice. No fire or debris is.
    reaches_errors: bool = False


# The attributes that an item must have data for; None where the failure is of no concern.
Needs = Callable[[Failure], Collection[str] | None]
# By event, the rate sources that answer its budget.
Answers = Mapping[str, Sequence[str]]


def study_input(case: Case, document: str, causes: Mapping[str, Cause], needs: Needs, *, claims: bool = False) -> JSON:
    models, unfinished = {}, {}
    failures: dict[str, Failure] = {}
    keys = list(dict.fromkeys(key for row in rows_of(case, document, "covered") for key in row["model"]))
    if not keys:
        raise Incomplete("It covers no failure condition with a model yet.")
    case.fetch(keys)
    for key in keys:
        try:
            structure = structure_of(case, key)
        except Incomplete as gap:
            unfinished[key] = str(gap)
        else:
            models[key] = model_input(structure, claims=claims)
            failures |= structure.failures
    events, hits = _placed(_Placing(case, installation_of(case, document)), failures, causes, needs)
    return {"models": models, "unfinished": unfinished, "events": events, "causes": hits}


def records_hit(
    case: Case, installation: Installation, causes: Mapping[str, Cause], model: str, answers: Answers | None = None
) -> dict[str, frozenset[str]]:
    """By cause, for a model that the analysis need not list. Raises `Incomplete`."""
    failures, hits = structure_of(case, model).failures, failures_hit(case, installation, causes, model, answers)
    return {cause: frozenset(failures[name].record for name in names) for cause, names in hits.items()}


def failures_hit(
    case: Case, installation: Installation, causes: Mapping[str, Cause], model: str, answers: Answers | None = None
) -> dict[str, list[str]]:
    """Likewise, but by the names that tell the copies of a record apart."""
    failures = structure_of(case, model).failures
    _, hits = _placed(_Placing(case, installation, answers), failures, causes, lambda _: None)
    return {cause: names for cause, names in hits.items() if names}


def _placed(
    placing: "_Placing", failures: Mapping[str, Failure], causes: Mapping[str, Cause], needs: Needs
) -> tuple[JSON, dict[str, list[str]]]:
    """Each failure with its items, and each cause with the failures that it brings about."""
    placing.case.fetch(key for failure in failures.values() for key in failure.sources)
    events = {name: placing.event(name, failure, needs(failure)) for name, failure in failures.items()}
    hits = {}
    for name, cause in causes.items():
        failed = {event for item in cause.items for event in placing.events[item]}.union(placing.fed[name])
        hits[name] = sorted(event for event in failed if cause.reaches_errors or not failures[event].is_error)
    return events, hits


def model_input(structure: Structure, *, claims: bool) -> JSON:
    gates = [(name, gate.needed, list(gate.keys)) for name, gate in structure.gates.items()]
    # Leaves out what a house event switches off.
    live = Logic(structure.top, gates, structure.failures).within(structure.failures)
    if not live.failures:
        raise Incomplete("No failure leads to its top event.")
    made = defaultdict(list)
    for name, needed, inputs in live.gates if claims else ():
        if needed > 1 and len(sides := [one for one in inputs if live.beneath[one]]) > 1:
            made[structure.claimants[name]].append(sides)
    model = {"top": live.top, "gates": list(map(list, live.gates)), "failures": live.failures, "claims": dict(made)}
    return model | {"diagram": structure.diagram} if structure.diagram else model


class _Placing:
    """Finds the items of each failure in the models."""

    def __init__(self, case: Case, installation: Installation, answers: Answers | None = None) -> None:
        self.case, self.installation, self._answers = case, installation, answers or {}
        self.events: dict[Item, list[str]] = defaultdict(list)
        # A scenario's key to the events that take their rate from it.
        self.fed: dict[str, list[str]] = defaultdict(list)
        self._linked = defaultdict(list)
        for item in self.installation.items.values():
            for key in (key for row in item.rows for key in row["fails"]):
                self._linked[key].append(item.name)

    def event(self, name: str, failure: Failure, needed: Collection[str] | None) -> JSON:
        sources = list(filter(None, map(self.case.row, failure.sources)))
        origins = {row.key: list(self._origins(row)) for row in sources}
        behind = [one for rows in origins.values() for one in rows]
        for scenario in (one for one in behind if one.type_name == "scenario"):
            self.fed[scenario.key].append(name)
        words = [*self._linked[failure.record], *(row["item"] for row in sources if row.values.get("item"))]
        if not words:
            words = [NONE[0] if one.type_name == "scenario" else one.values.get("item", "") for one in behind] or [""]
        names = [name for word in words for name in self._names(word, failure.copy)]
        answers = self._answers.get(failure.record, ())
        if self.case.edition >= 4 and (answers or any(one.key != failure.record for one in behind)):
            # Only the parts that the analysis lists: it need not place each resistor.
            held = items_held(self.case, failure.record, (*failure.sources, *answers), words, self._linked)
            parts = (name for word in held for name in self._names(word, failure.copy))
            names += (name for name in parts if plain_name(name) in self.installation.items)
        gaps = ["It names no item."] if "" in words and not self._names("", failure.copy) else []
        for word in dict.fromkeys(names):
            if (item := self.installation.items.get(plain_name(word))) is None:
                gaps.append(f"{word} is not among the items.")
                continue
            self.events[item].append(name)
            if lacking := [label for label in needed or () if item.lacks(label)]:
                gaps.append(f"{item.name} has no data for: {', '.join(lacking)}.")
        for row in (one for one in sources if isinstance(self.case.heading(one.document).kind.details, Installed)):
            if row.document not in self.installation.documents:
                gaps.append(f"{row.document} says what it is and where, but is not named under Items and zones from.")
            for whole in self._wholes(row, failure.copy):
                self.events[whole].append(name)
        return {
            "record": failure.record,
            "items": list(dict.fromkeys(names)),
            "modes": [one.key for one in behind if one.type_name == "failure_mode"],
            "unchecked": "" if needed is None else " ".join(gaps),
        }

    def _wholes(self, row: Row, copy: str) -> list[Item]:
        """The composites around a block, as far as the analysis lists them. What hits one hits all within it."""
        around = row.type.items(self.case, row)[1:] if isinstance(row.type, RateSource) else ()
        names = (plain_name(name) for word in around for name in self._names(word, copy))
        return list(filter(None, map(self.installation.items.get, names)))

    def _names(self, word: str, copy: str) -> list[str]:
        """A copy is of the instance that its transfer names. A row for "Pump (G-007)" places it all the same."""
        by_key = [f"{word} ({copy})" if copy else word] if _is_item(word) else []
        if plain_name(word) in NONE or not (copy and names_an_instance(self.case, copy.split("/"))):
            return by_key
        names = [copied_item(self.case, word, copy.split("/")), *by_key]
        return [name for name in names if plain_name(name) in self.installation.items] or names[:1]

    def _origins(self, row: Row) -> Iterator[Row]:
        keys: Iterable[str] = row.type.origins(self.case, row) if isinstance(row.type, RateSource) else ()
        return filter(None, map(self.case.row, dict.fromkeys(keys)))


def _is_item(word: str) -> bool:
    return plain_name(word) not in ("", *NONE)
