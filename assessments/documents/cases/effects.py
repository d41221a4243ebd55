"""Tells causes from effects in a list of differences, which may be one that a snapshot has kept."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass

from assessments.documents.cases.differences import Difference
from assessments.documents.cases.signed_differences import FROM_DRAFTS, RELIED_ON
from assessments.documents.core.canonical import JSON
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import RecordType

SLIGHT = 1e-3


@dataclass(frozen=True)
class Flip:
    """A verdict that differs."""

    key: str
    title: str
    before: str
    after: str


def as_json(difference: Difference | JSON) -> JSON:
    return asdict(difference) if isinstance(difference, Difference) else difference


def _types_of(key: str) -> list[RecordType]:
    prefix = key.rpartition("-")[0]
    return [one for one in RECORD_TYPES.values() if prefix and one.prefix == prefix]


def worked_out_labels(key: str) -> set[str]:
    return {column.heading for one in _types_of(key) for column in one.columns if column.derived}


def is_effect(difference: JSON) -> bool:
    """Whether nobody typed any of it."""
    if difference["title"] in (RELIED_ON, FROM_DRAFTS):
        return True
    if difference["what"] != "changed":
        return difference["what"] in ("calculated on other input", "findings")
    return {cell["label"] for cell in difference["cells"]} <= worked_out_labels(difference["key"])


def is_slight(cell: JSON) -> bool:
    try:
        return math.isclose(float(cell["before"]), float(cell["after"]), rel_tol=SLIGHT)
    except ValueError:
        return False


def flips(differences: Iterable[Difference | JSON]) -> list[Flip]:
    found = []
    for one in map(as_json, differences):
        types = _types_of(one["key"]) if one["what"] == "changed" else []
        labels = {column.heading for kind in types for column in kind.columns if column.name == kind.verdict_column}
        cells = (cell for cell in one["cells"] if cell["label"] in labels and cell["before"] != cell["after"])
        found += [Flip(one["key"], one["title"], cell["before"], cell["after"]) for cell in cells]
    return found
