from collections.abc import Mapping
from typing import Any

from django import template

from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Change, Document
from assessments.projects.access import signed_in
from assessments.projects.models import Project, User
from assessments.projects.prepared import prepared
from assessments.projects.supplier_scope import supplier_scope, without_supplier_scope
from assessments.reports.common_sections import superseded
from assessments.signoff import inbox, signing
from assessments.signoff.discarding import may_discard
from assessments.signoff.marks import Marks, release_marks
from assessments.signoff.models import Review, Revision, SigningRole
from assessments.signoff.newer_inputs import superseded_evidence
from assessments.signoff.releases import has_changed, withdrawn_evidence

register = template.Library()
register.filter(superseded)


@register.simple_tag(takes_context=True)
def signoff_of(context: Any, document: Document) -> dict[str, Any]:
    """Where the document stands, for the head of its page."""
    if supplier_scope():
        # Its reviews can quote other documents, so a supplier learns only the state.
        with without_supplier_scope():
            return _standing(document, LiveCase(document.project)) | {"returned": None}
    found = _standing(document, context["case"])
    has_draft = found["released"] and not found["withdrawn"] and document.state == Document.State.DRAFT
    return found | {"may_discard": has_draft and may_discard(document, signed_in(context["request"]))}


def _standing(document: Document, case: LiveCase) -> dict[str, Any]:
    revisions = prepared(Revision.objects.all).filter(document=document)
    last = revisions.select_related("review").last()
    released = revisions.filter(release__isnull=False).select_related("review", "release__retraction").last()
    withdrawn = released is not None and hasattr(released.release, "retraction")
    # Not if the draft has been discarded since.
    returns = prepared(Change.objects.all).filter(
        document=document, verb=Change.Verb.RETURNED, action__gt=document.released_at_action
    )
    undermined = released and not withdrawn and bool(withdrawn_evidence(released))
    return {
        "review": last.review if last and last.review.is_open else None,
        "returned": last.review if last and last.review.state == Review.State.RETURNED and returns.exists() else None,
        "released": released,
        "withdrawn": withdrawn,
        "superseded": released and not withdrawn and bool(superseded_evidence(case, released)),
        "undermined": undermined,
        "out_of_date": released and not withdrawn and bool(undermined or has_changed(released, case)),
    }


@register.simple_tag(takes_context=True)
def waiting_for_me(context: Any, project: Project) -> list[inbox.Waiting]:
    return inbox.waiting_for(signed_in(context["request"]), project)


@register.simple_tag(takes_context=True)
def marks_of_releases(context: Any, project: Project) -> Marks:
    """A page does not wait for them: what is not known at once, the list of documents fetches afterwards."""
    if isinstance(known := context.get("release_marks"), Marks):
        return known
    with without_supplier_scope():
        return release_marks(project, patient=bool(context.get("on_its_own")))


@register.simple_tag
def awaited_signers(project: Project) -> dict[User, list[Review]]:
    """Who has still to sign which open reviews."""
    found: dict[User, list[Review]] = {}
    for review in project.reviews.filter(state__in=Review.OPEN):
        for user in {one.signer(r) for one in signing.members(review) for r in SigningRole if not one.signature(r)}:
            found.setdefault(user, []).append(review)
    return found


@register.filter
def entry(found: Mapping[Any, Any], key: object) -> Any:
    return found.get(key, ())
