"""Whether two figures hold the same failure, by whatever routes they came."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, product

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import (
    BY_SOURCE,
    DETECTED,
    FAILURE,
    NAMESAKE,
    UNDETECTED,
    Doubt,
    Root,
    Split,
    Unit,
)
from assessments.items.names import are_alike, are_different, family_of, spelling_of

_WHOLE = 1 + 1e-9


def are_one_failure(case: Case, first: Root, second: Root) -> bool:
    """Unless the case says why they are two. For roots of one key."""
    if _are_other_parts(first.splits, second.splits):
        return False
    if first.kind == NAMESAKE:
        return _is_typed_again(case, first, second)
    if first.kind != FAILURE:
        return True
    return not (_is_copy(case, first, second) or _is_copy(case, second, first) or like_units(case, first, second))


def holds_all(case: Case, roots: Sequence[Root], wanted: Sequence[Root]) -> bool:
    """Whether a figure has the rate of each of these failures, and not only a model that holds them."""
    held = defaultdict(list)
    for root in roots:
        held[root.key, root.inner_units is None].append(root)
    failures = [root for root in wanted if root.kind == FAILURE and not root.only_logic]
    return bool(failures) and all(
        any(are_one_failure(case, root, one) for one in held[root.key, root.inner_units is None]) for root in failures
    )


def _is_typed_again(case: Case, first: Root, second: Root) -> bool:
    """One event that comes by two routes has a root of its own to tell."""
    one, other = (case.row(root.events[0]) for root in (first, second))
    if (
        one is None
        or other is None
        or one.key == other.key
        or (first.key.startswith("name") and one.document == other.document)
    ):
        return False
    return not (first.unit and second.unit and are_different(case, first.unit.item, second.unit.item))


def _are_other_parts(first: Sequence[Split], second: Sequence[Split]) -> bool:
    for one, other in zip(first, second, strict=False):
        twice = bool(one.wording) and (one.whole, one.share, one.wording) == (other.whole, other.share, other.wording)
        if one.part != other.part and not twice:
            if one.rest_of or other.rest_of:
                return one.rest_of == other.part or other.rest_of == one.part
            if one.whole == other.whole and one.designator and other.designator:
                return _parts(one.designator).isdisjoint(_parts(other.designator)) or one.ratio + other.ratio <= _WHOLE
            return one.whole == other.whole and one.share + other.share <= _WHOLE
    return False


def _parts(designators: str) -> set[str]:
    """Of a list such as "r1, r4-r6"."""

    def spelt_out(found: re.Match[str]) -> str:
        return " ".join(f"{found[1]}{number}" for number in range(int(found[2]), int(found[3]) + 1)) or found[0]

    listed = re.sub(r"([^\W\d]+) ?(\d{1,4}) ?(?:[-–~]|\.\.+|to) ?\1? ?(\d{1,4})\b", spelt_out, designators)
    return {re.sub(r"(?<=\D)0+(?=\d)| ", "", one) for one in re.findall(r"[^\W\d]+ ?\d\w*|\w+", listed)} - {"and"}


def _is_copy(case: Case, root: Root, other: Root) -> bool:
    """Of the other's own branch. An event outside that branch may be about the copy as well as the original."""
    if root.unit and other.unit and spelling_of(root.unit.item) == spelling_of(other.unit.item):
        return False
    # An event that borrows the original's rate may name the very instance of the copy.
    borrowers = (row for key in other.events if key not in root.events and (row := case.row(key)))
    others = {*(copy.name for copy in other.copies), *(spelling_of(row["item"]) for row in borrowers)}
    return any(copy.name not in others and not copy.events.isdisjoint(other.events) for copy in root.copies)


def _units(root: Root) -> dict[str, Unit]:
    """A row that lends its own rate may stand for a type, so its name tells nothing apart."""
    units = (*(root.inner_units or ()), root.unit)
    return {spelling_of(unit.item): unit for unit in units if unit and unit.named != BY_SOURCE}


def like_units(case: Case, first: Root, second: Root) -> tuple[Unit, Unit] | None:
    """The two items, if the roots are of different ones that merely have their rates from one source.

    Different names are not enough: Left = A + P and Right = B + P share P.
    """
    ones, others = _units(first), _units(second)
    modelled = first.inner_units is not None or second.inner_units is not None
    for one, other in product(*([a[name] for name in a if name not in b] for a, b in ((ones, others), (others, ones)))):
        if one.unnamed != other.unnamed and are_alike(case, one.item, other.item):
            continue
        related, kin = _relation(case, one.item, other.item)
        if one.makeup == other.makeup:
            alike = kin or (one.via == other.via and are_alike(case, one.item, other.item))
        else:
            named_within = one is not first.unit and other is not second.unit
            alike = kin and (named_within or not modelled) and (one.makeup < other.makeup or other.makeup < one.makeup)
        if related and alike:
            return one, other
    return None


def _relation(case: Case, first: str, second: str) -> tuple[bool, bool]:
    """Whether they are two items, and whether they are instances of one."""
    # Asked again for each mode of their parts.
    return case.remember(
        ("relation of items", first, second),
        lambda: (are_different(case, first, second), family_of(case, first) == family_of(case, second)),
    )


def sharing(roots: Mapping[str, Sequence[Root]]) -> Iterator[list[tuple[str, Root]]]:
    """For each root that several of these figures hold, each holder. Roots that came the same ways stand as one."""
    holders: dict[str, list[tuple[str, Root]]] = defaultdict(list)
    for name, some in roots.items():
        for root in some:
            holders[root.key].append((name, root))
    seen = set()
    for held in holders.values():
        if len(held) < 2 or held[0][0] == held[-1][0]:
            continue
        if (ways := tuple((name, root[1:]) for name, root in held)) not in seen:
            seen.add(ways)
            yield _without_overdrawn_shares(held)


def _without_overdrawn_shares(held: list[tuple[str, Root]]) -> list[tuple[str, Root]]:
    """Three halves of one rate cannot be three different failures, although any two could."""

    def whole_of(root: Root, place: int) -> object:
        split = root.splits[place]
        return (
            root.splits[:place],
            split.whole,
            split.designator,
            root.copies,
            root.unit and spelling_of(root.unit.item),
        )

    parts: dict[object, dict[str, float]] = defaultdict(dict)
    for _, root in held:
        for place, split in enumerate(root.splits):
            parts[whole_of(root, place)][split.part] = split.share

    def fitting(root: Root) -> Root:
        sums = (sum(parts[whole_of(root, place)].values()) for place in range(len(root.splits)))
        # Ratios are typed to three digits.
        over = next((place for place, total in enumerate(sums) if total > 1.002), None)
        return root if over is None else root._replace(splits=root.splits[:over])

    return [(name, fitting(root)) for name, root in held] if parts else held


def pairs_in(held: list[tuple[str, Root]]) -> Iterator[tuple[tuple[str, Root], tuple[str, Root]]]:
    """Those that may be one failure. A thousand copies of one event are not compared with each other."""
    routes = {root.events for _, root in held}
    instances = {spelling_of(root.unit.item) if root.unit else root.copies for _, root in held}
    if len(routes) == 1 and len(instances) == len({root.copies for _, root in held}) == len(held):
        return iter(())
    return (pair for pair in combinations(held, 2) if pair[0][0] != pair[1][0])


def detected_alone(roots: Iterable[Root]) -> Iterator[Doubt]:
    """With only the detected share of a mode, a worse monitor would give a better figure."""
    # By the failure, and the splits that lead to the mode.
    held: dict[tuple[str, tuple[Split, ...]], set[str]] = defaultdict(set)
    counted: set[str] = set()
    beside: set[frozenset[str]] = set()
    for root in roots:
        if root.kind == NAMESAKE:
            continue
        counted.update((root.key, *root.via))
        beside.add(root.beside)
        place = next((at for at, one in enumerate(root.splits) if one.part in (DETECTED, UNDETECTED)), None)
        held[root.key, root.splits[:place]].add("all" if place is None else root.splits[place].part)
    if alone := [
        splits[-1].part if splits else key
        for (key, splits), parts in held.items()
        if parts == {DETECTED} and not any("all" in held.get((key, splits[:at]), ()) for at in range(len(splits)))
    ]:
        more = f" and {len(alone) - 1:,} more" if len(alone) > 1 else ""
        message = f"Only the detected share of {alone[0]}{more} is counted, and the undetected share nowhere."
        yield Doubt("undetected_share", alone[0], message, "Count the FMES's undetected row with that effect too.")
    elif missing := sorted(frozenset[str]().union(*beside) - counted):
        more = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        message = f"Only the detected row of an FMES is counted, without {missing[0]}{more} with the same effect."
        yield Doubt("undetected_share", missing[0], message, "Count the FMES's undetected row with that effect too.")


def shared_name(first: Root, second: Root) -> str:
    """The failure, or the part of it that both hold: a mode of an item, or the rest of an event's rate."""
    if first.kind == NAMESAKE:
        return f"what {first.events[0]} and {second.events[0]} say alike"
    if first.splits and first.splits[:1] == second.splits[:1]:
        split = first.splits[0]
        if split.whole == first.key or split.part.endswith(first.key):
            return split.part
    return first.key
