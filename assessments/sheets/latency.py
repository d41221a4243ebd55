"""Notices a column that may say how long a failure stays hidden. Left unread, it would make the failure evident."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from assessments.sheets import units, vocabulary
from assessments.sheets.import_notes import Source
from assessments.sheets.values import FLAGS, NOTHING
from assessments.sheets.words import fold, words

HIDDEN = re.compile(r"laten[tcz]|dorman|hidden|unreveal|covert|schlafend|verdeckt|ocult|nascost|cachee")
EVIDENT = re.compile(r"\b(?:evident|revealed|overt)")
INTERVAL = re.compile(
    r"interva|interwa|periodi|\b(?:tau|ti|pti|ffi|tbo|exposure)\b|^t$|\bt (?:test|insp|check|proof)"
    r"|(?:check|test|inspect|insp|proof|maint|surveillance|overhaul).*(?:period|time|every|frequency|freq|hour)"
    r"|time.*(?:check|test|inspect)|^(?:inspection|insp|proof test|check)$"
)
# These say how soon a monitor reacts, or measure a design.
OTHER_MEANINGS = re.compile(r"\b(?:confidence|metric|lfm|coverage|dc|ftti|tolerant|date)\b")
A_TIME = re.compile(
    r"\d.{0,20}|(?:every|each|per|pre) .{1,20}|\w+[- ]check"
    r"|daily|weekly|monthly|quarterly|yearly|annual\w*|never|life\w*"
)
# In running text, "hidden" and "latent" have other meanings too.
IN_A_SENTENCE = re.compile(
    r"\b(?:dorman|laten[tz](?!e? (?:heat|warme))|unrevealed|schlafend|not (?:evident|revealed)"
    r"|hidden (?:fail|fault|function|until|from)|(?:remains?|stays?) (?:hidden|undetected)|undetected until)"
    r"|潜在故障|潜伏|隐蔽|잠복|잠재 고장|скрыт"
)
DENIED = re.compile(
    r"\b(?:no|not|non|never|cannot|nicht|kein\w*|pas|nao|nie|не)\b(?:\W+(?:an?|be|de|considered|remain))*\W*$"
)
OTHER_MODELS = frozenset(("fixed", "rate", "constant", "exponential", "probability", "repairable", "mttf", "weibull"))


def says_latent(cell: str) -> bool:
    """Such as "Dormant" or "Latent failure"; not a sentence that has the word."""
    said = re.findall(r"\w+", fold(cell))
    return 0 < len(said) <= 3 and not vocabulary.LATENT_WORDS.isdisjoint(said) and not {"no", "not", "non"} & {*said}


def is_mentioned(text: str) -> bool:
    """Such as "Dormant until the C check"; not "No dormant failure"."""
    plain = unicodedata.normalize("NFC", fold(text))
    return any(not DENIED.search(plain[: one.start()][-40:]) for one in IN_A_SENTENCE.finditer(plain))


def names_models(values: Sequence[str]) -> bool:
    """Whether each of a column's cells is a word such as Evident or Dormant."""
    said = {fold(value) for value in values}
    known = vocabulary.LATENT_WORDS | vocabulary.EVIDENT_WORDS | OTHER_MODELS
    return said <= known and any(map(HIDDEN.search, said))


@lru_cache(maxsize=1000)
def _heading(header: str) -> str:
    return " ".join(words(units.without_units(header))) or fold(header)


def may_hold(source: Source) -> bool:
    heading = _heading(source.header)
    if OTHER_MEANINGS.search(heading) or (units.rate_unit(source.header) and not HIDDEN.search(heading)):
        return False
    return any(may_say(source, value) for value in source.values[:300])


def may_say(source: Source, cell: str) -> bool:
    """Whether this cell of the column may mean that its row's failure is latent."""
    text = fold(cell)
    if not text or text in NOTHING or re.fullmatch(r"0[.,]?0*", text):
        return False
    heading, flag = _heading(source.header), FLAGS.get(text, text)
    is_no = flag in ("no", "n", "false") or text in vocabulary.EVIDENT_WORDS
    if says_latent(cell) and HIDDEN.search(text):
        return True
    if HIDDEN.search(heading):
        return not is_no and len(text) < 30
    if EVIDENT.search(heading):
        return flag in ("no", "n", "false", "h")
    return bool(INTERVAL.search(heading) and A_TIME.fullmatch(text))
