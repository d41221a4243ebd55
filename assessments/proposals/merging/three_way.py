"""Merges what a project and a proposal have each made of one start, cell by cell. It reads and writes nothing."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

from assessments.documents.core.canonical import JSON
from assessments.documents.core.orders import out_of_place
from assessments.documents.core.registry import RECORD_TYPES
from assessments.proposals.merging.choices import OF_BOTH, OF_PROJECT, OF_PROPOSAL, Choices, Clash
from assessments.proposals.merging.contents import (
    COLUMNS,
    CONFIRMED,
    DELETED,
    HOME,
    KIND,
    TYPE,
    Cells,
    Contents,
    by_document,
    is_present,
    links_of,
)
from assessments.proposals.merging.vouching import BothSee, is_basis, vouched
from assessments.sheets.columns import EXTRA

# Whether a record's source decides this cell. With DELETED, whether the record has a source at all.
IsGenerated = Callable[[str, str], bool]


def _both(start: Sequence[str] | None, project: Sequence[str] | None, proposal: Sequence[str] | None) -> list[str]:
    """Of a list: with what either side has added, and without what either has taken out."""
    start, project, proposal = start or (), project or (), proposal or ()
    entries = dict.fromkeys((*project, *proposal))
    return [one for one in entries if one not in start or (one in project and one in proposal)]


def _of_both(values: Sequence[JSON]) -> JSON:
    if any(isinstance(one, str) for one in values):
        return "\n".join(_both(*((one or "").splitlines() for one in values)))
    return _both(*values)


def _changed(start: Cells, cells: Cells) -> list[str]:
    names = (name for name in start | cells if not name.startswith(CONFIRMED))
    return [name for name in names if start.get(name) != cells.get(name)]


def _only_new(some: Contents, known: Contents) -> Contents:
    return {key: cells for key, cells in some.items() if key not in known}


def _undeleted(cells: Cells) -> Cells:
    return {name: value for name, value in cells.items() if name != DELETED}


class ThreeWay:
    """Where a clash is not settled, `merged` has the proposal's side."""

    def __init__(
        self,
        start: Contents,
        project: Contents,
        proposal: Contents,
        choices: Choices,
        is_generated: IsGenerated,
        both_see: BothSee,
        released: Collection[str] = (),
    ) -> None:
        # What an undone merge has taken out of the project again, the proposal brings back.
        undone = {key: cells for key, cells in project.items() if DELETED in cells and key in proposal}
        self.start, self._choices, self._is_generated = start | _only_new(undone, start), choices, is_generated
        self._both_see, self._released = both_see, released
        # No record vanishes. A side lacks one of the start only if it was never more than a deleted one to it.
        self.project, self.proposal = (side | _only_new(start, side) for side in (project, proposal))
        self.open, self.settled = choices.open, choices.settled
        self._deletions(OF_PROJECT, self.project, self.proposal)
        self._deletions(OF_PROPOSAL, self.proposal, self.project)
        merged = {key: self._entry(key) for key in self.project | self.proposal}
        self._rescue(merged)
        self.merged = self._in_order(_with_used_columns(_without_idle_deletions(merged, project)))

    def _deletions(self, side: str, deleter: Contents, keeper: Contents) -> None:
        """Settles what one side has deleted and the other has worked on. A document goes or stays as a whole."""
        gone = {key for key, cells in deleter.items() if DELETED in cells and is_present(self.start.get(key))}
        if not gone:
            return
        units: dict[str, list[str]] = defaultdict(list)
        for key in (key for key in deleter if key in gone and is_present(keeper[key])):
            units[home if (home := deleter[key][HOME]) in gone else key].append(key)
        unit_of = {key: unit for unit, keys in units.items() for key in keys}
        touched: dict[str, Contents] = defaultdict(dict, {key: {} for key in self._released if key in units})
        for key, cells in keeper.items():
            if cells != (was := self.start.get(key)) and is_present(cells):
                had = set(links_of(was)) if was and is_present(was) else set()
                reached = [source for _, source in set(links_of(cells)) - had]
                reached += (key, cells[HOME]) if _changed(was or {}, cells) else ()
                for unit in {unit_of[one] for one in reached if one in unit_of}:
                    touched[unit][key] = cells
        for unit, work in touched.items():
            clash = Clash(
                unit, DELETED, None, side == OF_PROJECT, side == OF_PROPOSAL, work, is_released=unit in self._released
            )
            if self._is_regenerated(unit, keeper) or self._choices.decide(clash) != side:
                deleter.update((key, _undeleted(deleter[key])) for key in units[unit])
            elif KIND in keeper[unit]:
                keeper.update((key, one | {DELETED: True}) for key, one in work.items() if one[HOME] == unit)

    def _is_regenerated(self, key: str, keeper: Contents) -> bool:
        """Then it stays for now, and its source says after the merge whether it goes."""
        names = (DELETED, *_changed(self.start[key], keeper[key]))
        return all(self._is_generated(key, name) for name in names)

    def _entry(self, key: str) -> Cells:
        project, proposal, start = self.project.get(key), self.proposal.get(key), self.start.get(key, {})
        if project is None or proposal is None:
            return project or proposal or {}
        if project == proposal or (key not in self._choices.keys and start in (project, proposal)):
            return proposal if project == start else project
        cells: Cells = {}
        for name in (name for name in project | proposal if not name.startswith(CONFIRMED)):
            values = [side.get(name) for side in (start, project, proposal)]
            if (side := self._side_of(Clash(key, name, *values), project | proposal)) == OF_BOTH:
                cells |= {name: both} if (both := _of_both(values)) else {}
            elif name in (chosen := project if side == OF_PROJECT else proposal):
                cells[name] = chosen[name]
        return cells | vouched(cells, start, project, proposal, self._both_see)

    def _side_of(self, cell: Clash, record: Cells) -> str:
        if cell.project == cell.proposal:
            return OF_PROJECT
        if cell.key in self._choices.keys and cell.id in self._choices.made:
            return self._choices.decide(cell)
        if cell.start in (cell.project, cell.proposal):
            return OF_PROPOSAL if cell.start == cell.project else OF_PROJECT
        by_line = RECORD_TYPES[record[TYPE]].notes_by_line if TYPE in record else ()
        if cell.name.startswith(COLUMNS) or cell.name in by_line:
            return OF_BOTH
        if is_basis(record, cell.name) or self._is_generated(cell.key, cell.name):
            return OF_PROJECT
        # The clash of a deletion has decided which side counts, and it matters only if the record is restored.
        return OF_PROJECT if DELETED in record else self._choices.decide(cell)

    def _rescue(self, merged: Contents) -> None:
        """A record that stays would go with a deleted document that one side had handed it to."""
        gone = {key for key, cells in merged.items() if KIND in cells and DELETED in cells}
        for key, cells in merged.items() if gone else ():
            if cells[HOME] in gone and is_present(cells):
                homes = (side[key][HOME] for side in (self.project, self.proposal) if key in side)
                home = next((one for one in homes if one not in gone), None)
                merged[key] = cells | ({HOME: home} if home else {DELETED: True})

    def _in_order(self, merged: Contents) -> Contents:
        """The project's order, with what the proposal has added or moved before the record that follows it there."""
        sides = [by_document(one) for one in (self.start, self.project, self.proposal)]
        ordered: Contents = {}
        for document, own in by_document(merged).items():
            start, project, proposal = ([key for key in side.get(document, ()) if key in own] for side in sides)
            placed = set(project) - out_of_place(proposal, start)
            before, following = defaultdict(list), None
            for key in reversed(proposal):
                if key in placed:
                    following = key
                else:
                    before[following].append(key)
            for key in (key for key in project if key in placed):
                ordered.update((one, own[one]) for one in (*reversed(before.get(key, ())), key))
            ordered.update((one, own[one]) for one in reversed(before[None]))
        return ordered


def _without_idle_deletions(merged: Contents, project: Contents) -> Contents:
    """What came and went within the proposal stays there, unless something still links to it."""
    idle = {key for key, cells in merged.items() if DELETED in cells and key not in project}
    needing: Iterable[Cells] = [cells for key, cells in merged.items() if key not in idle] if idle else []
    while needed := idle & {key for cells in needing for key in (cells[HOME], *(one for _, one in links_of(cells)))}:
        idle -= needed
        needing = [merged[key] for key in needed]
    return {key: cells for key, cells in merged.items() if key not in idle}


def _with_used_columns(merged: Contents) -> Contents:
    """An extra column that one side has removed stays if the other has since written in it."""
    for cells in list(merged.values()):
        for name in (name for name in cells if name.startswith(EXTRA) and DELETED not in cells):
            heading, listing, label = merged[cells[HOME]], COLUMNS + cells[TYPE], name.removeprefix(EXTRA)
            if label not in heading.get(listing, ()):
                merged[cells[HOME]] = heading | {listing: [*heading.get(listing, ()), label]}
    return merged
