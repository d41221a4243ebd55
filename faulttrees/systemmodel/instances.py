"""Each block of the opened model, with the records that it comes from."""

import re
from dataclasses import dataclass

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from faulttrees.system.wiring import Instance
from faulttrees.systemmodel.translation import reading_of


@dataclass(frozen=True)
class Unit:
    instance: Instance
    # Its own block comes last, after the composites around it.
    blocks: tuple[Row, ...]

    @property
    def origin(self) -> str:
        """It outlasts a renaming."""
        return "/".join(row.key for row in self.blocks)

    @property
    def item(self) -> str:
        """As a similar transfer's copies are named: "Motor (Lift 2)"."""
        outer, *inner = map(_item_name, self.blocks)
        for name in inner:
            outer = f"{name} ({outer})"
        return outer

    def said(self, column: str) -> str:
        """By its own block, or else by the nearest around it."""
        return next((row[column] for row in reversed(self.blocks) if row[column]), "")


def _item_name(block: Row) -> str:
    words = re.sub(r"(?<=[^\W\d_]{2})(?=\d+$)", " ", block["name"]).replace("_", " ").strip()
    return block["label"] or words[:1].upper() + words[1:]


def units_of(case: Case, document: str) -> dict[str, Unit]:
    """By path, with the composites. Empty while the model has a fault."""

    def collect() -> dict[str, Unit]:
        network, units = reading_of(case, document).network, dict[str, Unit]()
        for path, instance in network.wiring.instances.items() if network else ():
            around, row = units.get(path.rpartition(".")[0]), case.row(instance.place)
            assert row is not None
            units[path] = Unit(instance, (*(around.blocks if around else ()), row))
        return units

    return case.remember(("system units", document), collect)
