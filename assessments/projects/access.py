"""Who may do what in a project."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from rest_framework.request import Request

from assessments.projects.errors import ClosedToSuppliers, Forbidden, Locked, Refused
from assessments.projects.models import Membership, Project, Role, User
from assessments.projects.prepared import prepared
from assessments.projects.supplier_scope import SupplierScope, enter_supplier_scope, supplier_scope

V = TypeVar("V", bound=Callable[..., Any])
READ_ONLY = "This proposal is merged or closed, so nothing in it can be changed."


def open_to_suppliers(view: V) -> V:
    """For a view, or a class of the API. Every other route of a project is closed to suppliers.

    It must read only through a `LiveCase` or the managers of `documents.models`, which are narrowed to the supplier's
    documents. Snapshots, PDFs and anything kept between requests are not.
    """
    view.open_to_suppliers = True  # type: ignore[attr-defined]
    return view


def signed_in(request: HttpRequest | Request) -> User:
    if not isinstance(request.user, User):
        raise Forbidden("Sign in first.")
    return request.user


def project_or_404(request: HttpRequest | Request, slug: str) -> Project:
    """To an outsider, a project looks the same as one that does not exist. To a supplier, it holds only their own."""
    members = prepared(Membership.objects.all).select_related("project").filter(user=request.user.pk)
    if member := members.filter(project__slug=slug).first():
        project = member.project
    else:
        project = get_object_or_404(prepared(Project.objects.all), slug=slug)
        member = get_object_or_404(members, project=project.original_id)
    request.role = member.role  # type: ignore[union-attr]
    if member.role == Role.SUPPLIER:
        if not getattr(request, "open_to_suppliers", False):
            raise ClosedToSuppliers
        enter_supplier_scope(SupplierScope(project.pk, member.user_id, tuple(member.documents)))
    return project


def has_role(project: Project, user: User, role: Role) -> bool:
    if project.read_only and role != Role.READER:
        return False
    enough = role.and_above
    # Where a supplier sees only their own documents, they work on them as an analyst does.
    seen = supplier_scope()
    if seen and (seen.project_id, seen.user_id) == (project.pk, user.pk) and Role.ANALYST in enough:
        enough = [*enough, Role.SUPPLIER]
    members = prepared(Membership.objects.all)
    return members.filter(project=project.original_id, user=user, user__is_active=True, role__in=enough).exists()


def require_role(project: Project, user: User, role: Role) -> None:
    if project.read_only and role != Role.READER:
        raise Locked(READ_ONLY)
    if not has_role(project, user, role):
        raise Forbidden(f"This needs the role of {role.label.lower()} in {project}.")


def profile_role(project: Project) -> Role:
    """Who may change the profile and the rules. To merge such a change from a proposal takes the project's role."""
    return Role.ANALYST if project.copy_of_id else Role.ADMINISTRATOR


def administers(project: Project, user: User) -> bool:
    """Whether the user can change the members and the settings here. A proposal has those of its project."""
    return not project.copy_of_id and has_role(project, user, Role.ADMINISTRATOR)


def refuse_proposals(project: Project) -> None:
    if project.copy_of_id:
        raise Forbidden(f"This cannot be done in a proposal. Do it in {project.original} itself.")


def refuse_suppliers() -> None:
    if supplier_scope():
        raise ClosedToSuppliers


def require_own_account(user: User) -> None:
    if user.is_stand_in:
        raise Forbidden("The example's roles cannot do this. Act as yourself first.")


def user_named(username: str) -> User | None:
    """None for an empty name. Whether the user is a member is for the service to check."""
    if username and not User.objects.filter(username=username).exists():
        raise Refused(f"{username} is not a member of this project.")
    return User.objects.filter(username=username).first()


def whole_number(text: str | None) -> int:
    """A version or a count from a form; anything else reads as 0, which matches no version."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 10 else 0
