"""Which physical unit a failure belongs to, as its rate passes from record to record."""

from collections.abc import Sequence

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import BY_EVENT, BY_SOURCE, COMMON_CAUSE, SUMMARISED, Root, Unit
from assessments.items.names import are_of_one_sort, is_one_of_several, names_a_sort


def makeup_of(roots: Sequence[Root]) -> frozenset[str]:
    return frozenset(root.key for root in roots if root.kind != COMMON_CAUSE and not root.only_logic)


def of_unit(
    case: Case, roots: Sequence[Root], item: str, named: str = BY_EVENT, within: tuple[str, ...] = ()
) -> tuple[Root, ...]:
    """For a record that is about this item."""
    makeup, roots = makeup_of(roots), _with_sole_unit(roots)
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


def summarised(roots: Sequence[Root], subjects: tuple[str, ...]) -> tuple[Root, ...]:
    """For a sum, with what it is said to be of. If that is not said, it is a part of whichever unit takes it."""

    def part(root: Root) -> Root:
        if (unit := root.unit) is None or unit.named == BY_EVENT:
            return root
        if subjects:
            return root._replace(unit=unit._replace(within=(*unit.within, *subjects)))
        return root._replace(unit=None if unit.named == BY_SOURCE else unit._replace(named=SUMMARISED))

    parts = tuple(map(part, roots))
    if not (subjects and is_one_of_several(subjects[0])):
        return parts
    whole = Unit(subjects[0], frozenset(), (), named=BY_SOURCE)
    return tuple(root if root.unit else root._replace(unit=whole) for root in parts)


def _with_sole_unit(roots: Sequence[Root]) -> Sequence[Root]:
    """A model that holds nothing but Battery 1 is of that battery."""
    inner = [root.inner_units[-1] for root in roots if root.inner_units and not root.unit]
    if len(inner) < len(roots) or len({unit.item for unit in inner}) != 1 or not is_one_of_several(inner[0].item):
        return roots
    return [root._replace(unit=unit) for root, unit in zip(roots, inner, strict=True)]
