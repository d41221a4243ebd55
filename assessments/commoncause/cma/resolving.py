"""The steps that lead from an open claim to a resolved one. Each is one action, and so one undo."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from assessments.commoncause.cma.claims import Claim, claims_of
from assessments.commoncause.cma.records import CLAIM, COMMON_MODE
from assessments.commoncause.filling import propose
from assessments.commoncause.results import cross_check
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.edits import Add, Edit, Edited, Set
from assessments.documents.core.protocols import Redundancy
from assessments.documents.core.rows import RecordType, Row
from assessments.documents.database.actions import editing
from assessments.documents.models import Document
from assessments.documents.services.clashes import Cell, refuse_clashes, seen_in_form
from assessments.documents.services.editing import edit
from assessments.documents.services.lifecycle import clean_text
from assessments.projects.errors import Conflict, Problem, Refused
from assessments.projects.models import User

# What the form for a threat has seen, which is shown only while there is no answer.
NO_ANSWER = json.dumps({"answer": ""})


def _reference(claim: Claim) -> str:
    return claim.row.key if claim.row else f"@{claim.subject}"


def _new_row(claim: Claim, **values: object) -> Add:
    return Add(CLAIM.name, {"claim": claim.title, "made_by": claim.subject, **values}, _reference(claim))


def add_claims(document: Document, *, by: User) -> Edited:
    def edits(case: Case) -> list[Add]:
        return [_new_row(claim) for claim in claims_of(case, document.key).values() if claim.row is None]

    return propose(document, edits, "The covered models make no claim that is not listed.", by)


def add_questions(document: Document, *, by: User) -> Edited:
    """A row for each shared value and checklist entry that a claim has no answer to, with all those claims."""

    def edits(case: Case) -> Iterator[Add]:
        questions = defaultdict(list)
        for claim in claims_of(case, document.key).values():
            if claim.row is None:
                yield _new_row(claim)
            asked = [("shared", threat) for threat in claim.threats if not claim.answers_to(threat)]
            for question in (*asked, *(("entry", entry.key) for entry in claim.unasked_entries)):
                questions[question].append(_reference(claim))
        yield from (Add(COMMON_MODE.name, {column: what, "claims": keys}) for (column, what), keys in questions.items())

    return propose(document, edits, "Every shared value and checklist entry has its row for every claim.", by)


def _claim(case: Case, document: Document, subject: str) -> Claim:
    if (claim := claims_of(case, document.key).get(subject)) is None:
        raise Conflict(f"{subject} makes no claim in {document.key} any more.")
    return claim


def _justified(justification: str) -> str:
    return clean_text("justification", justification, required=True)


def decide_claim(
    document: Document, subject: str, conclusion: str, justification: str, *, seen: str, by: User
) -> Edited:
    """`seen` is `as_seen` of the claim that the user read."""
    with editing(document, by) as action:
        claim = _claim(LiveCase(action.project), document, subject)
        if seen_in_form(seen, "basis") != claim.basis:
            raise Conflict("The claim has changed since you read it. Copy your text, and reload the page.")
        if claim.row:
            yours = _in_words(CLAIM, "conclusion", conclusion, _justified(justification))
            cell = Cell("decision", "Conclusion", seen_in_form(seen, "decision"), _decision(claim), yours)
            _refuse_clash(document, claim.row, cell)
        values = {"conclusion": conclusion, "justification": _justified(justification), "examined": claim.basis}
        change = Set(claim.row.key, claim.row.version, values) if claim.row else _new_row(claim, **values)
        return edit(document, [change], by=by)


def as_seen(claim: Claim) -> str:
    return json.dumps({"basis": claim.basis, "decision": _decision(claim)})


def _in_words(record_type: RecordType, column: str, choice: str, why: str) -> str:
    """A choice stands or falls with its reason, so the two clash as one."""
    return ": ".join(filter(None, (record_type.stored_columns[column].show(choice), why)))


def _decision(claim: Claim) -> str:
    return _in_words(CLAIM, "conclusion", claim.row["conclusion"], claim.row["justification"]) if claim.row else ""


def _refuse_clash(document: Document, row: Row, cell: Cell) -> None:
    refuse_clashes([(row.key, document.changes.filter(record_key=row.key), [cell])])


def _unanswered(case: Case, document: Document, subject: str, threat: str, answer: tuple[str, str], seen: str) -> Claim:
    """The claim, unless the threat has another answer than the user saw."""
    claim = _claim(case, document, subject)
    for row in [one for one in claim.answers_to(threat) if one["justification"]][:1]:
        stored = _in_words(COMMON_MODE, "resolution", row["resolution"], row["justification"])
        yours = _in_words(COMMON_MODE, "resolution", *answer)
        if stored == yours:
            raise Conflict(f"{row.key} says so already.")
        _refuse_clash(document, row, Cell("answer", "Answer", seen_in_form(seen, "answer"), stored, yours))
    return claim


def _answering(claim: Claim, threat: str, values: Mapping[str, object]) -> Iterator[Edit]:
    """A row that also answers for other claims stays theirs."""
    if threat not in claim.threats:
        raise Conflict(f"“{threat}” does not speak against this claim as it now stands.")
    if claim.row is None:
        yield _new_row(claim)
    own = [one for one in claim.answers_to(threat) if len(one["claims"]) == 1]
    for one in claim.answers_to(threat):
        others = [key for key in one["claims"] if key != _reference(claim)]
        yield Set(one.key, one.version, {"claims": others} if others else values)
    if not own:
        yield Add(COMMON_MODE.name, {"claims": _reference(claim), "shared": threat, **values})


def answer_threat(
    document: Document,
    subject: str,
    threat: str,
    resolution: str,
    justification: str,
    *,
    by: User,
    seen: str = NO_ANSWER,
) -> None:
    with editing(document, by) as action:
        why = _justified(justification)
        claim = _unanswered(LiveCase(action.project), document, subject, threat, (resolution, why), seen)
        values = {"resolution": resolution, "justification": why}
        edit(document, list(_answering(claim, threat, values)), by=by)


def derive_requirement(
    document: Document, subject: str, threat: str, text: str, pssa: str, *, by: User, seen: str = NO_ANSWER
) -> None:
    """Adds the requirement to a PSSA, and resolves the common mode by it."""
    with editing(document, by) as action:
        case, text = LiveCase(action.project), _justified(text)
        claim = _unanswered(case, document, subject, threat, ("requirement", text), seen)
        if pssa not in case.documents or case.documents[pssa].kind_name != "pssa":
            raise Refused(problems=[Problem("Choose the PSSA that is to hold the requirement.", column="pssa")])
        requirement = {
            "text": text,
            "derived": True,
            "derives_from": list(dict.fromkeys(c.key for c in claim.check.conditions if c.model in claim.models)),
            "rationale": f"{document.key}: “{threat}” speaks against the independence that {subject} claims.",
        }
        [key] = edit(case.documents[pssa], [Add("requirement", requirement)], by=by).added
        values = {"resolution": "requirement", "justification": text, "requirements": key}
        edit(document, list(_answering(claim, threat, values)), by=by)


def add_common_cause_event(
    document: Document, subject: str, threat: str, rate: str, reason: str, *, by: User, seen: str = NO_ANSWER
) -> str:
    """Puts an event for the shared value beside the gate, and resolves the common mode. Returns the new subject."""
    with editing(document, by) as action:
        case = LiveCase(action.project)
        claim, gate = _unanswered(case, document, subject, threat, ("modelled", reason), seen), case.row(subject)
        if gate is None or not isinstance(gate.type, Redundancy):
            raise Refused(f"{subject} is no gate. Add the common cause to the model, and name it under Common modes.")
        changes = gate.type.with_common_cause(gate, f"Common cause: {threat}", rate)
        refs = edit(case.documents[gate.document], changes, by=by).refs
        values = {"resolution": "modelled", "justification": _justified(reason), "event": refs["@event"]}
        # The claim goes on with the gate that now has the inputs, and keeps its justification.
        claim = replace(claim, subject=refs["@gate"], check=cross_check(LiveCase(action.project), document.key))
        moved = [Set(claim.row.key, claim.row.version, {"made_by": claim.subject})] if claim.row else []
        edit(document, [*moved, *_answering(claim, threat, values)], by=by, follow_up=False)
        return claim.subject
