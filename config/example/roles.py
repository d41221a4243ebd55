"""Lets a member of an example act in each of its roles.

Nobody signs in to a role's account. The member stays signed in, and the role stands in for them only on the
addresses of that example and its proposals, so it reaches no other project, no account page and no token.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.contrib.auth import logout
from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin

from assessments.projects.models import STAND_IN_PREFIX, Membership, Project, Role, User
from assessments.projects.services import set_role
from config.example import BRAKES, SLUGS
from config.example.tour import Tour

SESSION_KEY = "example_role"
# The approver and the authorizer only read, so that a stray keystroke cannot cost them their independence.
ROLES = {
    "analyst": ("Safety analyst", Role.ANALYST),
    "approver": ("Design reviewer", Role.READER),
    "authorizer": ("Chief engineer", Role.READER),
}


def _usernames(slug: str) -> dict[str, str]:
    """By role. Each example has accounts of its own, and those of the first are older than the second example."""
    return {role: STAND_IN_PREFIX + (role if slug == BRAKES else f"{slug}-{role}") for role in ROLES}


def add_stand_ins(project: Project, *, by: User) -> dict[str, User]:
    stand_ins, usernames = {}, _usernames(project.slug)
    for name, (title, role) in ROLES.items():
        stand_ins[name] = User.objects.create_user(usernames[name], full_name=title)
        set_role(project, stand_ins[name], role, by=by)
    return stand_ins


def example_was_added(slug: str) -> bool:
    return User.objects.filter(username__in=_usernames(slug).values()).exists()


@dataclass(frozen=True)
class Visit:
    """A member's request to an example; `request.example` on its pages."""

    member: User
    stand_ins: dict[str, User]
    # Empty while the member acts as themselves.
    role: str
    # Only the wheel brakes have one.
    tour: Tour | None


def _visit(request: HttpRequest, member: User, slug: str) -> Visit | None:
    """The stand-ins mark the real example: no account, invitation or archive can bring one into a project."""
    memberships = list(Membership.objects.filter(project__slug=slug).select_related("user", "project"))
    members = {one.user.username: one.user for one in memberships if one.role != Role.SUPPLIER}
    stand_ins = {role: members[name] for role, name in _usernames(slug).items() if name in members}
    if not stand_ins or member.username not in members:
        return None
    role, tour = request.session.get(SESSION_KEY, ""), Tour(memberships[0].project) if slug == BRAKES else None
    return Visit(member, stand_ins, role if role in stand_ins else "", tour)


def _example_at(slug: str) -> str | None:
    """A proposal's short name begins with that of its project, which spares all other projects the query."""
    if slug in SLUGS:
        return slug
    copies = Project.objects.filter(slug=slug, copy_of__slug__in=SLUGS)
    return copies.values_list("copy_of__slug", flat=True).first() if slug.startswith(SLUGS) else None


class StandInMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> None:
        # In case an operator has given a role's account a password.
        if isinstance(request.user, User) and request.user.is_stand_in:
            logout(request)

    def process_view(self, request: HttpRequest, view: object, args: object, parts: Mapping[str, Any]) -> None:
        if not isinstance(user := request.user, User):
            return
        if (slug := _example_at(parts.get("slug") or "")) and (visit := _visit(request, user, slug)):
            request.example = visit  # type: ignore[attr-defined]
            request.user = visit.stand_ins.get(visit.role, user)
