"""A team's own identifiers, such as "FC 32-01a". They are shown and can be typed; only keys are linked and signed."""

import re
from collections.abc import Mapping
from functools import cache

LONGEST = 64
# A row's number, or what a tool makes up for itself, as in a ReqIF file.
_NAMES_NOTHING = re.compile(r"[\W_]*\d*(?:\.0)?[\W_]*|_.*|.*[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}.*|n/?a|tbd", re.IGNORECASE)
# Filled by `registry.register`.
RECORD_PREFIXES: list[str] = []
DOCUMENT_PREFIXES: list[str] = []


def as_identifier(cell: str, key: str) -> str:
    """Empty where the cell does not name the record better than its key does."""
    text = " ".join(cell.split())
    return "" if len(text) > LONGEST or text.upper() == key or _NAMES_NOTHING.fullmatch(text) else text


@cache
def key_pattern() -> re.Pattern[str]:
    """Of the keys of records and documents."""
    records, documents = "|".join(RECORD_PREFIXES), "|".join(DOCUMENT_PREFIXES)
    return re.compile(rf"(?<![\w-])(?:(?:{records})-\d{{3,}}|(?:{documents})-\d+)\b")


@cache
def sentence_pattern() -> re.Pattern[str]:
    """Splits a sentence so that every second part is a key, or a quotation of a user's wording."""
    return re.compile(f"(“[^”]*”|{key_pattern().pattern})")


def is_key(text: str) -> bool:
    return bool(key_pattern().fullmatch(text.upper()))


def beside(identifier: str, key: str) -> str:
    """As a report names a record. A link cell reads it back."""
    return f"{identifier} [{key}]" if identifier else key


def with_each_beside(sentence: str, identifiers: Mapping[str, str]) -> str:
    """`identifiers` are by key. A key in quotation marks or in brackets stays as it is."""

    def named(found: re.Match[str]) -> str:
        return found[0] if sentence.endswith("[", 0, found.start()) else beside(identifiers.get(found[0], ""), found[0])

    return sentence_pattern().sub(named, sentence)


def called(identifier: str, key: str) -> str:
    """As a page names a record. An identifier that could pass for another record's key never stands alone."""
    return identifier if identifier and not is_key(identifier) else beside(identifier, key)
