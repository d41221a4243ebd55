"""Which physical unit a failure belongs to, as its rate passes from record to record."""

from collections.abc import Sequence

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import BY_EVENT, BY_SOURCE, COMMON_CAUSE, SUMMARISED, Root, Unit
from assessments.items.names import are_of_one_sort, names_a_sort


def makeup_of(roots: Sequence[Root]) -> frozenset[str]:
    return frozenset(root.key for root in roots if root.kind != COMMON_CAUSE and not root.only_logic)


def of_unit(
    case: Case, roots: Sequence[Root], item: str, named: str = BY_EVENT, within: tuple[str, ...] = ()
) -> tuple[Root, ...]:
    """For a record that is about this item."""
    makeup = makeup_of(roots)
    gives_way = {unit: _gives_way(case, unit, item) for unit in {root.unit for root in roots}}
    return tuple(
        root._replace(unit=Unit(item, makeup, root.via, (), named, within)) if gives_way[root.unit] else root
        for root in roots
    )


def _gives_way(case: Case, unit: Unit | None, item: str) -> bool:
    """A computer that has the rate of Battery 1 holds that battery, and is not a second one."""
    if unit is None or unit.named == SUMMARISED or (unit.named != BY_EVENT and not names_a_sort(item)):
        return True
    return any(are_of_one_sort(case, name, item) for name in (unit.item, *unit.within))


def summarised(roots: Sequence[Root]) -> tuple[Root, ...]:
    """What a worksheet has named is now a part of whichever unit takes the sum."""

    def part(root: Root) -> Root:
        if root.unit is None or root.unit.named in (BY_EVENT, SUMMARISED):
            return root
        return root._replace(unit=None if root.unit.named == BY_SOURCE else root.unit._replace(named=SUMMARISED))

    return tuple(map(part, roots))
