"""Reads a failure criterion, such as `atleast(2, a, b, c) or (pump and "standby pump")`, into gates."""

from collections.abc import Callable

from markov.engine.model import AND, OR, PRIORITY_AND, SPARE, VOTE, Gate
from markov.engine.tokens import NAME, Tokens

FUNCTIONS = {"atleast": VOTE, "pand": PRIORITY_AND, "spare": SPARE}


def quoted(name: str) -> str:
    return name if NAME.fullmatch(name) and name.lower() not in (AND, OR) else f'"{name}"'


def parse_criterion(text: str) -> tuple[str, list[Gate]]:
    """The top's name, and the gates, each named by its own formula. Raises ValueError."""
    parser = _Parser(Tokens(text))
    top = parser.any_of()
    parser.tokens.expect_end()
    return top, list(parser.gates.values())


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.gates: dict[str, Gate] = {}

    def any_of(self) -> str:
        with self.tokens.nested():
            return self._joined(OR, lambda: self._joined(AND, self._atom))

    def _joined(self, word: str, operand: Callable[[], str]) -> str:
        inputs = [operand()]
        while self.tokens.skip(word):
            inputs.append(operand())
        return self._gate(f"({f' {word} '.join(inputs)})", word, inputs) if len(inputs) > 1 else inputs[0]

    def _gate(self, name: str, kind: str, inputs: list[str], at_least: int = 0) -> str:
        gate = Gate(name, kind, tuple(inputs), at_least)
        # Quoted names can make two different formulas read alike.
        if self.gates.setdefault(name, gate) != gate:
            return self._gate(f"{name}'", kind, inputs, at_least)
        return name

    def _atom(self) -> str:
        token = self.tokens.take()
        if token == "(":
            inner = self.any_of()
            self.tokens.expect(")")
            return inner
        if len(token) > 2 and token[0] == '"':
            return token[1:-1]
        if quoted(token) != token:
            raise ValueError(f"“{token}” is not expected there")
        return self._call(token.lower()) if self.tokens.skip("(") else token

    def _call(self, function: str) -> str:
        if function not in FUNCTIONS:
            raise ValueError(f"“{function}” is not one of {', '.join(FUNCTIONS)}")
        count = ""
        if FUNCTIONS[function] == VOTE:
            count = self.tokens.take()
            if not (count.isascii() and count.isdecimal() and len(count) < 7):
                raise ValueError("atleast() begins with the number of inputs that must fail")
            self.tokens.expect(",")
        inputs = [self.any_of()]
        while self.tokens.skip(","):
            inputs.append(self.any_of())
        self.tokens.expect(")")
        name = f"{function}({', '.join(filter(None, [count, *inputs]))})"
        return self._gate(name, FUNCTIONS[function], inputs, int(count or 0))
