"""Change any one thing that a snapshot holds, and find it in the differences.

It walks the snapshots themselves, so a part that is added to them later is covered with no new code.
"""

import json
import random
from dataclasses import asdict
from functools import reduce
from operator import getitem

import pytest

from assessments.documents.cases.differences import Difference
from assessments.documents.cases.signed_differences import signed_differences
from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.registry import KINDS
from assessments.signoff.releases import current_revisions

pytestmark = pytest.mark.once

MARK, NUMBER = "zq9", 0.73191
# Two snapshots that differ in these are not of one document, or not two attempts at one revision.
IDENTITY = {"document", "revision", "documents.*.kind", "documents.*.records.*.type"}
# No report prints these, and they move only with something that it does. Alone, they must still be found.
IMPLIED = (
    "surveyed",
    "instances.",
    "pictures.",
    "variants.*.input_hash",
    "documents.*.listed",
    "documents.*.records.*.hash",
    "derived.*.*.source",
    "derived.*.*.tone",
    "relies_on.*.hash",
    "relies_on.*.imported",
    "differences_from_live.*.document",
    "differences_from_live.*.title",
    "differences_from_live.*.what",
    *(f"findings.*.{name}" for name in ("code", "remedy", "waivable")),
)
# The parts whose keys are the names of records, documents or files.
BY_NAME = (
    "documents",
    "calculations",
    "variants",
    "derived",
    "derived.*",
    "observed",
    "instances",
    "pictures",
    "documents.*.records.*.confirmed.*",
)


def places(data, path=(), shape=""):
    """Each value that holds no other, with the path to it and the shape of that path."""
    if data and isinstance(data, dict | list):
        for name, value in data.items() if isinstance(data, dict) else enumerate(data):
            step = "*" if isinstance(data, list) or shape in BY_NAME or shape.endswith(".confirmed") else name
            yield from places(value, (*path, name), f"{shape}.{step}".lstrip("."))
    else:
        yield path, shape


def with_value(data, path, value):
    if not path:
        return value
    copy = data.copy()
    copy[path[0]] = with_value(data[path[0]], path[1:], value)
    return copy


def another(value):
    match value:
        case bool():
            return not value
        case int():
            return value + 1
        case float() | None:
            return NUMBER
        case str():
            return value + MARK
    return None


def filled_in(snapshot):
    """With one of each thing that these releases happen to lack, and a part that no version has yet."""
    key, cell = snapshot["document"], {"label": "Rate", "before": "1", "after": "2"}
    finding = {"code": "c", "severity": "error", "record": "", "message": "M", "remedy": "R", "waivable": True}
    documents = {
        name: one
        | {"attachments": [{"record": record["key"], "name": "a", "sha256": "0"} for record in one["records"][:1]]}
        for name, one in snapshot["documents"].items()
    }
    return snapshot | {
        "documents": documents,
        # So that no cell is worked out again from a marker.
        "derived": {record["key"]: {} for record in documents[key]["records"]} | snapshot["derived"],
        "findings": [finding | {"waiver": "Why", "waived_by": "Who"}],
        "differences_from_live": [asdict(Difference(key, key, "T", "changed", [])) | {"cells": [cell]}],
        "earlier_releases": [{"revision": 1, "note": "N", "withdrawn": False}],
        "pictures": {"0": "data:image/png;base64,AAAA"},
        "of_a_later_version": {"some": ["thing"]},
    }


@pytest.mark.parametrize("kind", KINDS)
def test_any_one_change_to_a_snapshot_is_in_the_differences(world, kind):
    snapshot = filled_in(json.loads(current_revisions(world.project)[world.subjects[kind]].snapshot_json))
    signed, found, missed = FrozenCase(snapshot), list(places(snapshot)), []
    assert signed_differences(signed, FrozenCase(snapshot)) == []
    random.Random(kind).shuffle(found)
    own = snapshot["document"]
    # One place of each shape, in the document itself and in its inputs.
    chosen = {(shape, own in path[:2]): path for path, shape in found if shape not in IDENTITY}
    assert len(chosen) > 60
    for (shape, _), path in chosen.items():
        if (value := another(reduce(getitem, path, snapshot))) is None:
            continue
        changed = with_value(snapshot, path, value)
        # Beside another change, so that it is found for itself and not only for want of any other.
        beside = not shape.startswith(IMPLIED) and shape != "note"
        listed = signed_differences(signed, FrozenCase(changed | {"note": "Other"} if beside else changed))
        if len(listed) <= beside:
            missed.append(shape)
    assert missed == []
