"""Makes a whole example, or nothing of it."""

from django.db import transaction

from assessments.projects.models import Project, User
from assessments.projects.services import create_project
from config.example import BRAKES, LIFT
from config.example.author import Author
from config.example.brakes import project as brakes
from config.example.lift import project as lift
from config.example.roles import add_stand_ins

EXAMPLES = {BRAKES: brakes.EXAMPLE, LIFT: lift.EXAMPLE}


@transaction.atomic
def create_example(administrator: User, slug: str = BRAKES) -> Project:
    example = EXAMPLES[slug]
    project = create_project(
        slug=slug, name=example.name, description=example.description, profile=example.profile, by=administrator
    )
    author = Author(project, add_stand_ins(project, by=administrator))
    for write in example.steps:
        write(author)
    return project
