"""The lineage of each event of a tree, and of each copy that a similar transfer makes of it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import (
    COMMON_CAUSE,
    DEVELOPMENT_ERROR,
    EXTERNAL,
    FAILURE,
    Copy,
    Doubt,
    Latency,
    Lineage,
    Root,
    Split,
    Unit,
    unread_doubts,
)
from assessments.documents.core.protocols import total_lineage, total_rate
from assessments.documents.core.rows import Row
from assessments.items.names import are_alike, are_different, plain_item, spelling_of
from faulttrees.analysis import names
from faulttrees.analysis.dependence import are_one_failure
from faulttrees.analysis.exposure import CELLS
from faulttrees.analysis.instances import item_of
from faulttrees.analysis.rates import holder_of, model_of, rate_of, share_of
from faulttrees.analysis.structure import is_gate, nodes_under, tree_events
from faulttrees.analysis.translation import row_of, tree_logic
from faulttrees.protocols import EventModel

_KINDS = {"conditional": EXTERNAL, "external": EXTERNAL, "development_error": DEVELOPMENT_ERROR}
_READ = tuple(dict.fromkeys(["type", "model", "group", *(name for cells in CELLS.values() for name in cells)]))


def event_lineage(case: Case, event: Row) -> Lineage:
    """Its latencies and time bases are those of its sources, which its own model has to answer for."""
    return case.remember(("event lineage", event.key), lambda: _of_event(case, event))


def _of_event(case: Case, event: Row) -> Lineage:
    if event["type"] == "house":
        return Lineage().doubted(unread_doubts(event, ["occurs"]))
    lineage, item = _of_figure(case, event), event["item"]
    roots = _held_by(case, event, lineage.roots)
    roots += [Root(key, COMMON_CAUSE, events=(event.key,)) for key in event["group"] if model_of(event)]
    # A standby unit may lend its rate to one that is in use.
    latencies = tuple(
        one
        for one in lineage.latencies
        if not (are_different(case, one.item, item) and are_alike(case, one.item, item))
    )
    lineage = replace(lineage, per_hour=rate_of(case, event), roots=tuple(roots), latencies=latencies)
    return lineage.doubted(unread_doubts(event, _READ))


def _held_by(case: Case, event: Row, roots: Sequence[Root]) -> list[Root]:
    item = event["item"] if plain_item(event["item"]) else ""
    makeup = frozenset(root.key for root in roots if root.kind != COMMON_CAUSE) if item else frozenset()

    def unit(root: Root) -> Unit | None:
        # A computer that has the rate of the battery holds that battery, and is not a second one.
        own = item and (root.unit is None or are_alike(case, root.unit.item, item))
        return Unit(item, makeup, root.via) if own else root.unit

    return [root._replace(events=(*root.events, event.key), unit=unit(root)) for root in roots]


def _of_figure(case: Case, event: Row) -> Lineage:
    if model_of(event) == "markov":
        model = case.linked(event, "markov_model")
        return model.type.model_lineage(case, model) if model and isinstance(model.type, EventModel) else Lineage()
    holder = holder_of(case, event)
    if holder is None or not holder["rate_from"]:
        typed = holder or event
        kind = _KINDS.get(typed["type"], FAILURE)
        lineage = Lineage(roots=(Root(typed.key, kind),), without_failure=kind == EXTERNAL)
    else:
        lineage = total_lineage(case, holder["rate_from"])
        if holder["rate"] and holder["rate"] > (total_rate(case, holder["rate_from"]) or math.inf) * (1 + 1e-9):
            said = f"{holder.key} has a typed rate that is higher than the one it takes."
            lineage = lineage.doubted([Doubt("higher_typed_rate", holder.key, said, "Empty one of the two cells.")])
    if holder is None or holder["share"] is None:
        return lineage
    # Shares of different sums may overlap in what the sums have in common.
    split = Split(f"shares of {' '.join(sorted(holder['rate_from']))}", holder.key, share_of(case, event))
    if holder is not event:
        split = split._replace(part=f"the rest of {holder.key}", rest_of=holder.key)
    return lineage.share(split).doubted(unread_doubts(holder, _READ))


def own_latency(case: Case, event: Row) -> tuple[Latency, ...]:
    """What its own model says, for whatever takes its figure from it."""
    model, profile = model_of(event), case.profile
    hours = {
        "latent": event["check_interval"] or profile.life_hours,
        "weibull": event["check_interval"] or event["replacement_age"] or profile.life_hours,
        "repairable": event["repair_time"],
        "exposed": event["exposure"],
        "monitor_cycle": event["exposure"],
        "evident": profile.operating_hours_per_flight if event["powered"] else None,
    }.get(model)
    if hours and model == "latent" and event["powered"] and event["coverage"] is None:
        hours *= (profile.operating_hours_per_flight or profile.flight_hours) / profile.flight_hours
    found_soon = model == "latent" and (event["covered_interval"] or 0) <= profile.flight_hours
    latency = Latency(event.key, hours or 0, (event["coverage"] or 0) * found_soon, event["item"])
    return (latency,) * (latency.hours > profile.flight_hours)


def lent_lineage(case: Case, event: Row) -> Lineage:
    """Of an event as a source of rates."""
    lineage = event_lineage(case, event)
    return replace(lineage, latencies=(*lineage.latencies, *own_latency(case, event)))


def load_sources(case: Case, document: str) -> None:
    """Loads all the modes that a tree's events name, so that they are asked for together."""
    case.remember(("tree sources", document), lambda: case.beneath(tree_events(case, document)))


def roots_by_event(case: Case, document: str) -> dict[str, tuple[Root, ...]]:
    """By the engine's names. Raises `Incomplete`."""

    def collect() -> dict[str, tuple[Root, ...]]:
        events = [event.name for event in tree_logic(case, document).events]
        load_sources(case, document)
        return {name: _in_copy(case, name, event_lineage(case, row_of(case, name)).roots) for name in events}

    return case.remember(("tree roots", document), collect)


def roots_with_answers(
    case: Case, document: str, answers: Mapping[str, Sequence[Lineage]]
) -> dict[str, tuple[Root, ...]]:
    """As `roots_by_event`, with what the answers to the events' budgets are made of."""
    found = dict(roots_by_event(case, document))
    for name in found:
        for answer in answers.get(names.original(name), ()):
            found[name] += _in_copy(case, name, tuple(_held_by(case, row_of(case, name), answer.roots)))
    return found


def _in_copy(case: Case, name: str, roots: tuple[Root, ...]) -> tuple[Root, ...]:
    event, transfers = row_of(case, name), names.transfers(name)
    if not transfers:
        return roots
    makeup = frozenset(root.key for root in roots if root.kind != COMMON_CAUSE)
    items: dict[tuple[str, ...], str] = {}

    def copied(root: Root) -> Root:
        copying = tuple(key for key in transfers if root.kind == FAILURE and not _is_shared(case, key, root))
        if not copying:
            return root
        if copying not in items:
            items[copying] = item_of(case, names.copy_name(copying, event.key))
        unnamed = tuple(key for key in copying if not plain_item(row_of(case, key)["item"]))
        unit = Unit(items[copying], makeup, root.via, unnamed) if items[copying] else root.unit
        return root._replace(copies=(*root.copies, *(_copy(case, key) for key in reversed(copying))), unit=unit)

    return tuple(map(copied, roots))


def _events_under(case: Case, transfer: str, column: str) -> list[Row]:
    return [row for row in nodes_under(case, row_of(case, transfer)[column]).values() if not is_gate(row)]


def _copy(case: Case, transfer: str) -> Copy:
    def make() -> Copy:
        name = spelling_of(row_of(case, transfer)["item"]) or transfer
        return Copy(name, frozenset(row.key for row in _events_under(case, transfer, "inputs")))

    return case.remember(("copy", transfer), make)


def _is_shared(case: Case, transfer: str, root: Root) -> bool:
    """What stands under Not copied is not copied, by whichever way the copy comes to hold it."""

    def collect() -> dict[str, list[Root]]:
        found: dict[str, list[Root]] = {}
        for event in _events_under(case, transfer, "shared"):
            for one in event_lineage(case, event).roots:
                found.setdefault(one.key, []).append(one)
        return found

    shared = case.remember(("not copied", transfer), collect).get(root.key, ())
    return any(are_one_failure(case, root, one) for one in shared)
