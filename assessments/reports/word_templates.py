"""A project's own Word template."""

from assessments.documents.database.actions import acting
from assessments.documents.models import Change
from assessments.documents.services.lifecycle import clean_text
from assessments.projects.access import refuse_proposals
from assessments.projects.models import Project, Role, User
from assessments.reports.models import WordTemplate

LONGEST_NAME = 200


def template_of(project: Project) -> tuple[str, bytes] | None:
    stored = WordTemplate.objects.filter(project=project.original_id).first()
    return (stored.name, bytes(stored.content)) if stored else None


def keep_template(project: Project, name: str, content: bytes) -> list[str]:
    """Raises `BadFile`. Returns what its author may not have meant."""
    from assessments.reports.word.templates import open_template, remarks  # few requests need python-docx

    name = clean_text("name", name[-LONGEST_NAME:], longest=LONGEST_NAME)
    said = remarks(open_template(name, content))
    WordTemplate.objects.update_or_create(project=project, defaults={"name": name, "content": content})
    return said


def change_template(project: Project, file: tuple[str, bytes] | None, *, by: User) -> list[str]:
    """With no file, Word files get Wingspar's own look again."""
    refuse_proposals(project)
    with acting(project, by, role=Role.ADMINISTRATOR) as action:
        stored = WordTemplate.objects.filter(project=project)
        before = {"word_template": stored.values_list("name", flat=True).first()}
        said = keep_template(project, *file) if file else []
        if not file:
            stored.delete()
        after = {"word_template": stored.values_list("name", flat=True).first()}
        if file or before != after:
            action.log(Change.Verb.CHANGED, None, before=before, after=after)
        return said
