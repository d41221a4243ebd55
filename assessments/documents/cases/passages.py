"""Where two states of a long text differ, with a few words around each place."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest

from assessments.documents.core.words import Span, Words, joined

WORDS_AROUND = 8


def changed_passages(before: str, after: str) -> Iterator[Words]:
    """One for each line that differs."""
    old, new = ([line.split() for line in text.split("\n") if line.strip()] for text in (before, after))
    lines = SequenceMatcher(None, list(map(tuple, old)), list(map(tuple, new)), autojunk=False)
    for how, start, end, new_start, new_end in lines.get_opcodes():
        if how != "equal":
            pairs = zip_longest(old[start:end], new[new_start:new_end])
            yield from (_line(was or (), now or ()) for was, now in pairs)


def replaced(before: str, after: str) -> Words:
    return joined(" → ", (Span(text, style) for text, style in ((before, "deleted"), (after, "inserted")) if text))


def _line(old: Sequence[str], new: Sequence[str]) -> Words:
    words = SequenceMatcher(None, old, new)
    if words.ratio() < 0.4:
        return replaced(" ".join(old), " ".join(new))
    parts: list[Words] = []
    for how, start, end, new_start, new_end in words.get_opcodes():
        if how != "equal":
            parts.append(replaced(" ".join(old[start:end]), " ".join(new[new_start:new_end])))
        elif end - start <= 2 * WORDS_AROUND:
            parts.append(" ".join(old[start:end]))
        else:
            leading = old[start : start + WORDS_AROUND] if parts else ()
            is_last = (end, new_end) == (len(old), len(new))
            parts.append(" ".join((*leading, "…", *(() if is_last else old[end - WORDS_AROUND : end]))))
    return joined(" ", parts)
