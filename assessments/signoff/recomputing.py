"""Works a snapshot's numbers out again from the model that it holds."""

import math
from collections.abc import Iterator

from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core import registry
from assessments.documents.core.calculated import Calculated
from assessments.documents.core.canonical import JSON, canonical, digest
from assessments.documents.core.kinds import Incomplete, Method, Progress
from assessments.projects.errors import Refused

TOLERANCE = 1e-6
# Parts of a result that describe the run and not the model.
OF_THE_RUN = ("seconds",)


def disagreements(signed: JSON, again: JSON, place: str) -> Iterator[str]:
    """Of numbers and structure. Wording, and whatever a later version adds, are left alone."""
    if isinstance(signed, dict) and isinstance(again, dict):
        for name in signed.keys() - OF_THE_RUN:
            yield from disagreements(signed[name], again.get(name), f"{place}.{name}")
    elif isinstance(signed, list) and isinstance(again, list | tuple) and len(signed) == len(again):
        for index, (one, other) in enumerate(zip(signed, again, strict=True)):
            yield from disagreements(one, other, f"{place}[{index}]")
    elif isinstance(signed, float | int) and isinstance(again, float | int):
        if signed != again and not math.isclose(signed, again, rel_tol=TOLERANCE):
            yield f"{place} is {signed}, and comes out as {again}."
    elif signed != again and not (isinstance(signed, str) and isinstance(again, str) and " " in signed):
        yield f"{place} is {canonical(signed)[:60]}, and comes out as {canonical(again)[:60]}."


def _input_again(case: FrozenCase, key: str) -> JSON:
    try:
        if (row := case.row(key)) and isinstance(row.type, Calculated):
            return row.type.calculation_input(case, row)
        return case.heading(key).kind.calculation_input(case, key)
    except Incomplete as gap:
        return str(gap)


def recompute(snapshot: JSON, outputs: dict[str, JSON], progress: Progress) -> Iterator[str]:
    """What differs. `outputs` collects the results by input, as the reports of a set share them."""
    solved: dict[str, JSON] = {group: dict(snapshot.get(group, {})) for group in ("calculations", "variants")}
    for group, key, kept in [(name, key, one) for name, some in solved.items() for key, one in some.items()]:
        if kept["output"] is None:
            continue
        if (method := registry.METHODS.get(kept["method"])) is None or method is RECOMPUTE:
            yield f"{key} was calculated by “{kept['method']}”, which this version does not have."
            continue
        if (name := digest([kept["method"], kept["input"]])) not in outputs:
            outputs[name] = method.run(kept["input"], progress)
        solved[group][key] = kept | {"output": outputs[name]}
        yield from disagreements(kept["output"], outputs[name], f"{key}: its result")
    case = FrozenCase(snapshot | solved | {"derived": {}})
    signed = FrozenCase(snapshot)
    for key in (case.document, *(row.key for row in case.calculated_rows(case.document))):
        if (kept := signed.calculation(key)).output is not None:
            yield from disagreements(kept.input, _input_again(case, key), f"{key}: its input")
    for row in case.all_rows(case.document):
        for column in row.type.columns:
            if column.derived and column.name in snapshot["derived"].get(row.key, ()):
                was, now = signed.cell(row, column).value, case.cell(row, column).value
                place = f"{row.key}: {column.label}"
                # Here words are results too: "not met" has a space in it.
                if isinstance(was, str) and was != now:
                    yield f"{place} is “{was}”, and comes out as “{now}”."
                else:
                    yield from disagreements(was, now, place)


class Recompute(Method):
    """As a method, it runs in the worker for the upload page."""

    name = "recompute"
    version = 1
    label = "Recomputing a report"

    def run(self, model: JSON, progress: Progress) -> JSON:
        outputs: dict[str, JSON] = {}
        found: list[str] = []
        for snapshot in model["snapshots"]:
            try:
                found += recompute(snapshot, outputs, progress)
            except Refused as refusal:
                found.append(f"{snapshot['document']} cannot be calculated: {refusal}")
            except (LookupError, TypeError, ValueError, AttributeError):
                found.append("A snapshot is not in a form that this version can calculate.")
        return {"calculations": len(outputs), "disagreements": sorted(found)[:20], "count": len(found)}


RECOMPUTE = Recompute()
