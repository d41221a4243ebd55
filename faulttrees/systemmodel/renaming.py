"""Carries the new name of a type, a block or a mode into the records that say the old one."""

import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

from assessments.documents.cases.altered import AlteredCase
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.edits import Set
from assessments.documents.core.rows import Row
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.projects.errors import Problem, Refused
from assessments.projects.models import User
from faulttrees.system.network import Network, leaves
from faulttrees.systemmodel.translation import reading_of, rows_of

_PATH = re.compile(r"[\w*]+(?:\.[\w*]+)*")
# By record type: the column that says in which type its name holds.
_OWNER = {"block_type": "", "block": "within", "block_mode": "block_type"}
# By record type: the columns that hold paths, and the column that names the type from which these start.
_PATHS = {
    "connection": (("source", "target"), "within"),
    "block_rule": (("rule",), "block_type"),
    "system_condition": (("rule",), ""),
    "failure_case": (("failed",), ""),
}


def _scope(row: Row) -> tuple[str, str]:
    return row.type_name, row.values.get(_OWNER[row.type_name], "")


def follow_renamings(document: Document, changes: Sequence[tuple[Row | None, Row]], by: User) -> None:
    renamed = [
        (old, new)
        for old, new in changes
        if old and new.type_name in _OWNER and _scope(old) == _scope(new)
        if old["name"] and new["name"] not in ("", old["name"])
    ]
    if not renamed:
        return
    case = LiveCase(document.project)
    rows = case.analysis_rows(document.key)
    present = [(*_scope(row), row["name"]) for row in rows if row.type_name in _OWNER]
    # A name that is, or would be, two records' is left alone: following it would join them for good.
    names = {
        (*_scope(old), old["name"]): new["name"]
        for old, new in renamed
        if present.count((*_scope(new), new["name"])) == 1 and (*_scope(old), old["name"]) not in present
    }
    types = {(row["within"], row["name"]): row["block_type"] for row in rows_of(case, document.key, "block")}

    def walked(path: str, within: str) -> Iterator[str]:
        *blocks, last = path.split(".")
        for name in blocks:
            yield (name := names.get(("block", within, name), name))
            # Past a *, the blocks may be of several types. If so, the model says which name it no longer knows.
            pattern = re.escape(name).replace(r"\*", ".*")
            inner = {of for (around, own), of in types.items() if around == within and re.fullmatch(pattern, own)}
            within = inner.pop() if len(inner) == 1 else "?"
        yield names.get(("block_mode", within, last)) or names.get(("block", within, last), last)

    def cells_of(row: Row) -> dict[str, str]:
        owners = (name for name in ("block_type", "within") if name in row.values)
        cells = {name: names.get(("block_type", "", row[name]), row[name]) for name in owners}
        columns, start = _PATHS.get(row.type_name, ((), ""))
        within = row.values.get(start, "")
        cells |= {name: _PATH.sub(lambda found: ".".join(walked(found[0], within)), row[name]) for name in columns}
        return {name: text for name, text in cells.items() if text != row[name]}

    if edits := [Set(row.key, row.version, cells) for row in rows if (cells := cells_of(row))]:
        edit(document, edits, by=by, follow_up=False)
    if any("*" in row.values.get("rule", "") for row in rows):
        former = AlteredCase(case, {new.key: {"name": old["name"]} for old, new in renamed})
        _refuse_fewer_matches(former, LiveCase(document.project), document.key, renamed)


def _refuse_fewer_matches(before: Case, after: Case, model: str, renamed: Sequence[tuple[Row, Row]]) -> None:
    """A block that a new name takes out of lift* would no longer count, and nothing would say so."""
    old, new = (reading_of(case, model).network for case in (before, after))
    rules = " ".join(row.values.get("rule", "") for row in after.analysis_rows(model))
    patterns = {piece for piece in re.findall(r"[\w*]+", rules) if "*" in piece}
    left = [
        row
        for was, row in renamed
        if row.type_name != "block_type"
        and any(fnmatchcase(was["name"], one) and not fnmatchcase(row["name"], one) for one in patterns)
    ]
    # Counting tells nothing in a model with a fault, or where another name comes in. Then the spelling decides.
    if left and not (old and new and len(renamed) == 1 and _named(new) >= _named(old)):
        said = f"A * in a rule or a condition would no longer match “{left[0]['name']}”. Change that first."
        raise Refused(problems=[Problem(said, left[0].key, "name")])


def _named(network: Network) -> int:
    return sum(1 for term in (*network.conditions.values(), *network.equations.values()) for _ in leaves(term))
