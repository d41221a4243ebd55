"""The lists that are typed into one cell. Entries are parted by semicolons or line breaks. Faults are ValueErrors."""

import re
from collections.abc import Collection, Iterable, Mapping

from assessments.sheets.quantities import read_number
from markov.engine.expressions import parse

ARROW = re.compile(r"->|→")
RESERVED = re.compile(r'[;\n"]|->|→')


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in re.split(r"[;\n]", text) if entry.strip()]


def read_names(text: str, known: Collection[str]) -> tuple[str, ...]:
    """Commas part names too, except in a known name such as (3,2)."""
    parts = (part for entry in _entries(text) for part in ([entry] if entry in known else entry.split(",")))
    return tuple(part.strip() for part in parts if part.strip())


def write_names(names: Iterable[str]) -> str:
    return "; ".join(names)


def read_repairs(text: str, known: Collection[str]) -> dict[str, str]:
    repairs = {}
    for entry in _entries(text):
        sides = [side.strip() for side in ARROW.split(entry)]
        if len(sides) != 2 or not all(sides):
            raise ValueError(f"Write “{entry}” like a_down -> ok, and part several repairs with semicolons.")
        for name in read_names(sides[0], known):
            if name in repairs and name in known:
                raise ValueError(f"The state {name} is repaired twice.")
            repairs[name] = sides[1]
    return repairs


def write_repairs(repairs: Mapping[str, str]) -> str:
    return write_names(f"{found} -> {left}" for found, left in repairs.items())


def check_expression(text: str) -> None:
    try:
        parse(text)
    except ValueError as fault:
        raise ValueError(f"“{text}” cannot be read: {fault}.") from None


def read_assignments(text: str) -> dict[str, str]:
    values = {}
    for entry in _entries(text):
        name, equals, value = (part.strip() for part in entry.partition("="))
        if not equals or name in values:
            raise ValueError("Set each parameter once, like lambda = 5e-6, and part several with semicolons.")
        check_expression(value)
        values[name] = value
    return values


def write_assignments(values: Mapping[str, str]) -> str:
    return write_names(f"{name} = {' '.join(value.split())}" for name, value in values.items())


def read_sweep(text: str) -> tuple[float, ...]:
    return tuple(read_number(word) for word in re.split(r",?\s+|;", text) if word)
