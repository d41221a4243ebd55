"""A handbook's figures, each with its section and how far it can be trusted, and a project's corrections to them."""

import tomllib
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from assessments.sheets.columns import plain_word

# A signed revision names its edition, so the file of each one stays as it is.
EDITIONS = {"MIL-HDBK-217F Notice 2, transcription 1": "mil-hdbk-217f-n2-1.toml"}
EDITION = next(reversed(EDITIONS))
TRANSCRIBED = (
    "The tables are transcribed from other transcriptions of the handbook, and have not been checked against a copy of"
    " Notice 2."
)
AGREED, OWN, DEFAULT = "agreed", "project's own", "default"
STANDINGS = {
    AGREED: "Two or more transcriptions agree.",
    "single source": "It was found in one transcription only.",
    "disputed": "The transcriptions differ.",
    "derived": "It is worked out from the stress models, and is not the printed figure.",
    DEFAULT: "The part does not say, so a value on the safe side is taken.",
    OWN: "The project has corrected or added it.",
}
ENVIRONMENTS = {
    "GB": "Ground, benign",
    "GF": "Ground, fixed",
    "GM": "Ground, mobile",
    "NS": "Naval, sheltered",
    "NU": "Naval, unsheltered",
    "AIC": "Airborne, inhabited, cargo",
    "AIF": "Airborne, inhabited, fighter",
    "AUC": "Airborne, uninhabited, cargo",
    "AUF": "Airborne, uninhabited, fighter",
    "ARW": "Airborne, rotary winged",
    "SF": "Space, flight",
    "MF": "Missile, flight",
    "ML": "Missile, launch",
    "CL": "Cannon, launch",
}
PARTS_COUNT, COUNT_QUALITY, DEFAULTS, CYCLING = "Parts count", "Parts count quality", "Defaults", "EEPROM cycling"
# The others each hold the model of a family of parts.
SUPPORTING_TABLES = (PARTS_COUNT, COUNT_QUALITY, DEFAULTS, CYCLING)


class Figure(NamedTuple):
    table: str
    name: str
    # Such as a style or an environment. Empty where the figure is one number.
    entry: str
    value: float
    # The handbook's section, or what a project gives as its source.
    source: str
    standing: str


@lru_cache(maxsize=8192)
def spelt(name: str) -> str:
    """Equal for “πE” and “pi_e”. A number keeps its point."""
    try:
        return repr(float(name))
    except ValueError:
        return plain_word(name.replace("π", "pi").replace("λ", "lambda"))


class Handbook:
    def __init__(self, edition: str, figures: Iterable[Figure]) -> None:
        self.edition = edition
        self._tables: dict[str, dict[str, dict[str, Figure]]] = {}
        self._names: dict[str, str] = {}
        for one in figures:
            table = self._names.setdefault(spelt(one.table), one.table)
            self._tables.setdefault(table, {}).setdefault(spelt(one.name), {})[spelt(one.entry)] = one

    def __iter__(self) -> Iterator[Figure]:
        return (one for table in self._tables for one in self.figures(table))

    @property
    def tables(self) -> list[str]:
        return list(self._tables)

    @property
    def families(self) -> list[str]:
        return [name for name in self._tables if name not in SUPPORTING_TABLES]

    def table_called(self, name: str) -> str:
        return self._names.get(spelt(name), "")

    def section(self, table: str) -> str:
        return next(iter(next(iter(self._tables[table].values())).values())).source

    def figures(self, table: str) -> list[Figure]:
        return [one for entries in self._tables.get(table, {}).values() for one in entries.values()]

    def entries(self, table: str, name: str) -> list[Figure]:
        return list(self._tables.get(table, {}).get(spelt(name), {}).values())

    def find(self, table: str, name: str, entry: str = "") -> Figure | None:
        return self._tables.get(table, {}).get(spelt(name), {}).get(spelt(entry))


@cache
def published(edition: str = EDITION) -> Handbook:
    return Handbook(edition, _read(EDITIONS[edition]))


@lru_cache(maxsize=16)
def corrected(edition: str, corrections: tuple[Figure, ...]) -> Handbook:
    """Of two corrections to one figure, the later holds."""
    return Handbook(edition, (*published(edition), *corrections)) if corrections else published(edition)


def _read(file: str) -> Iterator[Figure]:
    for table, content in tomllib.loads((files(__package__) / "data" / file).read_text("utf-8")).items():
        exceptions = content.get("exceptions", {})
        for name, entries in content["figures"].items():
            for entry, value in entries.items() if isinstance(entries, dict) else [("", entries)]:
                standing = exceptions.get(f"{name}/{entry}") or exceptions.get(name) or content["standing"]
                yield Figure(table, name, entry, float(value), content["section"], standing)
