"""The statements of a Galileo file. What the gates mean is left to the readers of static and of dynamic trees."""

import codecs
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from assessments.projects.errors import BadFile

TOKEN = re.compile(
    r"""(?P<skip>[\s\u200b\ufeff\x1a]+|//[^\n]*|/\*.*?\*/)|"(?P<quoted>[^"\n]*)"|(?P<end>;)
    |(?P<word>(?:[^\s";=/]|/(?![/*]))+(?:\s*=\s*(?:[^\s";=/]|/(?![/*]))*)?)""",
    re.DOTALL | re.VERBOSE,
)
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
VOTE = re.compile(r"(\d{1,6})(?:of|/)(\d{1,6})|vot(\d{1,6})", re.ASCII)
SHARES = ("prob", "dorm", "cov", "res")


@dataclass(frozen=True)
class GalileoGate:
    name: str
    # The word as written, in lower case; "vote" for 2of3 and vot2.
    kind: str
    inputs: tuple[str, ...]
    at_least: int | None
    line: int


@dataclass(frozen=True)
class GalileoEvent:
    name: str
    attributes: dict[str, float]
    line: int


@dataclass(frozen=True)
class Galileo:
    top: str
    gates: dict[str, GalileoGate]
    events: dict[str, GalileoEvent]


@dataclass(frozen=True)
class _Word:
    text: str
    quoted: bool
    line: int


def decode_text(file_name: str, content: bytes) -> str:
    """UTF-8, or what a byte-order mark declares, with plain line ends."""
    marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
    encoding = next((name for mark, name in marks.items() if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as fault:
        line = content.count(b"\n", 0, fault.start) + 1
        raise BadFile(file_name, line, "the text is not in UTF-8. Save the file as UTF-8.") from None
    if "\0" in text:
        raise BadFile(file_name, None, "this is not a text file in UTF-8. Save the file as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_galileo(file_name: str, content: bytes) -> Galileo:
    top: _Word | None = None
    gates: dict[str, GalileoGate] = {}
    events: dict[str, GalileoEvent] = {}
    for first, *rest in _statements(file_name, decode_text(file_name, content)):
        try:
            if not first.quoted and first.text.lower() == "toplevel":
                if top or len(rest) != 1:
                    raise ValueError('there must be one statement toplevel "NAME"; with one name.')
                top = rest[0]
            elif not first.quoted and first.text == "param":
                raise ValueError("a param has no value. Write numbers in its place.")
            elif first.text in gates or first.text in events:
                raise ValueError(f"“{first.text}” is defined twice.")
            elif not first.text.strip():
                raise ValueError("a name is empty.")
            elif not rest or rest[0].quoted:
                raise ValueError(f"after “{first.text}” must come a gate type, or an attribute such as lambda=1e-5.")
            elif all("=" in word.text and not word.quoted for word in rest):
                events[first.text] = _event(first, rest)
            else:
                gates[first.text] = _gate(first, rest[0].text.lower(), rest[1:])
        except ValueError as fault:
            raise BadFile(file_name, first.line, str(fault)) from None
    if top is None:
        raise BadFile(file_name, None, 'the statement toplevel "NAME"; is missing.')
    if top.text not in gates and top.text not in events:
        raise BadFile(file_name, top.line, f"the toplevel “{top.text}” is not defined.")
    tree = Galileo(top.text, gates, events)
    _check_inputs(file_name, tree)
    return tree


def _statements(file_name: str, text: str) -> Iterator[list[_Word]]:
    words: list[_Word] = []
    position, line = 0, 1
    while position < len(text):
        if not (token := TOKEN.match(text, position)):
            cause = "a stray “=”." if text[position] == "=" else "a quotation mark or a comment is not closed."
            raise BadFile(file_name, line, cause)
        if token.lastgroup in ("quoted", "word"):
            words.append(_Word(token[token.lastgroup], token.lastgroup == "quoted", line))
        elif token.lastgroup == "end" and words:
            yield words
            words = []
        position, line = token.end(), line + token[0].count("\n")
    if words:
        # It may be a file that was cut short, in the middle of a number.
        raise BadFile(file_name, words[-1].line, "the last statement does not end with a semicolon.")


def _event(name: _Word, words: list[_Word]) -> GalileoEvent:
    attributes: dict[str, float] = {}
    for word in words:
        key, text = (part.strip() for part in word.text.split("="))
        key = key.lower()
        number = NUMBER.fullmatch(text)
        if not number or not math.isfinite(value := float(text)) or (value == 0 and float(number[1]) != 0):
            raise ValueError(f"{key} of “{name.text}” is “{text}”, which is not a number such as 1.5e-6.")
        if key in attributes:
            raise ValueError(f"“{name.text}” has {key} twice.")
        if value < 0:
            raise ValueError(f"{key} of “{name.text}” is negative.")
        if key in SHARES and value > 1:
            raise ValueError(f"{key} of “{name.text}” is above 1.")
        attributes[key] = value
    return GalileoEvent(name.text, attributes, name.line)


def _gate(name: _Word, kind: str, words: list[_Word]) -> GalileoGate:
    inputs = tuple(word.text for word in words)
    if any("=" in word.text and not word.quoted for word in words):
        raise ValueError(f"“{name.text}” mixes inputs and attributes. Is a semicolon missing?")
    if not inputs:
        raise ValueError(f"the gate “{name.text}” has no inputs.")
    if len(set(inputs)) < len(inputs):
        raise ValueError(f"the gate “{name.text}” names an input twice. Is a semicolon missing?")
    if not (vote := VOTE.fullmatch(kind)):
        return GalileoGate(name.text, kind, inputs, None, name.line)
    at_least = int(vote[1] or vote[3])
    if not 1 <= at_least <= len(inputs) or int(vote[2] or len(inputs)) != len(inputs):
        raise ValueError(f"the gate “{name.text}” is {kind}, but has {len(inputs)} inputs.")
    return GalileoGate(name.text, "vote", inputs, at_least, name.line)


def _check_inputs(file_name: str, tree: Galileo) -> None:
    for gate in tree.gates.values():
        for name in gate.inputs:
            if name not in tree.gates and name not in tree.events:
                raise BadFile(file_name, gate.line, f"the input “{name}” of the gate “{gate.name}” is not defined.")
    # A dependency passes nothing upwards, so it may name a gate that stands above it.
    logic = {name: gate.inputs for name, gate in tree.gates.items() if gate.kind not in ("fdep", "seq")}
    try:
        TopologicalSorter(logic).prepare()
    except CycleError as cycle:
        names = cycle.args[1][::-1]
        raise BadFile(file_name, tree.gates[names[0]].line, f"the gates form a loop: {' → '.join(names)}.") from None
