"""Comments on a proposal as a whole, and those made on its records."""

from collections.abc import Iterator

from django.urls import reverse

from assessments.documents.core.blocks import Block, Form, Group, Heading, Part, Text
from assessments.documents.core.controls import Button, Marks, TextArea
from assessments.documents.core.words import NOTE, Reference, Span, Words, spaced
from assessments.documents.models import Comment, Thread
from assessments.documents.views.discussion_blocks import given_words, when
from assessments.proposals.models import Proposal, Remark
from assessments.proposals.pages.state import address_of


def _said(one: Remark | Comment, style: str = "") -> Group:
    by = Text(spaced(Span(one.user_name, "strong"), Span(when(one.at), NOTE)))
    return Group([by, Text(one.text, "prose")], style)


def _thread(proposal: Proposal, thread: Thread) -> Group:
    standing: list[Words] = [
        ["On ", Reference(thread.record_key)],
        thread.resolved_by and Span(f"Resolved by {thread.resolved_by}", tone="good"),
    ]
    if not thread.resolved_by:
        address = reverse("thread", args=[proposal.slug, thread.pk])
        standing += [Span("Blocks the merge", tone="bad")] * thread.blocking
        standing += [given_words(thread)] if thread.assignee_id else []
        standing += [Span("Reply or resolve", "small", address=address, page_only=True)] * proposal.is_open
    return Group([Text(spaced(*standing)), *(_said(one, "reply") for one in thread.comments.all())], "remark")


def comment_blocks(proposal: Proposal) -> list[Block]:
    threads = Thread.objects.filter(document__project=proposal.copy).prefetch_related("comments").order_by("id")
    return [*(_said(one, "remark") for one in proposal.remarks.all()), *(_thread(proposal, one) for one in threads)]


def discussion_blocks(proposal: Proposal) -> Iterator[Part]:
    yield Heading("Comments", 2)
    yield from comment_blocks(proposal)
    marks: Marks = {"id": "remark", "aria-label": "Comment", "placeholder": "Comment on the proposal", "required": True}
    hint = Span(f"It is {proposal.state}, so nobody is told of a comment.", NOTE)
    if proposal.is_open:
        marks = {**(marks or {}), "placeholder": "Comment; type @ to tell someone", "data-mentions": True}
        hint = Span("Its author is told. To comment on one record, or to block the merge, click its key.", NOTE)
    fields: list[Part] = [TextArea("text", marks=marks), Group([Button("Comment"), hint], "row")]
    yield Form(address_of(proposal, "proposal-comment"), fields, "stack", {"data-clears": True, "hx-swap": "none"})
