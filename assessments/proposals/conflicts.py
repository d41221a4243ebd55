"""What stands between a proposal and its merge, with both sides, and how it is settled."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from assessments.documents.cases.cell_changes import CellChange
from assessments.documents.core.canonical import digest
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.database.actions import acting
from assessments.documents.models import Change
from assessments.documents.services.links import LOOP
from assessments.projects.access import refuse_suppliers, require_role
from assessments.projects.errors import Conflict, Problem, Refused
from assessments.projects.models import Role, User
from assessments.proposals.differences import changed_cells, title_of
from assessments.proposals.merging.choices import OF_BOTH, OF_PROJECT, OF_PROPOSAL, Clash
from assessments.proposals.merging.contents import CONFIRMED, DELETED, HOME, KIND, PROFILE, PROJECT, TYPE, Cells
from assessments.proposals.merging.three_way import ThreeWay
from assessments.proposals.models import Proposal
from assessments.proposals.sides import Sides
from assessments.proposals.trial import try_merge

CELL, DELETION, TOGETHER = "cell", "deletion", "together"
MOST_NAMED = 8
# The reason in the proposal's history.
SETTLED = "Settled a conflict"
_KEY = re.compile(r"\b[A-Z]+-\d+\b")


@dataclass(frozen=True)
class BothSides:
    key: str
    label: str
    start: str
    project: str
    proposal: str


@dataclass(frozen=True)
class MergeConflict:
    kind: str
    key: str
    title: str
    message: str
    cells: tuple[BothSides, ...]
    clashes: tuple[Clash, ...]
    # Empty where only an edit can settle it.
    sides: tuple[str, ...] = (OF_PROJECT, OF_PROPOSAL)
    # Once it is settled: which side counts, and who said so.
    chosen: str = ""
    chosen_by: str = ""

    @property
    def id(self) -> str:
        return digest([one.id for one in self.clashes] or self.message)[:16]


def _entry(merge: ThreeWay, key: str) -> Cells:
    return merge.project.get(key) or merge.proposal[key]


def _both_sides(merge: ThreeWay, clash: Clash) -> BothSides:
    if clash.name == DELETED:
        states = ("deleted" if one else "kept" for one in (clash.project, clash.proposal))
        return BothSides(clash.key, "Document" if KIND in _entry(merge, clash.key) else "Record", "", *states)
    typed = {name: one for name, one in _entry(merge, clash.key).items() if name == TYPE}

    def changes(before: object, after: object) -> list[CellChange]:
        return changed_cells(*(typed | ({} if one is None else {clash.name: one}) for one in (before, after)))

    shown = changes(clash.project, clash.proposal) or [CellChange(clash.name, "", "")]
    start = "".join(one.after for one in changes(None, clash.start))
    return BothSides(clash.key, shown[0].label, start, shown[0].before, shown[0].after)


def _of_deletion(merge: ThreeWay, clash: Clash) -> tuple[str, list[BothSides]]:
    deleter, keeper = ("project", "proposal") if clash.project else ("proposal", "project")
    touched, cells = list(clash.touched or ()), [_both_sides(merge, clash)]
    for key in touched[:MOST_NAMED]:
        for one in changed_cells(merge.start.get(key, {}), (clash.touched or {})[key]):
            now = ("", one.after) if clash.project else (one.after, "")
            cells.append(BothSides(key, one.label, one.before, *now))
    named = ", ".join(touched[:MOST_NAMED]) + " and more" * (len(touched) > MOST_NAMED)
    if clash.is_released:
        return "The proposal has deleted it, and the project has released it, so it has to stay.", cells
    if clash.successor:
        said = f"The {deleter} has put {clash.successor} in its place, and the {keeper} has named it in {named}."
        return f"{said} With the {deleter}'s side, {clash.successor} stands there too.", cells
    work = "has changed it" if touched == [clash.key] else f"has worked on it or linked to it, in {named}"
    return f"The {deleter} has deleted it, and the {keeper} {work}.", cells


def _of_clash(merge: ThreeWay, clash: Clash, proposal: Proposal) -> MergeConflict:
    entry, choice = _entry(merge, clash.key), proposal.choices.get(clash.id, {})
    if clash.touched is not None:
        kind, (message, cells) = DELETION, _of_deletion(merge, clash)
    else:
        kind, message, cells = CELL, "The project and the proposal differ in this cell.", [_both_sides(merge, clash)]
    columns = RECORD_TYPES[entry[TYPE]].link_columns if TYPE in entry else ()
    is_list = any(one.many and one.name == clash.name for one in columns)
    sides = (OF_PROJECT,) if clash.is_released else (OF_PROJECT, OF_PROPOSAL, *[OF_BOTH] * is_list)
    chosen = (choice.get("side", ""), choice.get("by", ""))
    return MergeConflict(kind, clash.key, title_of(clash.key, entry), message, tuple(cells), (clash,), sides, *chosen)


def _cells_behind(merge: ThreeWay, problem: Problem) -> Iterator[Clash]:
    """Those of the records that it names in which the sides differ. With either side's, all was well."""
    named = [problem.record, *_KEY.findall(problem.message)] if problem.record else [PROJECT]
    for key in (key for key in dict.fromkeys(named) if key in merge.project and key in merge.proposal):
        sides = (merge.start.get(key, {}), merge.project[key], merge.proposal[key])
        names = [name for name in sides[1] | sides[2] if not name.startswith(CONFIRMED)]
        if key == PROJECT:
            names = [name for name in names if name.startswith(PROFILE) and problem.column]
        elif problem.message.startswith(LOOP):
            names = [column.name for column in RECORD_TYPES[sides[1][TYPE]].link_columns]
        cells = (Clash(key, name, *(side.get(name) for side in sides)) for name in names)
        yield from (one for one in cells if one.project != one.proposal)


def _of_problem(merge: ThreeWay, problem: Problem) -> MergeConflict:
    clashes = tuple(_cells_behind(merge, problem))
    known = problem.record in merge.project or problem.record in merge.proposal
    title = title_of(problem.record, _entry(merge, problem.record)) if known else ""
    message = f"The changes of both sides cannot stand together. {problem.message}"
    cells = tuple(_both_sides(merge, one) for one in clashes)
    return MergeConflict(
        TOGETHER, problem.record, title, message, cells, clashes, (OF_PROJECT, OF_PROPOSAL) * bool(cells)
    )


def open_conflicts(sides: Sides, problems: Sequence[Problem] = ()) -> list[MergeConflict]:
    merge = sides.three_way
    found = [_of_clash(merge, one, sides.proposal) for one in merge.open]
    return list({one.id: one for one in (*found, *(_of_problem(merge, problem) for problem in problems))}.values())


def settled_conflicts(sides: Sides) -> list[MergeConflict]:
    return [_of_clash(sides.three_way, one, sides.proposal) for one in sides.three_way.settled]


def settle(proposal: Proposal, conflict_id: str, side: str, *, by: User) -> None:
    """With no side, it is open again. The choice lapses when either side changes what it was about."""
    refuse_suppliers()
    require_role(proposal.project, by, Role.ANALYST)
    trial = try_merge(proposal)
    every = (*open_conflicts(trial.sides, trial.problems), *settled_conflicts(trial.sides))
    if (conflict := next((one for one in every if one.id == conflict_id), None)) is None:
        raise Conflict("That conflict has changed or gone since you read it.")
    if side and side not in conflict.sides:
        raise Refused(
            f"Choose one of {', '.join(conflict.sides)}." if conflict.sides else "Only an edit can settle this."
        )
    with acting(proposal.copy, by, reason=SETTLED) as action:
        proposal.refresh_from_db()
        for clash in conflict.clashes:
            proposal.choices.pop(clash.id, None)
            proposal.choices |= {clash.id: {"key": clash.key, "side": side, "by": str(by)}} if side else {}
        proposal.save(update_fields=["choices"])
        # Whoever chooses what a document says is one of its authors.
        merge = trial.sides.three_way
        keys = (key for one in conflict.clashes for key in (one.key, *(one.touched or ())))
        for document in proposal.copy.documents.filter(key__in={_entry(merge, key)[HOME] for key in keys}):
            action.log(Change.Verb.CHANGED, document, after={f"side that counts in {conflict.key}": side or "open"})
        action.noteworthy = True
