"""The change impact analysis and the trade study as files."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from django.http import Http404
from django.utils import timezone

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.blocks import Block, Facts, Figure, Folded, Heading, Text
from assessments.documents.core.html import Html
from assessments.documents.core.identifiers import key_pattern
from assessments.documents.core.table import Table
from assessments.documents.core.words import NOTE
from assessments.documents.views.discussion_blocks import when
from assessments.documents.views.identifiers import identified
from assessments.projects.errors import Conflict
from assessments.projects.models import Project, User
from assessments.proposals.comparison import compare
from assessments.proposals.consequences import Consequences
from assessments.proposals.models import Proposal
from assessments.proposals.pages.changes import cell_blocks, drawing_blocks, merged_cell_blocks
from assessments.proposals.pages.consequences import consequence_blocks, finding_blocks
from assessments.proposals.pages.discussion import comment_blocks
from assessments.proposals.pages.state import conflict_blocks, standing_notices
from assessments.proposals.pages.trade import trade_blocks, trade_table
from assessments.proposals.pages.verdicts import verdict_blocks
from assessments.proposals.trade import Trade
from assessments.reports.identifiers import Identified
from assessments.reports.unsigned import Unsigned

# In pixels. A wider drawing would be too small to read on a landscape page.
WIDEST_DRAWING = 1500
_UNFINISHED = "Results are still being calculated, or something was changed meanwhile. Try again in a moment."


def _unfolded(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        match block:
            case Folded(marks={"id": "generated"}):
                yield Text([block.summary, "."], "muted")
            case Folded():
                yield from (Heading(block.summary), *_unfolded(one for one in block.blocks if isinstance(one, Block)))
            case Figure() if block.least_width > WIDEST_DRAWING:
                yield Text("The drawing is too wide for a page. The proposal's own page shows it.", NOTE)
            case Figure():
                yield replace(block, least_width=0)
            case _:
                yield block


def _analysis(proposal: Proposal, user: User) -> Iterator[Block]:
    if proposal.description:
        yield Text(proposal.description, "prose")
    if proposal.state == Proposal.State.MERGED:
        merge = proposal.merges.latest("id")
        yield Text(f"Merged by {merge.user}, {when(merge.at)}. The verdicts are now in the project's own reports.")
        yield from merged_cell_blocks(merge)
    else:
        comparison = compare(proposal)
        if comparison.calculating:
            raise Conflict(_UNFINISHED)
        yield from standing_notices(comparison, user)
        yield from conflict_blocks(comparison, may_settle=False)
        yield from verdict_blocks(comparison)
        yield from consequence_blocks(found := Consequences(comparison))
        yield from finding_blocks(found)
        yield from cell_blocks(comparison)
        yield from drawing_blocks(comparison)
        if comparison.calculating:
            raise Conflict(_UNFINISHED)
    if comments := comment_blocks(proposal):
        yield from (Heading("Comments", 2), *comments)


def _identified(blocks: list[Block], *homes: Project) -> list[Block]:
    """Paper has no links, so the team's identifier stands beside each key. A later home's counts."""
    keys, rows = set(key_pattern().findall(Html().blocks(blocks))), []
    for case in map(LiveCase, homes):
        case.fetch(keys)
        rows += [row for row in map(case.row, keys) if row]
    return Identified(rows).blocks(blocks)


def _printed(user: User) -> tuple[str, str]:
    return "Printed", f"{when(timezone.now())}, by {user}"


def _file(paper: Unsigned, suffix: str) -> bytes:
    return paper.pdf() if suffix == "pdf" else paper.word()


def analysis_file(proposal: Proposal, suffix: str, user: User) -> bytes:
    if suffix not in ("pdf", "docx"):
        raise Http404
    opened = ("Proposed", f"{when(proposal.opened_at)}, by {proposal.author}")
    facts = Facts([opened, ("State", proposal.get_state_display()), _printed(user)])
    blocks = _identified([facts, *_unfolded(_analysis(proposal, user))], proposal.project, proposal.copy)
    return _file(Unsigned(proposal.project, "Change impact analysis", proposal.name, blocks), suffix)


def _sheet(trade: Trade, project: Project) -> Table:
    table = identified(trade_table(trade, trade.options), project.slug)
    rows = [[replace(first, text=first.text.replace("\n", ", ")), *rest] for first, *rest in table.rows]
    return replace(table, rows=rows, note=f"{project}. The margin is the objective over the result. No signed record.")


def trade_file(trade: Trade, suffix: str, user: User) -> bytes:
    project = trade.case.project
    if trade.calculating:
        raise Conflict(_UNFINISHED)
    if suffix in ("xlsx", "csv"):
        table = _sheet(trade, project)
        return table.file(suffix, [420, *[170] * len(table.heads[1:])])
    title = "; ".join(one.name for one in trade.options[1:]) or "The project alone"
    blocks = _identified([Facts([_printed(user)]), *trade_blocks(trade, on_paper=True)], project)
    return _file(Unsigned(project, "Trade study", title, blocks), suffix)
