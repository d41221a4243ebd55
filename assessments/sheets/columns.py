"""A record type's columns, declared once for its table, grid, form, import, export, API, diff and PDF."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from typing import Any, ClassVar, Literal

from assessments.sheets import quantities
from assessments.sheets.figures import duration, exact, figure

# PostgreSQL, XML and xlsx each refuse some of these.
UNSTORABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST_TEXT = 32_000  # what fits in an Excel cell
WRITTEN_DIGITS = 6


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    _: KW_ONLY
    unit: str = ""
    help: str = ""
    # Other headers under which worksheets carry this column.
    spellings: tuple[str, ...] = ()
    # An empty cell is stored all the same, and is a finding.
    required: bool = False
    # Worked out by the record type; never typed or stored.
    derived: bool = False
    # A derived cell that tells of other documents' use of the record: no snapshot has it, so it outdates no release.
    live_only: bool = False
    # A derived cell that earlier editions worked out by another rule, so that it outdates none of their releases.
    since_edition: int = 0
    # Says what the record is: a change makes the links that rest on the record suspect.
    meaning: bool = False
    default: Any = None
    width: int = 160

    type: ClassVar[str]
    blank: ClassVar[Any] = None

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def parse(self, value: object) -> Any:
        """The value to store for typed text or a JSON value; ValueError says why there is none."""
        if value is None or (isinstance(value, str) and not value.strip()):
            return self.blank
        return self._parse(value)

    def _parse(self, value: object) -> Any:
        raise NotImplementedError

    def show(self, value: Any) -> str:
        """Text that `parse` reads back as the same value; derived numbers are rounded."""
        return "" if value is None else str(value)

    def written(self, value: Any) -> str:
        """As people write it, for a report. It may be rounded."""
        return self.show(value)


@dataclass(frozen=True, kw_only=True)
class Text(Column):
    # Offer what the project already has in this column.
    suggest: bool = False
    # Columns of one vocabulary share their suggestions; without one, the columns of one name do.
    vocabulary: str = ""
    # Suggested even before the project uses them.
    offers: tuple[str, ...] = ()
    # The cell names one of the project's Items, and is linked to it. A "part" may also be a piece part, such as C1,
    # which makes no Item. An "instance" names one of several like units.
    names_item: Literal["", "item", "part", "instance"] = ""
    # Its entries, parted by semicolons, may be names of Items. They make none, but follow one that is renamed.
    lists_items: bool = False
    # Holds the team's own identifier, which is shown in place of the record's key.
    identifies: bool = False

    type = "text"
    blank = ""

    def _parse(self, value: object) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError("This must be text.")
        text = str(value).replace("\r\n", "\n").replace("\r", "\n").strip()
        if found := UNSTORABLE.search(text):
            raise ValueError(f"The text holds the control character U+{ord(found[0]):04X}.")
        if len(text) > LONGEST_TEXT:
            raise ValueError(f"The text is longer than {LONGEST_TEXT:,} characters.")
        return text


@dataclass(frozen=True, kw_only=True)
class Day(Text):
    """A date, stored as 2031-04-30, which sorts as text."""

    width: int = 110

    def _parse(self, value: object) -> str:
        text = super()._parse(value)
        # Only year first: 03/04/2031 is a different day on each side of the Atlantic.
        if found := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[ T]00:00(?::00)?)?", text):
            with suppress(ValueError):
                return date(*map(int, found.groups())).isoformat()
        raise ValueError(f"“{text}” is not a date. Write it like 2031-04-30.")


@dataclass(frozen=True, kw_only=True)
class Number(Column):
    minimum: float | None = 0
    maximum: float | None = None
    width: int = 110

    type = "number"

    def _read(self, text: str) -> float:
        return quantities.read_number(text)

    def _parse(self, value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError("This must be a number.")
        number = self._read(str(value)) + 0.0  # adding turns -0.0 into 0.0
        if not math.isfinite(number):
            raise ValueError(f"{value} is out of the range of numbers.")
        if self.minimum is not None and number < self.minimum:
            raise ValueError(f"{value} is below {exact(self.minimum)}.")
        if self.maximum is not None and number > self.maximum:
            raise ValueError(f"{value} is above {exact(self.maximum)}.")
        return number

    def show(self, value: float | None) -> str:
        if value is None:
            return ""
        return figure(value) if self.derived else exact(value)

    def written(self, value: float | None) -> str:
        return figure(value, WRITTEN_DIGITS) if isinstance(value, float) and not self.derived else self.show(value)


@dataclass(frozen=True, kw_only=True)
class Whole(Number):
    maximum: float | None = 2**31 - 1

    type = "whole"

    def _read(self, text: str) -> float:
        quantities.refuse_point_of_thousands(text, only_padded=True)
        return super()._read(text)

    def _parse(self, value: object) -> int:
        number = super()._parse(value)
        if not number.is_integer():
            raise ValueError(f"{value} is not a whole number.")
        return int(number)

    def show(self, value: float | None) -> str:
        return "" if value is None else str(value)


@dataclass(frozen=True, kw_only=True)
class Share(Number):
    """A probability or a ratio, from 0 to 1."""

    maximum: float | None = 1

    type = "share"

    def _read(self, text: str) -> float:
        return quantities.read_share(text)


@dataclass(frozen=True, kw_only=True)
class Rate(Number):
    unit: str = "per hour"
    width: int = 130

    type = "rate"

    def _read(self, text: str) -> float:
        return quantities.read_rate(text)


@dataclass(frozen=True, kw_only=True)
class Hours(Number):
    unit: str = "h"

    type = "hours"

    def _read(self, text: str) -> float:
        quantities.refuse_point_of_thousands(text, only_padded=True)
        return quantities.read_hours(text)

    def written(self, value: float | None) -> str:
        """The heading says hours already."""
        short = duration(value, 3 if self.derived else WRITTEN_DIGITS) if value else "h"
        return super().written(value) if short.endswith("h") else short


def plain_word(text: object) -> str:
    return re.sub(r"[\W_]+", "", str(text)).casefold()


@dataclass(frozen=True, kw_only=True)
class Choice(Column):
    # Stored value to label.
    choices: Mapping[str, str] = field(hash=False)
    # Other words for a stored value.
    synonyms: Mapping[str, str] = field(default_factory=dict, hash=False)

    type = "choice"
    blank = ""

    def _parse(self, value: object) -> str:
        names = [*self.synonyms.items(), *((label, stored) for stored, label in self.choices.items())]
        for word, stored in (*zip(self.choices, self.choices, strict=True), *names):
            if plain_word(word) == plain_word(value):
                return stored
        raise ValueError(f"“{value}” is not one of: {', '.join(self.choices.values())}.")

    def show(self, value: str | None) -> str:
        return self.choices.get(value or "", value or "")


@dataclass(frozen=True, kw_only=True)
class Flag(Column):
    width: int = 90

    type = "flag"
    blank = False

    def _parse(self, value: object) -> bool:
        word = str(value).strip().casefold()
        if word not in ("yes", "y", "true", "1", "x", "no", "n", "false", "0"):
            raise ValueError(f"“{value}” is neither yes nor no.")
        return word in ("yes", "y", "true", "1", "x")

    def show(self, value: bool | None) -> str:
        return "Yes" if value else "No"


@dataclass(frozen=True, kw_only=True)
class Links(Column):
    """The keys of the records that this one rests on, in order."""

    # Reads between the two keys: "E-001 takes its rate from FM-004".
    verb: str
    # Names of record types, or protocols that a record type implements.
    accepts: tuple[Any, ...]
    many: bool = True
    # Whether the link turns suspect when its source's meaning changes. A gate's inputs do not.
    tracked: bool = True
    # The record says more about its source, as a continuation row does. Whoever reads the source reads it too.
    extends: bool = False

    type = "links"
    blank = ()

    def _parse(self, value: object) -> tuple[str, ...]:
        words = _entries(value) if isinstance(value, str) else value
        if not isinstance(words, list | tuple) or not all(isinstance(word, str) for word in words):
            raise ValueError("This must be a list of keys.")
        entries = (Text("", "").parse(word) for word in words if word.strip())
        keys = tuple(one if " " in one else one.upper() for one in entries)
        if len(set(keys)) < len(keys):
            raise ValueError(f"{next(key for key in keys if keys.count(key) > 1)} is named twice.")
        if len(keys) > 1 and not self.many:
            raise ValueError("Only one record can be named here.")
        return keys

    def show(self, value: tuple[str, ...] | None) -> str:
        return ", ".join(value or ())


def _entries(cell: str) -> list[str]:
    """Spaces part keys, but may stand within a team's own identifier."""
    pieces = [piece.split() for piece in re.split(r"[\n,;]", cell)]
    return [one for words in pieces for one in (words if all(map(_KEY.fullmatch, words)) else [" ".join(words)])]


def identifier_column(*spellings: str, name: str = "reference") -> Text:
    """Under the name "reference" it gets all the headers by which worksheets number their rows."""
    said = "Your own, such as “32-01a”. It is shown in place of the key."
    return Text(name, "Identifier", identifies=True, width=110, help=said, spellings=spellings)


_KEY = re.compile(r"(?:\S+/)?[A-Za-z]+-\d+|@\S+")
EXTRA = "extra:"


def extra_column(label: str) -> Text:
    """A column of one document's own, such as one that an imported worksheet brought."""
    return Text(EXTRA + label, label)
