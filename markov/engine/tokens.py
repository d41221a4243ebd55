"""Splits the text of an expression or a failure criterion into tokens, for a parser to take one by one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

NAME = re.compile(r"[^\W\d]\w*")
NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
TOKEN = re.compile(rf'{NUMBER.pattern}|{NAME.pattern}|"[^"]*"|\*\*|\S')
SYMBOLS = {"**": "^", "×": "*", "·": "*", "−": "-"}
DEEPEST = 40


class Tokens:
    def __init__(self, text: str) -> None:
        self._left = [SYMBOLS.get(token, token) for token in reversed(TOKEN.findall(text))]
        self._depth = 0

    @property
    def next(self) -> str:
        """Empty at the end."""
        return self._left[-1] if self._left else ""

    def take(self) -> str:
        if not self._left:
            raise ValueError("it ends too soon")
        return self._left.pop()

    def skip(self, token: str) -> bool:
        return self.next.lower() == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.skip(token):
            raise ValueError(f"“{token}” is missing" + (f" before “{self.next}”" if self.next else " at the end"))

    def expect_end(self) -> None:
        if self.next:
            hint = " (write decimals with a point)" if self.next == "," else ""
            raise ValueError(f"“{self.next}” is not expected there{hint}")

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > DEEPEST:
            raise ValueError(f"it is nested more than {DEEPEST} deep")
        yield
        self._depth -= 1
