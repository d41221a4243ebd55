"""Reads and writes a model as TOML. An element's place is its line, where that can be told."""

import json
import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from assessments.projects.errors import BadFile
from faulttrees.formats.galileo_syntax import decode_text
from markov.engine.model import Check, Component, Gate, Handling, Model, Parameter, Phase, State, Transition

STRING_OR_COMMENT = re.compile(r'""".*?"""|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'|#[^\n]*', re.DOTALL)
# For each list of tables: the keys in the file, to the element's fields.
TRANSITION = {"from": "source", "to": "target"} | {key: key for key in ("rate", "cause", "handling", "second_fault")}
HANDLING = {"name": "name", "R": "recovered", "C": "reconfigured", "S": "single_point", "N": "near_coincident"} | {
    key: key for key in ("mean_hours", "deviation_hours", "loss_state", "coincidence_state")
}
COMPONENT = {key: key for key in ("name", "rate", "dormancy", "checked_every", "repair_rate", "probability")}
LISTS = ("transitions", "handling", "checks", "phases", "components", "gates")
KEYS = ("title", "initial", "failed", "states", "start", "failure", "truncate", "parameters", "sweeps", *LISTS)


def read_toml(file_name: str, content: bytes) -> Model:
    text = decode_text(file_name, content)
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as fault:
        line = re.search(r" \(at line (\d+), column \d+\)$", str(fault))
        cause = str(fault)[: line.start() if line else None]
        raise BadFile(file_name, int(line[1]) if line else None, f"this is not valid TOML: {cause}.") from None
    return _Reader(file_name, text).model(data)


class _Table:
    def __init__(self, file_name: str, what: str, place: str, values: object, keys: Any = None) -> None:
        self.file_name, self.what, self.place = file_name, what, place
        if not isinstance(values, dict):
            raise self.refusal(f"{what} must be a table.")
        self.values: dict[str, Any] = values
        if keys and (unknown := [key for key in values if key not in keys]):
            raise self.refusal(f"{what} has the unknown key “{unknown[0]}”. It may have: {', '.join(keys)}.")

    def refusal(self, cause: str) -> BadFile:
        return BadFile(self.file_name, int(self.place) if self.place else None, cause)

    def text(self, key: str) -> str:
        return self._text(self.values.get(key, ""), key)

    def _text(self, value: object, key: str) -> str:
        if isinstance(value, float) and not math.isfinite(value):
            raise self.refusal(f"“{key}” in {self.what} is not a finite number.")
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise self.refusal(f"“{key}” in {self.what} must be text or a number.")
        return str(value).strip()

    def texts(self, key: str) -> tuple[str, ...]:
        values = self.values.get(key, [])
        return tuple(self._text(value, key) for value in (values if isinstance(values, list) else [values]))

    def pairs(self, key: str) -> dict[str, str]:
        table = _Table(self.file_name, f"“{key}” in {self.what}", self.place, self.values.get(key, {}))
        return {name: table.text(name) for name in table.values}

    def whole(self, key: str) -> int | None:
        if type(value := self.values.get(key)) not in (int, type(None)):
            raise self.refusal(f"“{key}” in {self.what} must be a whole number.")
        return value

    def flag(self, key: str) -> bool:
        if not isinstance(value := self.values.get(key, False), bool):
            raise self.refusal(f"“{key}” in {self.what} must be true or false.")
        return value

    def fields(self, keys: Mapping[str, str]) -> dict[str, Any]:
        return {field: self.text(key) for key, field in keys.items()} | {"place": self.place}


class _Reader:
    def __init__(self, file_name: str, text: str) -> None:
        self.file_name = file_name
        # tomllib keeps no positions, so lines are found in the text with its strings and comments blanked.
        self.bare = STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)

    def model(self, data: dict[str, Any]) -> Model:
        top = self.top = _Table(self.file_name, "the file", "", data, KEYS)
        transitions = tuple(Transition(**one.fields(TRANSITION)) for one in self._tables("transitions", TRANSITION))
        handlings = tuple(Handling(**one.fields(HANDLING)) for one in self._tables("handling", HANDLING))
        return Model(
            title=top.text("title"),
            parameters=self._parameters(),
            phases=tuple(
                Phase(one.text("name"), one.text("hours"), one.texts("failed"), one.pairs("parameters"), one.place)
                for one in self._tables("phases", ("name", "hours", "failed", "parameters"))
            ),
            states=self._states(transitions, handlings),
            initial=top.text("initial"),
            transitions=transitions,
            handlings=handlings,
            checks=tuple(
                Check(one.text("every"), one.pairs("repairs"), one.place)
                for one in self._tables("checks", ("every", "repairs"))
            ),
            components=tuple(
                Component(**one.fields(COMPONENT), condition=one.flag("condition"))
                for one in self._tables("components", (*COMPONENT, "condition"))
            ),
            gates=tuple(
                Gate(one.text("name"), one.text("type"), one.texts("inputs"), one.whole("at_least") or 0, one.place)
                for one in self._tables("gates", ("name", "type", "inputs", "at_least"))
            ),
            criterion=top.text("failure"),
            most_failures=top.whole("truncate"),
            start=top.texts("start"),
        )

    def _line(self, position: int) -> str:
        return str(self.bare.count("\n", 0, position) + 1)

    def _key_line(self, key: str, after: int = 0) -> str:
        found = re.compile(rf"^[ \t]*{re.escape(key)}[ \t]*=", re.MULTILINE).search(self.bare, after)
        return self._line(found.start()) if found else ""

    def _table_lines(self, key: str) -> Iterator[str]:
        """Where each table of a list begins, be it written [[key]] or key = [{…}, {…}]."""
        inline = re.search(rf"^[ \t]*{key}[ \t]*=", self.bare, re.MULTILINE)
        marks = re.compile(r"[][{}\n]" if inline else rf"\[\[[ \t]*{key}[ \t]*\]\]|\n")
        start, depth = inline.end() if inline else 0, 0
        line = int(self._line(start))
        for mark in marks.findall(self.bare, start):
            line += mark == "\n"
            depth += (mark in ("[", "{")) - (mark in ("]", "}"))
            if len(mark) > 1 or (mark == "{" and depth == 2):
                yield str(line)

    def _tables(self, key: str, keys: Any) -> list[_Table]:
        values = self.top.values.get(key, [])
        if not isinstance(values, list):
            raise self.top.refusal(f"“{key}” must be a list of tables, each headed [[{key}]].")
        lines = self._table_lines(key)
        return [
            _Table(self.file_name, f"entry {number} of “{key}”", next(lines, ""), one, keys)
            for number, one in enumerate(values, 1)
        ]

    def _parameters(self) -> tuple[Parameter, ...]:
        values, start = self.top.pairs("parameters"), max(0, self.bare.find("[parameters]"))
        sweeps = _Table(self.file_name, "“sweeps”", "", self.top.values.get("sweeps", {}), list(values) or ["(none)"])
        try:
            swept = {name: tuple(map(float, sweeps.texts(name))) for name in values}
        except ValueError:
            raise sweeps.refusal("a sweep must be a list of numbers.") from None
        return tuple(Parameter(name, text, swept[name], self._key_line(name, start)) for name, text in values.items())

    def _states(self, transitions: tuple[Transition, ...], handlings: tuple[Handling, ...]) -> tuple[State, ...]:
        """Those listed under `states`; without that list, those that the transitions name."""
        named = [name for one in transitions for name in (one.source, one.target)]
        named += [name for one in handlings for name in (one.loss_state, one.coincidence_state)]
        names = self.top.texts("states") or tuple(dict.fromkeys(filter(None, named)))
        for key in ("initial", "failed"):
            if unknown := [name for name in self.top.texts(key) if name not in names]:
                table = _Table(self.file_name, key, self._key_line(key), {})
                raise table.refusal(f"“{key}” names the unknown state “{unknown[0]}”.")
        failed = set(self.top.texts("failed"))
        return tuple(State(name, name in failed) for name in names)


def write_toml(model: Model) -> str:
    top = {
        "title": model.title,
        "states": [state.name for state in model.states],
        "initial": model.initial,
        "failed": [state.name for state in model.states if state.failed],
        "failure": model.criterion,
        "truncate": model.most_failures,
        "start": model.start,
    }
    tables: list[tuple[str, Mapping[str, Any]]] = [
        ("", top),
        ("[parameters]", {one.name: one.value for one in model.parameters}),
        ("[sweeps]", {one.name: one.sweep for one in model.parameters}),
        *(("[[transitions]]", _keyed(one, TRANSITION)) for one in model.transitions),
        *(("[[handling]]", _keyed(one, HANDLING)) for one in model.handlings),
        *(("[[checks]]", {"every": one.every, "repairs": one.repairs}) for one in model.checks),
        *(
            ("[[phases]]", {k: getattr(one, k) for k in ("name", "hours", "failed", "parameters")})
            for one in model.phases
        ),
        *(("[[components]]", _keyed(one, COMPONENT) | {"condition": one.condition}) for one in model.components),
        *(
            ("[[gates]]", {"name": one.name, "type": one.kind, "inputs": one.inputs, "at_least": one.at_least})
            for one in model.gates
        ),
    ]
    blocks = [[head, *_assignments(values)] for head, values in tables if any(values.values())]
    return "\n\n".join("\n".join(block).strip() for block in blocks) + "\n"


def _keyed(element: object, keys: Mapping[str, str]) -> dict[str, Any]:
    return {key: getattr(element, field) for key, field in keys.items()}


def _assignments(values: Mapping[str, Any]) -> list[str]:
    return [
        f"{key if re.fullmatch(r'[A-Za-z0-9_]+', key) else _written(key)} = {_written(value)}"
        for key, value in values.items()
        if value
    ]


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_assignments(value))} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
