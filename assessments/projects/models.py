from collections import Counter
from typing import Any

from django.contrib.auth.models import AbstractUser, AnonymousUser
from django.db import models
from django.urls import reverse

from assessments.projects.prepared import prepared
from assessments.projects.profile import Profile

# No account can be made with a colon in its name.
STAND_IN_PREFIX = "example:"
IMPORTED_PREFIX = "imported:"


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


class User(AbstractUser):
    # One field, as it is printed under a signature: names do not split the same way everywhere.
    full_name = models.CharField(max_length=150, blank=True)
    # Another account goes by the same name, so the username is shown with it.
    has_namesake = models.BooleanField(default=False, db_default=False, editable=False)
    needs_second_factor = models.BooleanField(default=False, db_default=False)
    # Not stored: the project's id, during a request whose token is for one project.
    confined_to: int | None = None
    # Not stored: false during a request whose token's scope falls short of administering.
    may_administer = True

    def __str__(self) -> str:
        if self.has_namesake and self.full_name:
            # The history and the signatures keep 150 characters of it.
            suffix = f" ({self.username[:100]})"
            return self.full_name[: 150 - len(suffix)] + suffix
        return self.full_name or self.username

    def save(self, **options: Any) -> None:
        super().save(**options)
        fields = options.get("update_fields")
        if (fields is None or "full_name" in fields) and not self.username.startswith(IMPORTED_PREFIX):
            self.has_namesake = self.pk in mark_namesakes(prepared(User.objects.all))

    def get_full_name(self) -> str:
        return str(self)

    @property
    def is_stand_in(self) -> bool:
        """One of the example's roles. Nobody signs in to it: a member acts as it, inside the example only."""
        return self.username.startswith(STAND_IN_PREFIX)


def mark_namesakes(users: models.QuerySet[User]) -> set[int]:
    """Returns their ids. The people of an archive say that they are imported, and are left out."""
    local = users.exclude(models.Q(username__startswith=IMPORTED_PREFIX)).values_list("pk", "full_name", "username")
    names = {pk: _plain(full_name or username) for pk, full_name, username in local}
    # The examples have the same roles, but never in one project.
    roles = {pk for pk, _, username in local if username.startswith(STAND_IN_PREFIX)}
    counts = Counter([*(name for pk, name in names.items() if pk not in roles), *{names[pk] for pk in roles}])
    alike = {pk for pk, name in names.items() if counts[name] > 1}
    for pk in alike.symmetric_difference(users.filter(has_namesake=True).values_list("pk", flat=True)):
        users.filter(pk=pk).update(has_namesake=pk in alike)
    return alike


class AccountChange(models.Model):
    class Act(models.TextChoices):
        DEACTIVATED = "deactivated", "deactivated"
        REACTIVATED = "reactivated", "reactivated"
        RESET = "reset", "reset link made"
        CHOSEN = "chosen", "new password chosen through a reset link"
        FACTOR_REQUIRED = "factor_required", "second factor required"
        FACTOR_OPTIONAL = "factor_optional", "second factor made optional"
        FACTOR_REMOVED = "factor_removed", "second factor removed"

    user = models.ForeignKey(User, models.CASCADE, related_name="account_changes")
    act = models.CharField(max_length=20, choices=Act)
    # Nobody knows who opened a link.
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.user}: {self.get_act_display()}"


class Role(models.TextChoices):
    """In rising order: from the reader on, each role may do all that the ones before it may."""

    # Reads and edits only the documents given to them; see supplier_scope.py.
    SUPPLIER = "supplier"
    READER = "reader"
    ANALYST = "analyst"
    ADMINISTRATOR = "administrator", "Project administrator"

    @property
    def and_above(self) -> list[str]:
        roles = [role.value for role in Role]
        return roles[roles.index(self) :]


class ProjectQuerySet(models.QuerySet["Project"]):
    def visible_to(self, user: User | AnonymousUser) -> "ProjectQuerySet":
        """Those that the user may read all of. Membership is the only way in; a superuser has no other."""
        if not isinstance(user, User):
            return self.none()
        readable = self.filter(memberships__user=user, memberships__role__in=Role.READER.and_above)
        return readable.filter(pk=user.confined_to) if user.confined_to else readable


class Project(models.Model):
    slug = models.SlugField("short name", max_length=40, unique=True)
    name = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    profile_json = models.JSONField()
    profile_version = models.PositiveIntegerField(default=1)
    # Counts the actions taken in the project; open pages poll it to learn of changes.
    last_action = models.PositiveBigIntegerField(default=0)
    last_action_at = models.DateTimeField(null=True)
    # The last one that was more than an edit of records, such as a comment, a signature or a change of the profile.
    last_general_action = models.PositiveBigIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)
    # A proposal is a copy. It has its original's members, keys, results, files and letterhead, and nothing signed.
    copy_of = models.ForeignKey("self", models.CASCADE, null=True, related_name="copies")
    # As a proposal is once it is merged or closed.
    read_only = models.BooleanField(default=False, db_default=False)

    objects = ProjectQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.slug])

    @property
    def profile(self) -> Profile:
        return Profile.from_json(self.profile_json)

    @property
    def original_id(self) -> int:
        return self.copy_of_id or self.pk

    @property
    def original(self) -> "Project":
        return self.copy_of or self


def project_labels(user: User | AnonymousUser) -> dict[str, str]:
    """By short name, what to call each of the user's projects: namesakes are shown with their short names."""
    names = dict(prepared(Project.objects.all).filter(memberships__user=user.pk).values_list("slug", "name"))
    counts = Counter(map(_plain, names.values()))
    return {slug: f"{name} ({slug})" if counts[_plain(name)] > 1 else name for slug, name in names.items()}


class Membership(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)
    # The keys of the documents that a supplier is given.
    documents = models.JSONField(default=list)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project", "user"], name="one_role_per_member")]

    def __str__(self) -> str:
        return f"{self.user}, {self.role}"


class Invitation(models.Model):
    """A link that lets one person join. Only the hash of its secret is kept."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="invitations")
    role = models.CharField(max_length=20, choices=Role)
    email = models.EmailField(blank=True)
    secret_hash = models.CharField(max_length=64, unique=True)
    invited_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    expires_at = models.DateTimeField()
    accepted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Invitation to {self.project}"


class Token(models.Model):
    """An API token. Only the hash of its secret is kept."""

    class Scope(models.TextChoices):
        """In rising order. No scope signs, and none gives more than its user's role."""

        READ = "read"
        EDIT = "edit", "Read and edit"
        ADMINISTER = "administer", "Read, edit and administer"

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    scope = models.CharField(max_length=20, choices=Scope, default=Scope.READ)
    # None for all of the user's projects.
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="+")
    name = models.CharField(max_length=100)
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

    def allows(self, scope: Scope) -> bool:
        return self.Scope.values.index(self.scope) >= self.Scope.values.index(scope)
