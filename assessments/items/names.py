"""What an item's name says: whether it names anything, and of what it is an instance.

The register is asked first. Where it says nothing, the words of the names decide.
"""

import re
from collections import Counter
from functools import lru_cache
from itertools import pairwise

from assessments.documents.core.case import Case
from assessments.documents.core.rows import plain_name

# These name no item: there is none, or it is not known yet.
NO_ITEM = ("", "none", "n/a", "-", "–", "—", "?", "tbd", "tbc", "unknown")
# The words by which like units are told apart.
SIDES = (
    r"left|right|lh|rh|port|starboard|cent(?:re|er)|upper|lower|inner|outer|inboard|outboard|front|rear|forward|fwd|aft"
    r"|first|second|third|fourth|primary|secondary|main|normal|standby|backup|spare|alternate"
)
_SPELLINGS = {"lh": "left", "port": "left", "rh": "right", "starboard": "right", "fwd": "forward", "center": "centre"}
_SPELLINGS |= {"l": "left", "r": "right"}
_HAND = re.compile(r"\b(l|r|left|right)[-/ ](?:h|hand)\b")
_POSITION = re.compile(rf"{SIDES}|no|[a-z]|\d+")
# These tell like units apart too, but make no instance in the register unasked.
_LABELS = {"green", "blue", "yellow", "captain", "officer", "copilot", "ii", "iii", "iv"}
_INSTANCE = re.compile(
    r"\b(left|right|centre|green|blue|yellow|captain|officer)\b|[a-z]{2} (\d\d?|[a-d]|i{1,3}|iv)$|[a-z]{2} \d [a-z]{3}"
)
# A unit in such a role may be tested otherwise than its twin, and is not the one that has no role in its name.
_RESERVES = {"standby", "backup", "spare", "alternate", "emergency", "auxiliary", "secondary"}
# These say nothing of what sort an item is.
_ANY_SORT = {"", "part", "item", "component", "unit", "type", "equipment", "device"}
_DESIGNATOR = re.compile(r"[a-z]{1,3}\d{1,5}[a-z]?(?:(?:, ?|[- ])[a-z]{1,3}\d{1,5}[a-z]?)*")


def plain_item(name: str) -> str:
    """For comparing names. Empty where the cell names no item."""
    plain = plain_name(name)
    return "" if plain in NO_ITEM else plain


def is_designator(plain: str) -> bool:
    """Such as C1, IC12 or R1-R4, which is another part on each board."""
    return bool(_DESIGNATOR.fullmatch(plain))


@lru_cache(4096)
def _words(name: str) -> tuple[str, ...]:
    """In one spelling: LH pump No. 01 is Left pump 1."""
    words = re.findall(r"[^\W\d_]+|\d+", _HAND.sub(r"\1", plain_item(name)))
    numbered = {place - 1 for place, word in enumerate(words) if word.isdigit()}
    kept = (word for place, word in enumerate(words) if not (place in numbered and word in ("no", "nr", "number")))
    return tuple(_SPELLINGS.get(word) or word.lstrip("0") or "0" for word in kept)


def _numbered(words: tuple[str, ...]) -> list[str]:
    """With each of several numbers tied to its word: Engine 1 pump 2 is not Engine 2 pump 1."""
    if sum(map(str.isdigit, words)) < 2:
        return sorted(words)
    return sorted(f"{before}:{word}" if word.isdigit() else word for before, word in pairwise(("", *words)))


@lru_cache(4096)
def spelling_of(name: str) -> str:
    """Equal for names that surely mean one item."""
    return " ".join(_numbered(_words(name)))


def stem_of(name: str) -> str:
    """Without the words that tell like units apart."""
    return " ".join(word for word in _words(name) if not _POSITION.fullmatch(word))


def ancestry(case: Case, name: str) -> list[str]:
    """The names of the Item that this is an instance of, of that one's Item, and so on."""
    line: list[str] = []
    while (name := plain_item(name) and case.instance_of(plain_item(name))) and name not in line:
        line.append(name)
    return line


def family_of(case: Case, name: str) -> str:
    """Equal for the instances of one item and for the item itself: "motor" for Motor 5, Left motor and Motor."""
    if not (line := ancestry(case, name)):
        return _unlabelled(name)
    return _unlabelled(line[-1]) or plain_item(line[-1])


@lru_cache(4096)
def _unlabelled(name: str) -> str:
    return " ".join(word for word in stem_of(name).split() if word not in _LABELS)


def are_different(case: Case, first: str, second: str) -> bool:
    """Whether two names surely are of two physical items. Motor may be Motor 5, and no name may be anything."""
    one, other = _words(first), _words(second)
    if not one or not other or _numbered(one) == _numbered(other):
        return False
    above_one, above_other = ([plain_item(item) for item in ancestry(case, name)] for name in (first, second))
    if plain_item(first) in above_other or plain_item(second) in above_one:
        return False
    if set(above_one) & set(above_other):
        return True
    # Left pump may be Left hydraulic pump, and one of the Pumps.
    fewer, more = sorted((Counter(map(_singular, words)) for words in (one, other)), key=Counter.total)
    if fewer <= more and sorted(one) != sorted(other):
        plain = min(one, other, key=len)
        return bool(more.keys() & _RESERVES) and _RESERVES.isdisjoint(plain) and plain[-1] == _singular(plain[-1])
    return " ".join(one) not in _stems(second, above_other) and " ".join(other) not in _stems(first, above_one)


def are_alike(case: Case, first: str, second: str) -> bool:
    """Whether two names may be of one sort of item, as Green pump and Blue pump are, and Battery and Computer not."""
    one, other = (family_of(case, name).rpartition(" ")[2] for name in (first, second))
    return _singular(one) == _singular(other)


def _sort_of(case: Case, name: str) -> list[str]:
    return [_singular(word) for word in family_of(case, name).split() if word not in _RESERVES]


def are_of_one_sort(case: Case, first: str, second: str) -> bool:
    """Whether they surely are, as Green pump and Blue hydraulic pump are, and Supply unit and Control unit not."""
    fewer, more = sorted((_sort_of(case, first), _sort_of(case, second)), key=len)
    return fewer == more or (fewer[-1:] == more[-1:] and set(fewer) <= set(more) and " ".join(fewer) not in _ANY_SORT)


def names_a_sort(name: str) -> bool:
    """Left, Part 7 and C12 do not."""
    return _unlabelled(name) not in _ANY_SORT and not is_designator(plain_item(name))


def is_one_of_several(name: str) -> bool:
    """As Battery 1 and Left pump are, and Battery and +5 V supply are not."""
    return bool(_INSTANCE.search(" ".join(_words(name)))) and names_a_sort(name)


def is_numbered(name: str) -> bool:
    return any(map(str.isdigit, _words(name)))


def have_other_roles(first: str, second: str) -> bool:
    """As Standby pump and Main pump have."""
    return _RESERVES.isdisjoint(_words(first)) != _RESERVES.isdisjoint(_words(second))


def _singular(word: str) -> str:
    return word.removesuffix("s") or word


def _stems(name: str, above: list[str]) -> set[str]:
    return set(map(stem_of, (name, *above)))
