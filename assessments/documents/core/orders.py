"""How one order of records becomes another."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from assessments.documents.core.edits import Move


def out_of_place(wanted: Sequence[str], now: Sequence[str]) -> set[str]:
    """Few keys, without which both lists have the keys that they share in one order."""
    shared = set(wanted).intersection(now)
    wanted, now = ([key for key in keys if key in shared] for keys in (wanted, now))
    if wanted == now:
        return set()
    runs = SequenceMatcher(None, wanted, now, autojunk=False).get_matching_blocks()
    return shared.difference(key for start, _, length in runs for key in wanted[start : start + length])


def moves_to(wanted: Sequence[str], now: Sequence[str]) -> Iterator[Move]:
    """From the end, so that each record goes before one that is in its place already."""
    moving, following = out_of_place(wanted, now), ""
    for key in reversed(wanted):
        if key in moving:
            yield Move(key, following)
        following = key
