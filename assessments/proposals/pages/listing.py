"""A project's proposals."""

from collections.abc import Iterator, Sequence

from django.urls import reverse
from django.utils.text import Truncator

from assessments.documents.core.blocks import Form, Group, Heading, Part, Text
from assessments.documents.core.controls import Button, Input
from assessments.documents.core.table import Cell, Table, words_cell
from assessments.documents.core.words import NOTE, Line, Span
from assessments.documents.views.discussion_blocks import when
from assessments.projects.models import Project
from assessments.proposals.models import Proposal
from assessments.proposals.opening import LONGEST_NAME


def _table(title: str, proposals: Sequence[Proposal]) -> Table:
    rows = [
        [
            words_cell(
                Span(one.name, "strong", address=one.get_absolute_url()),
                Line(Truncator(one.description.partition("\n")[0]).chars(200), NOTE),
            ),
            Cell(str(one.author)),
            Cell(when(one.opened_at)),
            words_cell(Span("Its documents", "button small", address=one.copy.get_absolute_url()), style="number"),
        ]
        for one in proposals
    ]
    return Table.of(title, ("Proposal", "By", "Opened", ""), rows, style="listing proposals")


def list_blocks(side: Project, *, may_propose: bool) -> Iterator[Part]:
    """`side` is where the user stands: in the project, or in one of its proposals."""
    project = side.original
    proposals = list(project.proposals.select_related("copy", "author", "project").order_by("-id"))
    links = [Span("Help", "button quiet small", address=reverse("manual-page", args=[side.slug, "proposals"]))]
    if any(one.state != Proposal.State.MERGED for one in proposals):
        links.append(Span("Trade study", "button", address=reverse("trade", args=[side.slug])))
    yield Group([Heading("Proposals", 1), Group(list(links), "row push")], "row")
    about = "A proposal is a copy of the project in which to try a change. The project is untouched until it is merged."
    yield Text(about, "muted byline")
    if may_propose:
        named = {"id": "list-name", "aria-label": "Name of a new proposal", "placeholder": "Name of a new proposal"}
        name = Input("name", marks={**named, "required": True, "maxlength": str(LONGEST_NAME), "size": "40"})
        marks = {"data-keeps": "yes", "hx-disabled-elt": "find button"}
        yield Form(
            reverse("new-proposal", args=[project.slug]), [name, Button("Propose", style="primary")], "row", marks
        )
    elif not proposals:
        yield Text("There is none yet. An analyst can open one.", "muted")
    for state, label in Proposal.State.choices:
        if some := [one for one in proposals if one.state == state]:
            yield from (Heading(label, 2), _table(label, some))
