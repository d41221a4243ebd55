"""From a document's records to the engine's model. Each element's `place` is its record's key."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from assessments.documents.core.case import Case
from assessments.documents.core.rows import RECORD_TYPES, Row
from assessments.projects.errors import Problem, Refused
from faulttrees.engine.model import Event
from faulttrees.system.checks import network_of
from faulttrees.system.model import Block, BlockType, Condition, Connection, Mode, Rule, System, refusal
from faulttrees.system.network import Network
from faulttrees.system.wiring import perhaps


@dataclass(frozen=True)
class Reading:
    """A model's equations, or else the first fault that the engine met."""

    network: Network | None = None
    fault: Problem | None = None


def names_in(cell: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\s,;]+", cell))


def rows_of(case: Case, document: str, type_name: str) -> list[Row]:
    return case.remember(("system rows", document, type_name), lambda: case.rows(document, RECORD_TYPES[type_name]))


def _without_data(mode: Row) -> Event:
    return Event(mode["name"], None, label=mode["description"])


def system_of(case: Case, document: str, event_of: Callable[[Row], Event] = _without_data) -> System:
    """Unchecked, so that a half-drawn model can be shown. It leaves out what belongs to a type that is not there."""

    def grouped(type_name: str, column: str) -> dict[str, list[Row]]:
        found = defaultdict(list)
        for row in rows_of(case, document, type_name):
            found[row[column]].append(row)
        return found

    modes, rules = grouped("block_mode", "block_type"), grouped("block_rule", "block_type")
    blocks, connections = grouped("block", "within"), grouped("connection", "within")

    def wiring(within: str) -> tuple[tuple[Block, ...], tuple[Connection, ...]]:
        return (
            tuple(Block(one["name"], one["block_type"], one["label"], one.key) for one in blocks[within]),
            tuple(Connection(one["source"], one["target"], one["feedback"], one.key) for one in connections[within]),
        )

    types = tuple(
        BlockType(
            row["name"],
            names_in(row["inputs"]),
            names_in(row["outputs"]),
            tuple(Mode(event_of(one), names_in(one["causes"]), one.key) for one in modes[row["name"]]),
            tuple(Rule(one["output"], one["deviation"], one["rule"], one.key) for one in rules[row["name"]]),
            *wiring(row["name"]),
            row["carries"],
            row.key,
        )
        for row in rows_of(case, document, "block_type")
    )
    conditions = tuple(
        Condition(one["name"], one["rule"], one["description"], one.key)
        for one in rows_of(case, document, "system_condition")
    )
    details = case.row(document)
    rationale = details["feedback_rationale"] if details else ""
    return System(types, *wiring(""), conditions, case.heading(document).title, rationale)


def _refuse_strays(case: Case, document: str) -> None:
    """The engine would never see them, and a mode that is left out makes every figure too low."""
    known = [row["name"] for row in rows_of(case, document, "block_type")]
    for row in case.analysis_rows(document):
        if row.type_name in ("block_mode", "block_rule"):
            owner = row["block_type"]
        elif not (owner := row.values.get("within")):
            continue
        if owner not in known:
            said = f"There is no block type “{owner}”.{perhaps(owner, known)}" if owner else "It has no block type."
            raise refusal(said, row.key)


# The job of each tree needs the same one. It is kept under all that it is made from, so it cannot be stale.
_network_of = lru_cache(4)(network_of)


def reading_of(case: Case, document: str) -> Reading:
    def read() -> Reading:
        try:
            _refuse_strays(case, document)
            return Reading(_network_of(system_of(case, document)))
        except Refused as refused:
            return Reading(fault=refused.problems[0])

    return case.remember(("system reading", document), read)


def trees_of(case: Case, model: str) -> dict[str, list[str]]:
    """The keys of the generated trees, by their conditions' keys. A snapshot knows of none."""

    def collect() -> dict[str, list[str]]:
        found = case.dependents([row.key for row in rows_of(case, model, "system_condition")]).items()
        return {key: [row.key for row in rows if key in row.values.get("generated_from", ())] for key, rows in found}

    return case.remember(("system trees", model), collect)
