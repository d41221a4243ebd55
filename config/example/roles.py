"""Lets a member of the example act in each of its roles.

Nobody signs in to a role's account. The member stays signed in, and the role stands in for them only on the
addresses of the example and its proposals, so it reaches no other project, no account page and no token.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.contrib.auth import logout
from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin

from assessments.projects.models import STAND_IN_PREFIX, Membership, Project, Role, User
from assessments.projects.services import set_role
from config.example import SLUG
from config.example.tour import Tour

SESSION_KEY = "example_role"
# The approver and the authorizer only read, so that a stray keystroke cannot cost them their independence.
ROLES = {
    "analyst": ("Safety analyst", Role.ANALYST),
    "approver": ("Design reviewer", Role.READER),
    "authorizer": ("Chief engineer", Role.READER),
}


def add_stand_ins(project: Project, *, by: User) -> dict[str, User]:
    stand_ins = {}
    for name, (title, role) in ROLES.items():
        stand_ins[name] = User.objects.create_user(STAND_IN_PREFIX + name, full_name=title)
        set_role(project, stand_ins[name], role, by=by)
    return stand_ins


def example_was_added() -> bool:
    return User.objects.filter(username__startswith=STAND_IN_PREFIX).exists()


@dataclass(frozen=True)
class Visit:
    """A member's request to the example; `request.example` on its pages."""

    member: User
    stand_ins: dict[str, User]
    # Empty while the member acts as themselves.
    role: str
    tour: Tour


def _visit(request: HttpRequest, member: User) -> Visit | None:
    """The stand-ins mark the real example: no account, invitation or archive can bring one into a project."""
    memberships = list(Membership.objects.filter(project__slug=SLUG).select_related("user", "project"))
    members = [one.user for one in memberships if one.role != Role.SUPPLIER]
    stand_ins = {one.username.removeprefix(STAND_IN_PREFIX): one for one in members if one.is_stand_in}
    if not stand_ins or member not in members:
        return None
    role = request.session.get(SESSION_KEY, "")
    return Visit(member, stand_ins, role if role in stand_ins else "", Tour(memberships[0].project))


def _is_of_the_example(slug: str | None) -> bool:
    """A proposal's short name begins with that of its project, which spares all other projects the query."""
    if slug is None or not slug.startswith(SLUG):
        return False
    return slug == SLUG or Project.objects.filter(slug=slug, copy_of__slug=SLUG).exists()


class StandInMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> None:
        # In case an operator has given a role's account a password.
        if isinstance(request.user, User) and request.user.is_stand_in:
            logout(request)

    def process_view(self, request: HttpRequest, view: object, args: object, parts: Mapping[str, Any]) -> None:
        user = request.user
        if isinstance(user, User) and _is_of_the_example(parts.get("slug")) and (visit := _visit(request, user)):
            request.example = visit  # type: ignore[attr-defined]
            request.user = visit.stand_ins.get(visit.role, user)
