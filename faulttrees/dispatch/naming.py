"""How the names in the models bear on the item that a candidate names."""

from collections import defaultdict
from collections.abc import Mapping

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import RateSource
from assessments.items.names import (
    ancestry,
    are_different,
    are_of_one_sort,
    family_of,
    is_one_of_several,
    plain_item,
    spelling_of,
)

# It is the item or an instance of it; it may be, as Motor may be Motor 5; it is another unit of the same sort.
SAME, PERHAPS, TWIN = "same", "perhaps", "twin"


class Names:
    """`items` has the name that each candidate gives."""

    def __init__(self, case: Case, items: Mapping[str, str]) -> None:
        self.case, self.items = case, items
        self._spelled: dict[str, list[str]] = defaultdict(list)
        self._above: dict[str, list[str]] = defaultdict(list)
        self._sorts: dict[str, list[str]] = defaultdict(list)
        self._relations: dict[str, dict[str, str]] = {}
        self._named: dict[str, tuple[str, ...]] = {}
        for key, item in items.items():
            self._spelled[spelling_of(item)].append(key)
            self._sorts[self._sort(item)].append(key)
            for spelling in self._line(item):
                self._above[spelling].append(key)

    def _line(self, name: str) -> set[str]:
        return set(map(spelling_of, (name, *ancestry(self.case, name), family_of(self.case, name)))) - {""}

    def _sort(self, name: str) -> str:
        return family_of(self.case, name).rpartition(" ")[2].removesuffix("s")

    def is_instance(self, candidate: str) -> bool:
        item = self.items[candidate]
        return is_one_of_several(item) or len(self._line(item)) > 1

    def relations(self, name: str) -> Mapping[str, str]:
        """By candidate, for those that it has to do with."""
        if name not in self._relations:
            found = {}
            for key in self._sorts.get(self._sort(name), ()):
                if are_of_one_sort(self.case, name, self.items[key]):
                    found[key] = TWIN if are_different(self.case, name, self.items[key]) else PERHAPS
            found |= dict.fromkeys(self._above.get(spelling_of(name), ()), PERHAPS)
            found |= {key: SAME for spelling in self._line(name) for key in self._spelled.get(spelling, ())}
            self._relations[name] = found
        return self._relations[name]

    def may_mean(self, name: str) -> list[str]:
        """The candidates whose item this name is, or may be."""
        return [key for key, how in self.relations(name).items() if how != TWIN] if plain_item(name) else []

    def named_by(self, key: str) -> tuple[str, ...]:
        """The item that a record is of, and those that this is a part of."""
        if key not in self._named:
            named: list[str] = []
            if row := self.case.row(key):
                named += row.type.items(self.case, row) if isinstance(row.type, RateSource) else ()
                named.append(row["name"] if row.type_name == "item" else row.values.get("item", ""))
            self._named[key] = tuple(dict.fromkeys(filter(plain_item, named)))
        return self._named[key]
