"""Answers a CMA's questions, each claim with what bears on it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from assessments.commoncause import starters
from assessments.commoncause.cma.resolving import add_questions
from assessments.commoncause.filling import take_in_conditions
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add
from assessments.documents.models import Document
from config.example.author import Author, record


@dataclass(frozen=True)
class Answer:
    cells: Mapping[str, object]
    # The topics of the claims that it is for. With none, it is for all that no answer before it has taken.
    topics: Collection[str] = ()


def prevented(justification: str, *topics: str) -> Answer:
    return Answer({"resolution": "prevented", "justification": justification}, topics)


def does_not_apply(justification: str) -> Answer:
    return Answer({"resolution": "not_applicable", "justification": justification})


def required(requirement: str, justification: str, *topics: str) -> Answer:
    return Answer({"resolution": "requirement", "justification": justification, "requirements": [requirement]}, topics)


def checklist(sources: Collection[str]) -> list[Add]:
    return [Add("checklist_entry", entry) for entry in starters.CHECKLIST if entry["mode_source"] in sources]


def ask(author: Author, cma: Document) -> dict[str, tuple[str, str]]:
    """Adds the claims and their questions. Returns each claim's gate, as its key and its words."""
    take_in_conditions(cma, by=author.analyst)
    # The cross-check finds the shared values that need an answer.
    author.calculate()
    add_questions(cma, by=author.analyst)
    case = LiveCase(author.project)
    gates = ((row.key, case.linked(row, "made_by")) for row in author.rows(cma, "claim"))
    return {claim: (gate.key, gate.title) for claim, gate in gates if gate}


def answer(
    author: Author,
    cma: Document,
    topics: Mapping[str, str],
    answers: Mapping[str, Sequence[Answer]],
    justifications: Mapping[str, str],
) -> None:
    """`topics` is by claim, `answers` by checklist entry or shared value, and `justifications` by topic."""
    sources = {row.key: row["mode_source"] for row in author.rows(cma, "checklist_entry")}
    changes, splits = {}, []
    for row in author.rows(cma, "common_mode"):
        left, given = row["claims"], []
        for one in answers[sources[row["entry"][0]] if row["entry"] else row["shared"]]:
            if claims := [key for key in left if not one.topics or topics[key] in one.topics]:
                given.append({**one.cells, "claims": claims})
                left = [key for key in left if key not in claims]
        changes[row.key] = given[0]
        splits += [record("common_mode", entry=list(row["entry"]), shared=row["shared"], **one) for one in given[1:]]
    author.change(cma, changes)
    author.add(cma, *splits)
    decisions = {key: {"conclusion": "holds", "justification": justifications[topic]} for key, topic in topics.items()}
    author.change(cma, decisions)
