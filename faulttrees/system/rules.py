"""Reads a rule, such as `atleast(2, votes.lost) or dead`."""

import re
from dataclasses import dataclass

NAME = re.compile(r"[^\W\d]\w*")
PATH = re.compile(r"[\w*]+(?:\.[\w*]+)*")
WORDS = ("and", "or", "not", "all", "atleast", "never")
DEEPEST = 40
_TOKEN = re.compile(rf"\s*({PATH.pattern}|\S)")


@dataclass(frozen=True)
class Combination:
    """`word` is and, or, all or atleast. `never` is an or of nothing. A part that is text names modes or ports."""

    word: str
    parts: "tuple[Expression, ...]"
    count: int = 0

    def __str__(self) -> str:
        if self.word in ("and", "or"):
            parts = (f"({one})" if getattr(one, "word", "") == "or" else str(one) for one in self.parts)
            return f" {self.word} ".join(parts) or "never"
        return f"{self.word}({', '.join(map(str, [*[self.count] * (self.word == 'atleast'), *self.parts]))})"


Expression = Combination | str


def parse_rule(text: str) -> Expression:
    """ValueError says why it cannot be read, as the end of a sentence."""
    reader = _Reader(_TOKEN.findall(text))
    rule = reader.either(0)
    if reader.next:
        raise ValueError(f"“and” or “or” is missing before “{reader.next}”")
    return rule


class _Reader:
    def __init__(self, tokens: list[str]) -> None:
        self._waiting = ["", *reversed(tokens)]

    @property
    def next(self) -> str:
        return self._waiting[-1]

    def _takes(self, token: str) -> bool:
        return self.next == token and bool(self._waiting.pop())

    def _need(self, token: str) -> None:
        if not self._takes(token):
            raise ValueError(f"“{token}” is missing {f'before “{self.next}”' if self.next else 'at its end'}")

    def either(self, depth: int) -> Expression:
        if depth > DEEPEST:
            raise ValueError(f"its brackets are more than {DEEPEST} deep")
        options = [self._both(depth)]
        while self._takes("or"):
            options.append(self._both(depth))
        return Combination("or", tuple(options)) if len(options) > 1 else options[0]

    def _both(self, depth: int) -> Expression:
        needed = [self._single(depth)]
        while self._takes("and"):
            needed.append(self._single(depth))
        return Combination("and", tuple(needed)) if len(needed) > 1 else needed[0]

    def _single(self, depth: int) -> Expression:
        if self._takes("never"):
            return Combination("or", ())
        if self._takes("("):
            inner = self.either(depth + 1)
            self._need(")")
            return inner
        if self.next in ("all", "atleast"):
            return self._counted(self._waiting.pop(), depth)
        if self.next == "not":
            raise ValueError("there is no “not”, since no failure mends another")
        if self.next in WORDS or not re.match(r"[\w*]", self.next):
            raise ValueError(f"a mode or a port is missing {f'before “{self.next}”' if self.next else 'at its end'}")
        return self._waiting.pop()

    def _counted(self, word: str, depth: int) -> Combination:
        self._need("(")
        count = 0
        if word == "atleast":
            if not re.fullmatch(r"[1-9][0-9]{0,5}", self.next):
                raise ValueError("atleast begins with a number from 1 up, as in atleast(2, votes.lost)")
            count = int(self._waiting.pop())
            self._need(",")
        parts = [self.either(depth + 1)]
        while self._takes(","):
            parts.append(self.either(depth + 1))
        self._need(")")
        return Combination(word, tuple(parts), count)
