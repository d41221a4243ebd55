"""How the cells of a record differ between two of its states, in words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import takewhile
from operator import eq

from assessments.documents.core.canonical import JSON, sha256
from assessments.documents.core.rows import RecordType
from assessments.sheets.columns import EXTRA
from assessments.sheets.figures import exact

LONGEST_SHOWN = 400


@dataclass(frozen=True)
class CellChange:
    label: str
    before: str
    after: str


def cell_changes(
    record_type: RecordType | None, before: Mapping[str, JSON], after: Mapping[str, JSON]
) -> list[CellChange]:
    columns = record_type.stored_columns if record_type else {}
    changes = []
    for name in dict.fromkeys([*columns, *before, *after]):
        old, new = before.get(name), after.get(name)
        if old != new:
            column = columns.get(name)
            label = name.removeprefix(EXTRA) if name.startswith(EXTRA) else name.replace("_", " ").capitalize()
            texts = [column.show(value) if column and value is not None else _plain(value) for value in (old, new)]
            if column and isinstance(old or new, float) and column.written(old) != column.written(new):
                texts = [column.written(old), column.written(new)]
            if isinstance(old or new, list) and not column:
                texts = _shortened(*texts)
            changes.append(CellChange(column.heading if column else label, *map(_without_data, texts)))
    return changes


def json_changes(before: JSON, after: JSON, label: str = "") -> Iterator[CellChange]:
    """Each value that differs, however deep, labelled by the way to it. Nothing and emptiness are the same."""
    if before == after:
        return
    if isinstance(before or after, dict) and isinstance(after or before, dict):
        for name in (old := before or {}) | (new := after or {}):
            yield from json_changes(old.get(name), new.get(name), _within(label, name))
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for number, pair in enumerate(zip(before, after, strict=True), 1):
            yield from json_changes(*pair, f"{label} {number}" if len(before) > 1 else label)
    elif (was := _plain(before)) != (now := _plain(after)):
        yield CellChange(label, *_shortened(_without_data(was), _without_data(now)))


def _within(label: str, name: str) -> str:
    name = name.replace("_", " ")
    return f"{label}, {name}" if label else name[:1].upper() + name[1:]


def _shortened(before: str, after: str) -> list[str]:
    """From shortly before where they part, so that the two never read alike."""
    long = max(len(before), len(after)) > LONGEST_SHOWN
    alike = sum(1 for _ in takewhile(bool, map(eq, before, after)))
    start = max(0, alike - LONGEST_SHOWN // 4) if long else 0
    end = start + LONGEST_SHOWN
    return ["…" * bool(start) + text[start:end] + "…" * (len(text) > end) for text in (before, after)]


def _without_data(text: str) -> str:
    return f"Picture {sha256(text)[:8]}" if text.startswith("data:image/") and ";base64," in text[:30] else text


def _plain(value: JSON) -> str:
    if isinstance(value, list):
        return "; ".join(map(_plain, value))
    if isinstance(value, dict):
        return " ".join(filter(None, map(_plain, value.values())))
    return "" if value is None else exact(value) if isinstance(value, float) else str(value)
