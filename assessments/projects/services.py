"""Projects and their members."""

from itertools import count

from django.db import IntegrityError, transaction
from django.dispatch import Signal
from django.utils.text import slugify

from assessments.projects.access import refuse_proposals, require_own_account, require_role
from assessments.projects.errors import Problem, Refused
from assessments.projects.models import Membership, Project, Role, User
from assessments.projects.prepared import prepared
from assessments.projects.profile import Profile

# Sent with `project`, `user`, `by`, and the roles `before` and `after` (None for no member), while `by` is a member.
role_changes = Signal()


def free_slug(name: str) -> str:
    stem = slugify(name)[:34].strip("-") or "project"
    taken = set(Project.objects.filter(slug__startswith=stem).values_list("slug", flat=True))
    return next(slug for number in count(1) if (slug := f"{stem}-{number}" if number > 1 else stem) not in taken)


@transaction.atomic
def create_project(*, slug: str = "", name: str, profile: Profile, by: User, description: str = "") -> Project:
    """Without a short name, it gets a free one that follows its name."""
    require_own_account(by)
    profile.validate()
    slug = slug or free_slug(name)
    try:
        project = Project.objects.create(slug=slug, name=name, description=description, profile_json=profile.to_json())
    except IntegrityError:
        raise _taken(slug) from None
    Membership.objects.create(project=project, user=by, role=Role.ADMINISTRATOR)
    return project


def _taken(slug: str) -> Refused:
    return Refused(problems=[Problem(f"The short name {slug} is taken.", column="slug")])


def refuse_taken(slug: str) -> None:
    if Project.objects.filter(slug=slug).exists():
        raise _taken(slug)


def hand_to(project: Project, administrator: User, slug: str) -> None:
    """For a project that was filled before anybody could see it. Call it inside a transaction."""
    project.slug = slug
    try:
        project.save(update_fields=["slug"])
    except IntegrityError:
        raise _taken(slug) from None
    Membership.objects.create(project=project, user=administrator, role=Role.ADMINISTRATOR)


@transaction.atomic
def set_role(project: Project, user: User, role: Role | None, *, by: User) -> None:
    """Give a role, or with None take the user out of the project."""
    refuse_proposals(project)
    # Two administrators demoting each other at once would leave none.
    prepared(Project.objects.all).select_for_update().get(pk=project.pk)
    require_role(project, by, Role.ADMINISTRATOR)
    members = prepared(Membership.objects.all).filter(project=project)
    before = members.filter(user=user).values_list("role", flat=True).first()
    if before != role:
        role_changes.send(Membership, project=project, user=user, before=before, after=role, by=by)
    if role is None:
        project.memberships.filter(user=user).delete()
    elif before is None:
        Membership.objects.create(project=project, user=user, role=role)
    else:
        members.filter(user=user).update(role=role)
        # Links that were made meanwhile have not been checked, so a supplier who comes back starts with nothing.
        project.memberships.filter(user=user).exclude(role=Role.SUPPLIER).update(documents=[])
    if not members.filter(role=Role.ADMINISTRATOR).exists():
        raise Refused("A project needs an administrator. Give that role to someone else first.")


def describe_project(project: Project, *, name: str, description: str, by: User) -> None:
    refuse_proposals(project)
    require_role(project, by, Role.ADMINISTRATOR)
    project.name, project.description = name, description
    project.save(update_fields=["name", "description"])
