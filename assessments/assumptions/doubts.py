"""A refuted or deleted assumption puts in doubt every verdict that the trace finds above it."""

from collections import defaultdict

from assessments.documents.cases.dependents import Tie, first_ties_above
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.lineage import unread_doubts
from assessments.documents.core.rows import ASSUMES, Row
from assessments.fha.records import ASSUMPTION, FAILURE_CONDITION

# By document and by the key of a record with a verdict.
Doubts = dict[str, dict[str, list[str]]]
_UNREAD: Doubts = {}


def project_assumptions(case: Case) -> list[Row]:
    holders = (one.key for one in case.headings() if ASSUMPTION in one.kind.record_types)
    return [row for key in holders for row in case.rows(key, ASSUMPTION)]


def verdicts_resting_on(case: Case, assumption: str) -> list[Row]:
    return [row for row, _ in ways_to_verdicts(case, assumption)]


def _from_a_class(tie: Tie) -> bool:
    """A doubt about a condition is one about its objective. It says nothing of what an analysis has found in other
    models, nor of the other verdicts that its requirements serve."""
    return not tie.upper.type.examines and bool(tie.links or tie.lower.type_name not in ("requirement", "verification"))


def _ties_above(case: Case, rows: list[Row]) -> dict[str, Tie]:
    if case.edition < 4:
        return first_ties_above(case, rows)
    found = first_ties_above(case, rows, lambda tie: tie.lower.type is not FAILURE_CONDITION)
    conditions = (row for row in (*rows, *(tie.upper for tie in found.values())) if row.type is FAILURE_CONDITION)
    return first_ties_above(case, conditions, _from_a_class) | found


def ways_to_verdicts(case: Case, assumption: str) -> list[tuple[Row, list[str]]]:
    """Each verdict that rests on it, with the keys between. What a document's details assume, all its records do."""
    # Read again, because a set may hold another revision of them than the drafts that link there.
    linking = filter(None, (case.row(one.key) for one in case.dependents([assumption])[assumption]))
    rows = [row for row in linking if any(key == assumption for _, key in row.links())]
    rows += [row for one in rows if one.key == one.document for row in case.analysis_rows(one.key)]
    rows = [row for row in rows if row.type.in_analysis]
    start, ties = {row.key: row for row in rows}, _ties_above(case, rows)

    def way(key: str) -> list[str]:
        keys: list[str] = []
        while key not in start and (key := ties[key].lower.key) not in keys:
            keys.insert(0, key)
        return keys

    reached = start | {key: tie.upper for key, tie in ties.items()}
    judging = sorted(
        (row for row in reached.values() if row.type.verdict_column), key=lambda row: (len(row.key), row.key)
    )
    return [(row, way(row.key)) for row in judging]


def assumptions_behind(case: Case, document: str) -> JSON:
    """By the key of each verdict: the assumptions that would put it in doubt, each with its wording and its way."""

    def collect(reader: Case) -> JSON:
        found = defaultdict(list)
        for one in project_assumptions(reader):
            for row, way in ways_to_verdicts(reader, one.key):
                if row.document == document:
                    found[row.key].append([one.key, one.title, way])
        return dict(found)

    return case.note(f"assumptions behind {document}", collect) if case.edition >= 4 else None


def _doubts(case: Case) -> Doubts:
    gone = (key for key in case.deleted_sources(ASSUMPTION) if case.row(key) is None)
    doubted = [(key, f"It rests on {key}, which is deleted.") for key in gone]
    for one in project_assumptions(case):
        doubted += [(one.key, f"It rests on {one.key}, which is refuted.")] * ASSUMPTION.is_refuted(one)
        doubted += ((one.key, doubt.message) for doubt in unread_doubts(one, ["status"]))
    found: Doubts = defaultdict(dict)
    for key, why in doubted:
        for row in verdicts_resting_on(case, key):
            found[row.document].setdefault(row.key, []).append(why)
    return dict(found)


def refuted_beneath(case: Case, row: Row) -> list[str]:
    if case.edition < 3:
        return []

    def in_its_document(reader: Case) -> dict[str, list[str]] | None:
        doubts = reader.recall(("refuted", "assumptions"), _doubts, _UNREAD)
        return None if doubts is _UNREAD else doubts.get(row.document, {})

    if (found := case.observe(f"refuted beneath {row.document}", in_its_document, outdates=True)) is None:
        return ["The assumptions are being read again."]
    own = [one for one in (row, case.row(row.document)) if one and one.values.get(ASSUMES.name)]
    return found.get(row.key) or [str(link) for link in case.doubtful_links(own) if link.column is ASSUMES]
