"""The items and zones that an analysis knows, and how the loss of some items spreads to others."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from assessments.commoncause.columns import ATTRIBUTES, ROUTING, SUPPLIES, ZONES
from assessments.documents.core.case import Case
from assessments.documents.core.protocols import Installed
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.core.rows import Row
from assessments.fha.records import plain_name
from assessments.items.names import ancestry, family_of
from assessments.sheets.columns import EXTRA

NONE = ("none", "n/a", "-", "–", "—")
# These say that the value is not known, as an empty cell does.
UNKNOWN = ("", "?", "tbd", "tbc", "unknown")
# Like units differ in just these. Taken from the Item, they would pass an unplaced instance off as checked.
OF_ONE_UNIT = {column.label for column in (ZONES, ROUTING, *SUPPLIES)}


def rows_of(case: Case, document: str, type_name: str) -> list[Row]:
    record_type = RECORD_TYPES[type_name]
    return case.rows(document, record_type) if record_type in case.heading(document).kind.record_types else []


def _installed(case: Case, document: str) -> list[Row]:
    details, blanks = case.row(document), RECORD_TYPES["equipment"].blanks
    found = details.type.equipment(case, details) if details and isinstance(details.type, Installed) else ()
    return [Row(key, "equipment", document, blanks | dict(cells)) for key, cells in found]


def entries(text: str) -> list[str]:
    return [" ".join(entry.split()) for entry in re.split(r"[;\n]", text) if entry.strip()]


@dataclass(eq=False)
class Item:
    name: str
    rows: list[Row] = field(default_factory=list)
    # An attribute's label to its values, of which there may be none. An attribute without data is absent.
    values: dict[str, list[str]] = field(default_factory=dict)
    # The attributes with an entry that says nothing, such as "TBD".
    doubtful: set[str] = field(default_factory=set)
    zones: list[str] = field(default_factory=list)
    unknown_zones: list[str] = field(default_factory=list)

    def lacks(self, label: str) -> bool:
        return label not in self.values or label in self.doubtful or (label == ZONES.label and bool(self.unknown_zones))


class Installation:
    """Read it through `installation_of`."""

    def __init__(self, case: Case, document: str, others: Iterable[str] = ()) -> None:
        self.case, self.documents = case, [document, *others]
        for key in self.documents:
            details = case.row(key)
            sources = details.values.get("sources", ()) if details else ()
            self.documents.extend(one for one in sources if one not in self.documents and case.row(one))
        self.zones = {row.key: row for row in self.rows("zone")}
        self._zones_named = defaultdict(list)
        for row in self.zones.values():
            for name in {plain_name(one) for one in (row.key, row["number"], row["name"], row.title)}:
                self._zones_named[name].append(row.key)
        self.items: dict[str, Item] = {}
        self.item_of: dict[str, Item] = {}
        for source in self.documents:
            own = case.heading(source).extra_columns.get("equipment", ())
            labels = {column.name: column.label for column in ATTRIBUTES} | {EXTRA + label: label for label in own}
            for row in (*rows_of(case, source, "equipment"), *_installed(case, source)):
                self._add(row, labels)
        self._inherit()

    def rows(self, type_name: str) -> list[Row]:
        return [row for document in self.documents for row in rows_of(self.case, document, type_name)]

    def _add(self, row: Row, labels: dict[str, str]) -> None:
        name = row["item"] or row.key
        item = self.item_of[row.key] = self.items.setdefault(plain_name(name), Item(name))
        item.rows.append(row)
        for column, label in labels.items():
            for entry in entries(row.values.get(column, "")):
                values = item.values.setdefault(label, [])
                if plain_name(entry) in UNKNOWN:
                    item.doubtful.add(label)
                elif plain_name(entry) not in NONE:
                    values.append(entry)
                    if column == ZONES.name:
                        self._place(item, entry)

    def _inherit(self) -> None:
        """An instance has what is said of its Item unless it says otherwise."""
        own = {item: dict(item.values) for item in self.items.values()}
        for item in self.items.values():
            for above in filter(None, (self.items.get(plain_name(name)) for name in ancestry(self.case, item.name))):
                for label, values in own[above].items():
                    if label not in item.values and label not in OF_ONE_UNIT:
                        item.values[label] = values
                        item.doubtful |= above.doubtful & {label}

    def _place(self, item: Item, entry: str) -> None:
        for name in [entry] if plain_name(entry) in self._zones_named else filter(str.strip, entry.split(",")):
            if zones := self._zones_named.get(plain_name(name)):
                item.zones += zones
            else:
                item.unknown_zones.append(name.strip())

    def named(self, keys: Iterable[str]) -> list[Item]:
        return [self.item_of[key] for key in keys if key in self.item_of]

    def struck(self, keys: Iterable[str]) -> list[Item]:
        """What strikes Pump strikes Pump 1 and Pump 2."""
        named = self.named(keys)
        if self.case.edition < 4:
            return named
        return [*named, *(one for item in named for one in self._instances.get(plain_name(item.name), ()))]

    @cached_property
    def _instances(self) -> dict[str, list[Item]]:
        found = defaultdict(list)
        for item in self.items.values():
            for name in {*map(plain_name, ancestry(self.case, item.name)), family_of(self.case, item.name)}:
                found[name].append(item)
        return found

    @cached_property
    def attributes(self) -> list[str]:
        """Those that any item has data for."""
        return list(dict.fromkeys(label for item in self.items.values() for label in item.values))

    def lineage(self, zone: str) -> list[str]:
        """A zone and those that it is part of."""
        line: list[str] = []
        while zone in self.zones and zone not in line:
            line.append(zone)
            zone = next(iter(self.zones[zone]["parent"]), "")
        return line

    @cached_property
    def divided_zones(self) -> set[str]:
        return {key for row in self.zones.values() for key in row["parent"]}

    @cached_property
    def smallest_zones(self) -> list[Row]:
        return [row for key, row in self.zones.items() if key not in self.divided_zones]

    @cached_property
    def _placed(self) -> tuple[dict[str, list[Item]], dict[str, list[Item]]]:
        exactly, within = defaultdict(list), defaultdict(list)
        for item in self.items.values():
            for zone in item.zones:
                exactly[zone].append(item)
                for above in self.lineage(zone):
                    within[above].append(item)
        return exactly, within

    def items_in(self, zones: Iterable[str]) -> list[Item]:
        """An item that is placed only in a larger zone may be in any part of it."""
        exactly, within = self._placed
        found: list[Item] = []
        for zone in zones:
            found += within.get(zone, ())
            found += (item for above in self.lineage(zone)[1:] for item in exactly.get(above, ()))
        return list(dict.fromkeys(found))

    def damaged_by(self, mode: Row) -> list[Item]:
        contained = mode["contained"] and mode["precautions"]
        return [] if contained else [*self.struck(mode["damages"]), *self.items_in(mode["zones"])]

    @cached_property
    def _supplied(self) -> dict[Item, list[Item]]:
        found = defaultdict(list)
        for item in self.items.values():
            for name in (name for column in SUPPLIES for name in item.values.get(column.label, ())):
                if source := self.items.get(plain_name(name)):
                    found[source].append(item)
        return found

    @cached_property
    def _damaged(self) -> dict[Item, list[Item]]:
        found: dict[Item, list[Item]] = defaultdict(list)
        for mode in self.rows("external_mode"):
            for item in self.named(mode["item"]):
                found[item] += self.damaged_by(mode)
        return found

    def cascade(self, first: Iterable[Item], *, damage: bool = True, shielded: Collection[Item] = ()) -> list[Item]:
        """These items, those that they supply and those that their external failure modes damage, and so on.

        A shield does not help an item whose supply is lost, nor against a neighbour's failure.
        """
        lost = list(dict.fromkeys(item for item in first if item not in shielded))
        seen = set(lost)
        for item in lost:
            for other in (*self._supplied.get(item, ()), *(self._damaged.get(item, ()) if damage else ())):
                if other not in seen:
                    seen.add(other)
                    lost.append(other)
        return lost

    def lost_by(self, row: Row) -> list[Item]:
        """For a zone, an external failure mode, a maintenance error or a scenario."""
        match row.type_name:
            case "zone":
                return self.cascade(self.items_in([row.key]))
            case "external_mode":
                return self.cascade([*self.named(row["item"]), *self.damaged_by(row)])
            case "maintenance_error":
                return self.cascade(self.struck(row["items"]))
        shielded = self.named(row["shielded"]) if row["precautions"] else []
        return self.cascade([*self.items_in(row["zones"]), *self.struck(row["items"])], shielded=shielded)


def installation_of(case: Case, document: str) -> Installation:
    return case.remember(("installation", document), lambda: Installation(case, document))


def project_installation(case: Case, document: str) -> Installation:
    """With what the analyses that it does not name say of the items. It is `installation_of` if there are none."""

    def collect() -> Installation:
        own = installation_of(case, document)
        analyses = (one.key for one in case.headings() if RECORD_TYPES["equipment"] in one.kind.record_types)
        others = [key for key in analyses if key not in own.documents and rows_of(case, key, "equipment")]
        return Installation(case, document, others) if others else own

    return case.remember(("project installation", document), collect)
