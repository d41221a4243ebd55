"""What a reviewer reads: the set, and each frozen revision."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessments.documents.differences import Difference, differences
from assessments.documents.lifecycle import SIGNERS
from assessments.documents.live import LiveCase
from assessments.documents.models import Thread
from assessments.documents.views.access import project_view
from assessments.documents.views.record_form import threads_of
from assessments.projects.access import signed_in
from assessments.projects.models import Project
from assessments.reports.contents import compared_parts, parts_of
from assessments.signoff import checklists, releases, signing
from assessments.signoff.models import Release, Retraction, Review, Revision
from assessments.signoff.printing import standing_of


@dataclass(frozen=True)
class Member:
    revision: Revision
    title: str
    previous: Revision | None
    # Since the release before; None for a first issue.
    changes: list[Difference] | None
    from_live: list[Difference]
    waived: int
    warnings: int


def _member(revision: Revision, live: LiveCase, *, compare_with_live: bool) -> Member:
    earlier = revision.document.revisions.filter(release__number__lt=revision.number).last()
    findings = revision.case.findings
    waived = sum(bool(finding.waiver) for finding in findings)
    return Member(
        revision,
        revision.case.heading(revision.document.key).title,
        earlier,
        differences(earlier.case, revision.case) if earlier else None,
        releases.changed_since(revision, live) if compare_with_live else [],
        waived,
        len(findings) - waived,
    )


def _steps(review: Review, revisions: list[Revision], due: str | None) -> list[dict[str, Any]]:
    steps = []
    for role, meaning in SIGNERS.items():
        people = {}
        for revision in revisions:
            signature = next((one for one in revision.signatures.all() if one.role == role), None)
            people[signature.user_name if signature else str(getattr(revision, role))] = signature
        tone = "info" if role == due else "good" if all(people.values()) and not review.is_void else ""
        steps.append({"role": role, "meaning": meaning, "people": people.items(), "tone": tone})
    return steps


@project_view
def review_page(request: HttpRequest, project: Project, number: int) -> HttpResponse:
    review, user, live = get_object_or_404(project.reviews, number=number), signed_in(request), LiveCase(project)
    revisions = list(review.revisions.select_related("document__project", *SIGNERS).prefetch_related("signatures"))
    due, unsigned = signing.turn(review)
    mine = [revision for revision in unsigned if due and revision.signer(due) == user]
    pinned = Revision.objects.filter(relied_on_by__review=review).exclude(review=review).distinct()
    context = {
        "project": project,
        "review": review,
        "note": revisions[0].note,
        "steps": _steps(review, revisions, due),
        "members": [_member(revision, live, compare_with_live=review.is_open) for revision in revisions],
        "pinned": pinned.select_related("document__project", "review"),
        "threads": threads_of(Thread.objects.filter(document__revisions__review=review)),
        "may_return": review.is_open and signing.may_return(review, user),
        "may_withdraw": review.is_open and signing.may_withdraw(review, user),
    }
    if due and mine:
        context |= {"role": due, "mine": mine, "meaning": SIGNERS[due], "questions": checklists.questions(project, due)}
    return render(request, "signoff/review.html", context)


def revision_or_404(project: Project, number: int, key: str) -> Revision:
    return get_object_or_404(Revision, review__project=project, review__number=number, document__key=key)


@project_view
def revision_page(request: HttpRequest, project: Project, number: int, key: str) -> HttpResponse:
    revision = revision_or_404(project, number, key)
    release = Release.objects.filter(revision=revision).first()
    retraction = Retraction.objects.filter(release__revision=revision).first()
    successor = revision.document.releases.filter(number__gt=revision.number).last() if release else None
    current = not (revision.review.is_void or successor or revision.document.deleted)
    member = _member(revision, LiveCase(project), compare_with_live=current)
    context = {
        "project": project,
        "revision": revision,
        "heading": revision.case.heading(key),
        "member": member,
        "retraction": retraction,
        "successor": successor,
        "withdrawn_evidence": releases.withdrawn_evidence(revision),
        "compared": compared_parts(member.previous.case, revision.case) if member.previous else [],
        "parts": parts_of(revision.case, standing_of(revision, released=release is not None)),
        "may_retract": release and not retraction and releases.may_withdraw_release(release, signed_in(request)),
    }
    return render(request, "signoff/revision.html", context)


@project_view
@require_POST
def withdraw_release(request: HttpRequest, project: Project, number: int, key: str) -> HttpResponse:
    release = get_object_or_404(Release, revision=revision_or_404(project, number, key))
    releases.withdraw_release(release, request.POST.get("reason", ""), by=signed_in(request))
    return redirect(release.revision)
