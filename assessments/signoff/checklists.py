"""The questions that a signer answers. The answers are kept with the signature."""

from collections.abc import Mapping

from assessments.documents.core.canonical import JSON
from assessments.documents.database.actions import acting
from assessments.documents.models import Change
from assessments.documents.services.lifecycle import clean_text
from assessments.projects.access import refuse_proposals
from assessments.projects.errors import Problem, Refused
from assessments.projects.models import Project, Role, User
from assessments.signoff.models import SigningRole

ANSWERS = ("yes", "not applicable")


def questions(project: Project, role: str) -> list[str]:
    return project.checklists.filter(role=role).values_list("questions", flat=True).first() or []


def set_questions(project: Project, role: SigningRole, text: str, *, by: User) -> None:
    """One question to a line."""
    refuse_proposals(project)
    with acting(project, by, role=Role.ADMINISTRATOR) as action:
        lines = (line.strip() for line in clean_text("checklist", text).splitlines())
        old, new = questions(project, role), list(dict.fromkeys(filter(None, lines)))
        if old != new:
            project.checklists.update_or_create(role=role, defaults={"questions": new})
            action.log(Change.Verb.CHANGED, None, before={f"{role} checklist": old}, after={f"{role} checklist": new})


def answered(project: Project, role: str, answers: Mapping[str, str]) -> JSON:
    """Whoever would answer no returns the set instead."""
    asked = questions(project, role)
    if problems := [Problem(f"Answer “{one}” first.") for one in asked if answers.get(one) not in ANSWERS]:
        raise Refused(problems=problems)
    return [{"question": question, "answer": answers[question]} for question in asked]
