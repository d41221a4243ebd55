"""Projects and their members."""

from django.db import IntegrityError, transaction

from assessments.projects.access import require_own_account, require_role
from assessments.projects.errors import Problem, Refused
from assessments.projects.models import Membership, Project, Role, User
from assessments.projects.profile import Profile


@transaction.atomic
def create_project(*, slug: str, name: str, profile: Profile, by: User, description: str = "") -> Project:
    require_own_account(by)
    profile.validate()
    try:
        project = Project.objects.create(slug=slug, name=name, description=description, profile_json=profile.to_json())
    except IntegrityError:
        raise Refused(problems=[Problem(f"The short name {slug} is taken.", column="slug")]) from None
    Membership.objects.create(project=project, user=by, role=Role.ADMINISTRATOR)
    return project


@transaction.atomic
def set_role(project: Project, user: User, role: Role | None, *, by: User) -> None:
    """Give a role, or with None take the user out of the project."""
    # Two administrators demoting each other at once would leave none.
    Project.objects.select_for_update().get(pk=project.pk)
    require_role(project, by, Role.ADMINISTRATOR)
    if role is None:
        project.memberships.filter(user=user).delete()
    else:
        project.memberships.update_or_create(user=user, defaults={"role": role})
        # Links that were made meanwhile have not been checked, so a supplier who comes back starts with nothing.
        project.memberships.filter(user=user).exclude(role=Role.SUPPLIER).update(documents=[])
    if not project.memberships.filter(role=Role.ADMINISTRATOR).exists():
        raise Refused("A project needs an administrator. Give that role to someone else first.")


def describe_project(project: Project, *, name: str, description: str, by: User) -> None:
    require_role(project, by, Role.ADMINISTRATOR)
    project.name, project.description = name, description
    project.save(update_fields=["name", "description"])
