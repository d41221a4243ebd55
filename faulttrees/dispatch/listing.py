"""How often an item becomes inoperative by its worksheets. A mode that no model needs makes it inoperative too."""

import math
from collections.abc import Collection, Iterable

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import ModelPart, RateSource
from assessments.documents.core.rows import RECORD_TYPES, Row
from faulttrees.dispatch.naming import PERHAPS, SAME, TWIN, Names


def listed_rate(names: Names, candidate: Row, worksheets: Collection[str]) -> tuple[float, bool]:
    """The sum of the rates that are known, and whether that is all: none is unknown or in doubt."""
    case = names.case
    if candidate["failures"]:
        groups = [list(filter(None, map(case.row, candidate["failures"])))]
    else:
        groups = _levels(names, candidate.key, worksheets)
    rows = {row.key: row for some in groups for row in some}.values()
    return max(_total(case, some) for some in groups), all(_is_firm(case, row) for row in rows)


def _levels(names: Names, candidate: str, worksheets: Collection[str]) -> list[list[Row]]:
    """Each list is one account of the item's failures. An assembly's own modes hold those of its parts."""
    own, of_parts = list[Row](), list[Row]()
    for mode in (row for key in sorted(worksheets) for row in names.case.rows(key, RECORD_TYPES["failure_mode"])):
        relations = [names.relations(name).get(candidate) for name in names.named_by(mode.key)]
        if not mode["continues"] and (SAME in relations or (PERHAPS in relations and TWIN not in relations)):
            (own if relations[0] else of_parts).append(mode)
    levels = [own, of_parts] if any(mode["part"] for mode in own) else [own + of_parts]
    # A mode of a higher worksheet may take only a share of a lower one.
    return [*levels, *([mode for mode in some if mode.document == key] for some in levels for key in worksheets)]


def _total(case: Case, rows: Iterable[Row]) -> float:
    """What is within a sum that is listed too counts once."""
    terms = [
        (set(row.type.origins(case, row)), row.type.rate_per_hour(case, row) or 0.0)
        for row in rows
        if isinstance(row.type, RateSource)
    ]
    seen, rates = set[str](), []
    for origins, rate in sorted(terms, key=lambda term: (-len(term[0]), -term[1])):
        rates += [rate] * (not origins <= seen)
        seen |= origins
    return max([math.fsum(rates), *(rate for _, rate in terms)])


def _is_firm(case: Case, row: Row) -> bool:
    # What is part of a model has its rate and its doubts there.
    if not isinstance(row.type, RateSource) or isinstance(row.type, ModelPart):
        return True
    lineage = row.type.lineage(case, row)
    return not (row.type.rate_per_hour(case, row) is None or lineage.doubts or row.type.rate_may_be_short(case, row))
