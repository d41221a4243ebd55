"""Reads and writes a system model's text form. An element's place is its line, where that can be told."""

import json
import math
import re
import tomllib
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from assessments.projects.errors import BadFile, Refused
from faulttrees.engine import laws
from faulttrees.engine.model import Event
from faulttrees.engine.phases import Phases, typed_rates, with_phase_rates
from faulttrees.formats.galileo_syntax import decode_text
from faulttrees.system.checks import network_of
from faulttrees.system.model import Block, BlockType, Condition, Connection, Mode, Rule, System
from faulttrees.system.network import Network
from faulttrees.system.wiring import perhaps

LARGEST_BYTES = 10_000_000
_WIRING = ("blocks", "connections", "feedback")
_KEYS = {
    "model": ("title", "profile", "types", "conditions", "feedback_rationale", *_WIRING),
    "profile": ("life_hours", "flight_hours", "phases"),
    "type": ("inputs", "outputs", "modes", "rules", "carries", *_WIRING),
    "mode": ("rate", "check", "probability", "by_phase", "causes", "label"),
    "block": ("type", "label"),
    "condition": ("rule", "label"),
}


@dataclass(frozen=True)
class SystemFile:
    name: str
    network: Network
    flight_hours: float | None = None
    life_hours: float | None = None
    phases: Phases = ()

    def bad_file(self, refusal: Refused) -> BadFile:
        return _bad_file(self.name, refusal)


def _bad_file(name: str, refusal: Refused) -> BadFile:
    place = refusal.problems[0].record if refusal.problems else ""
    return BadFile(name, int(place) if place.isdecimal() else None, str(refusal))


def read_system(name: str, content: bytes, phases: Phases = ()) -> SystemFile:
    """`phases` serve a file that has none of its own. Raises `BadFile`."""
    if len(content) > LARGEST_BYTES:
        raise BadFile(name, None, f"a model's file can have {LARGEST_BYTES / 1e6:g} MB, and no more.")
    text = decode_text(name, content)
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as fault:
        line = re.search(r" \(at line (\d+), column \d+\)$", str(fault))
        cause = str(fault)[: line.start() if line else None]
        raise BadFile(name, int(line[1]) if line else None, f"this is not valid TOML: {cause}.") from None
    reader = _Reader(name, text, phases)
    flight_hours, life_hours = reader.profile(reader.table(data, "model", "The file", 0).get("profile", {}))
    system = reader.system(data)
    try:
        return SystemFile(name, network_of(system), flight_hours, life_hours, reader.phases)
    except Refused as refusal:
        raise _bad_file(name, refusal) from None


class _Reader:
    def __init__(self, name: str, text: str, phases: Phases) -> None:
        self.name, self.phases = name, phases
        # tomllib keeps no positions, so each key and each quoted text is looked up by its lines.
        self._lines: dict[str, list[int]] = {}
        for number, line in enumerate(text.split("\n"), 1):
            keys = line.partition("=")[0] if "=" in line or line.lstrip().startswith("[") else ""
            for word in (*re.findall(r"\w+", keys), *re.findall(r'"([^"]*)"', line)):
                self._lines.setdefault(word, []).append(number)

    def line(self, word: str, after: int) -> int:
        lines = self._lines.get(word, [])
        return lines[at] if (at := bisect_left(lines, after)) < len(lines) else lines[0] if lines else after

    def refusal(self, cause: str, line: int) -> BadFile:
        return BadFile(self.name, line or None, cause)

    def table(self, value: object, sort: str, what: str, line: int) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise self.refusal(f"{what} must be a table.", line)
        for key in (one for one in value if sort and one not in _KEYS[sort]):
            hint = perhaps(key, _KEYS[sort]) or f" It may have: {', '.join(_KEYS[sort])}."
            raise self.refusal(f"{what} has the unknown key “{key}”.{hint}", self.line(key, line))
        return value

    def text(self, value: object, what: str, line: int) -> str:
        if not isinstance(value, str):
            raise self.refusal(f"{what} must be text in quotation marks.", line)
        return value.strip()

    def texts(self, table: dict[str, Any], key: str, line: int) -> tuple[str, ...]:
        values = table.get(key, [])
        return tuple(
            self.text(one, f"Each of “{key}”", self.line(key, line))
            for one in (values if isinstance(values, list) else [values])
        )

    def number(self, value: object, what: str, line: int, most: float = 1e12) -> float:
        if isinstance(value, str):
            raise self.refusal(f"{what} must be a number, with no quotation marks and no unit.", line)
        if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= most:
            raise self.refusal(f"{what} must be a number from 0 {'to 1' if most == 1 else 'up'}.", line)
        return float(value)

    def profile(self, value: object) -> tuple[float | None, float | None]:
        table = self.table(value, "profile", "The profile", line := self.line("profile", 0))
        flight, life = (
            self.number(table[key], key, line) if key in table else None for key in ("flight_hours", "life_hours")
        )
        if phases := self.table(table.get("phases", {}), "", "“phases”", line):
            self.phases = tuple((name, self.number(hours, f"The phase {name}", line)) for name, hours in phases.items())
            flight = flight or math.fsum(hours for _, hours in self.phases)
        return flight, life

    def system(self, data: dict[str, Any]) -> System:
        types = self.table(data.get("types", {}), "", "“types”", 0)
        conditions, start = self.table(data.get("conditions", {}), "", "“conditions”", 0), self.line("conditions", 0)
        return System(
            tuple(self._type(name, one) for name, one in types.items()),
            *self._wiring(data, 0),
            tuple(self._condition(name, one, self.line(name, start)) for name, one in conditions.items()),
            self.text(data.get("title", ""), "The title", self.line("title", 0)),
            self.text(data.get("feedback_rationale", ""), "The rationale", self.line("feedback_rationale", 0)),
        )

    def _with_label(self, value: object, sort: str, name: str, line: int) -> tuple[str, str]:
        """Its one text, or a table of that and a label."""
        key = _KEYS[sort][0]
        table = self.table(value, sort, name, line) if isinstance(value, dict) else {key: value}
        return self.text(table.get(key), f"The {key} of {name}", line), self.text(
            table.get("label", ""), "A label", line
        )

    def _condition(self, name: str, value: object, line: int) -> Condition:
        return Condition(name, *self._with_label(value, "condition", name, line), str(line or ""))

    def _wiring(self, table: dict[str, Any], start: int) -> tuple[tuple[Block, ...], tuple[Connection, ...]]:
        blocks, connections, first = [], [], self.line("blocks", start)
        for name, value in self.table(table.get("blocks", {}), "", "“blocks”", first).items():
            line = self.line(name, first)
            blocks.append(Block(name, *self._with_label(value, "block", name, line), str(line or "")))
        for key, text in (
            (sort, one) for sort in ("connections", "feedback") for one in self.texts(table, sort, start)
        ):
            line, ends = self.line(text, start), [one.strip() for one in re.split("->|→", text)]
            if len(ends) != 2 or not all(ends):
                raise self.refusal(f"Write the connection “{text[:80]}” like “battery.out -> bus.feed”.", line)
            connections.append(Connection(ends[0], ends[1], key == "feedback", str(line or "")))
        return tuple(blocks), tuple(connections)

    def _type(self, name: str, value: object) -> BlockType:
        line = next((one for one in self._lines.get(name, ()) if one in self._lines.get("types", ())), 0)
        table = self.table(value, "type", f"The type {name}", line)
        modes = self.table(table.get("modes", {}), "", f"The modes of {name}", line)
        return BlockType(
            name,
            self.texts(table, "inputs", line),
            self.texts(table, "outputs", line),
            tuple(self._mode(mode, one, self.line(mode, line)) for mode, one in modes.items()),
            tuple(self._rules(self.table(table.get("rules", {}), "", f"The rules of {name}", line), line)),
            *self._wiring(table, line),
            self.text(table.get("carries", ""), "“carries”", line),
            str(line or ""),
        )

    def _rules(self, table: dict[str, Any], start: int, prefix: str = "") -> Iterator[Rule]:
        for key, value in table.items():
            line = self.line(key, start)
            # Without quotation marks, rules.out.lost is a table within a table.
            if isinstance(value, dict) and not prefix:
                yield from self._rules(value, line, f"{key}.")
            else:
                output, _, deviation = (prefix + key).partition(".")
                yield Rule(output, deviation, self.text(value, f"The rule {prefix}{key}", line), str(line or ""))

    def _mode(self, name: str, value: object, line: int) -> Mode:
        table = self.table(value, "mode", f"The mode {name}", line)
        label = self.text(table.get("label", ""), "A label", line)
        return Mode(
            Event(name, self._law(name, table, line), label=label), self.texts(table, "causes", line), str(line or "")
        )

    def _law(self, name: str, table: dict[str, Any], line: int) -> laws.Law | None:
        if "probability" in table:
            if table.keys() & {"rate", "check", "by_phase"}:
                raise self.refusal(f"The mode {name} has a probability, so it can have no rate and no check.", line)
            return laws.Fixed(self.number(table["probability"], f"The probability of {name}", line, 1))
        if "rate" not in table:
            return None
        law: laws.Law = laws.Evident(rate := self.number(table["rate"], f"The rate of {name}", line))
        if table.get("check") == "never":
            law = laws.Latent(rate)
        elif "check" in table:
            if not (hours := self.number(table["check"], f"The check of {name}, unless it is “never”,", line)):
                raise self.refusal(f"The check of {name} must be more than 0 hours.", line)
            law = laws.Latent(rate, hours)
        by_phase = self.table(table.get("by_phase", {}), "", f"“by_phase” of {name}", line)
        rates = {phase: self.number(one, f"The rate of {name} in {phase}", line) for phase, one in by_phase.items()}
        try:
            return with_phase_rates(law, rates, self.phases) if rates else law
        except Refused as refusal:
            raise self.refusal(f"{name}: {refusal}", line) from None


def write_system(system: System, life_hours: float | None = None, phases: Phases = ()) -> str:
    """Raises `Refused` for a mode whose event the text form cannot say."""
    for path in system.own_events:
        raise Refused(f"The text form has one set of modes for each type, but {path} has data of its own.")
    lines = [f"{key} = {_text(text)}" for key in ("title", "feedback_rationale") if (text := getattr(system, key))]
    lines += _connections(system.connections)
    if phases and life_hours:
        lines += ("", "[profile]", f"life_hours = {life_hours!r}", f"phases = {_inline(dict(phases))}")
    lines += (
        "",
        "[blocks]",
        *(f"{_key(one.name)} = {_labelled('type', one.type, one.label)}" for one in system.blocks),
    )
    lines += (
        "",
        "[conditions]",
        *(f"{_key(one.name)} = {_labelled('rule', one.rule, one.label)}" for one in system.conditions),
    )
    for one in system.types:
        lines += ("", f"[types.{_key(one.name)}]")
        lines += (f"{key} = {_inline(said)}" for key in ("carries", "inputs", "outputs") if (said := getattr(one, key)))
        lines += (f"modes.{_key(mode.name)} = {_inline(_cells(mode))}" for mode in one.modes)
        lines += (f"rules.{_text(f'{rule.output}.{rule.deviation}')} = {_text(rule.text)}" for rule in one.rules)
        lines += (f"blocks.{_key(b.name)} = {_labelled('type', b.type, b.label)}" for b in one.blocks)
        lines += _connections(one.connections)
    return "\n".join(lines).lstrip() + "\n"


def _cells(mode: Mode) -> dict[str, object]:
    cells: dict[str, object] = {}
    match law := mode.event.law:
        case laws.Fixed():
            cells["probability"] = law.probability
        case laws.Evident(operating_hours=None) | laws.Latent(operating_hours=None, first_check_hours=None):
            cells["rate"], cells["by_phase"] = typed_rates(law) if law.by_phase else (law.rate_per_hour, {})
            cells["check"] = (law.check_hours or "never") if isinstance(law, laws.Latent) else ""
        case laws.Law():
            raise Refused(
                f"The text form cannot say the event of the mode {mode.name}: it has only rates and probabilities."
            )
    if mode.event.kind != "basic":
        raise Refused(f"The text form has only failures, and the mode {mode.name} is none.")
    cells |= {"causes": mode.causes[0] if len(mode.causes) == 1 else mode.causes, "label": mode.event.label}
    return {key: one for key, one in cells.items() if one or one == 0}


def _connections(connections: Sequence[Connection]) -> Iterator[str]:
    for key, feedback in (("connections", False), ("feedback", True)):
        if texts := [f"  {_text(f'{one.source} -> {one.target}')}," for one in connections if one.feedback == feedback]:
            yield from (f"{key} = [", *texts, "]")


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_]+", name) else _text(name)


def _labelled(key: str, text: str, label: str) -> str:
    return _inline({key: text, "label": label}) if label else _text(text)


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {_inline(one)}' for key, one in value.items())} }}"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return _text(value) if isinstance(value, str) else repr(value)
