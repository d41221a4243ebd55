"""A confirmed link and a decision hold for what their author saw. One side must not vouch for the other's work."""

from collections.abc import Callable

from assessments.commoncause.decisions import Decided, short_digest
from assessments.documents.core.registry import RECORD_TYPES
from assessments.proposals.merging.contents import CONFIRMED, TYPE, Cells, links_of

EXAMINED = "examined"
# Whether this source has this fingerprint on both sides.
BothSee = Callable[[str, str], bool]


def is_basis(cells: Cells, name: str) -> bool:
    return name == EXAMINED and isinstance(RECORD_TYPES.get(cells.get(TYPE, "")), Decided)


def vouched(merged: Cells, start: Cells, project: Cells, proposal: Cells, both_see: BothSee) -> Cells:
    """The fingerprints and the basis of a record that both sides have changed."""

    def written_by(side: Cells, other: Cells) -> set[str]:
        names = (name for name in side | other if not name.startswith("@"))
        return {name for name in names if merged.get(name) == side.get(name) not in (start.get(name), other.get(name))}

    sides = [(project, written_by(project, proposal)), (proposal, written_by(proposal, project))]
    cells: Cells = {}
    for column, source in links_of(merged):
        name = f"{CONFIRMED}{column}:{source}"
        is_proposals = proposal.get(name) not in (None, start.get(name)) or name not in project
        (older, written), (newer, _) = sides if is_proposals else reversed(sides)
        if name not in newer:
            continue
        is_unseen = written and older.get(name, newer[name]) != newer[name] and not both_see(source, newer[name])
        cells[name] = start.get(name, older[name]) if is_unseen else newer[name]
    if isinstance(record_type := RECORD_TYPES.get(merged.get(TYPE, "")), Decided):
        bases = {side.get(EXAMINED) for side, written in sides if not written.isdisjoint(record_type.decisive)}
        if known := sorted(filter(None, bases)):
            # A decision that is pieced together from two bases was made for neither.
            cells[EXAMINED] = known[0] if len(known) == 1 else short_digest(known)
    return cells
