"""The items that a failure holds through its rate, besides the one that it names."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import RateSource, total_lineage
from assessments.documents.core.rows import Row
from assessments.items.names import are_different, family_of, plain_item, spelling_of, stem_of


def items_held(
    case: Case, failure: str, sources: Collection[str], own: Collection[str], failing: Mapping[str, Sequence[str]]
) -> list[str]:
    """`own` are the items that it names, and `failing` those that name a record under Also fails.

    A rate that is borrowed from a like unit brings none of that unit's items along.
    """
    own = [name for name in own if plain_item(name)]
    roots = total_lineage(case, sources).roots
    paths = list(dict.fromkeys((root.key, *root.via, *root.events) for root in roots))
    names = {key: _names(case, row) for path in paths for key in path if key != failure and (row := case.row(key))}
    # A sum of its own unit and its twin holds both.
    is_own = not {spelling_of(name) for some in names.values() for name in some}.isdisjoint(map(spelling_of, own))
    held: dict[str, None] = {}
    for path in paths:
        named = list(filter(None, map(names.get, path)))
        if is_own or not any(_is_twin(case, name, mine) for some in named for name in some for mine in own):
            held |= dict.fromkeys(some[0] for some in named if not _is_design(case, some[0], own))
            held |= dict.fromkeys(name for key in path for name in failing.get(key, ()))
    return list(held)


def _names(case: Case, row: Row) -> list[str]:
    """Its item first, then those that this is a part of."""
    first = row.title if row.type_name == "item" else row.values.get("item", "")
    names = row.type.items(case, row) if isinstance(row.type, RateSource) else ()
    return [name for name in (first, *names) if plain_item(name)]


def _is_twin(case: Case, name: str, other: str) -> bool:
    return family_of(case, name) == family_of(case, other) and are_different(case, name, other)


def _is_design(case: Case, name: str, own: Iterable[str]) -> bool:
    """As Pump is of Left pump."""
    return any(stem_of(name) == plain_item(name) and family_of(case, name) == family_of(case, one) for one in own)
