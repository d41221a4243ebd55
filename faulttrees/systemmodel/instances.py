"""Each block of the opened model, with the records that it comes from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from faulttrees.system.wiring import Instance
from faulttrees.systemmodel.translation import reading_of

_NUMBER = re.compile(r"(?<=[^\W\d_]{2})(?=\d+$)")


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
        return item_name(self.blocks)

    def said(self, column: str) -> str:
        """By its own block, or else by the nearest around it."""
        return next((row[column] for row in reversed(self.blocks) if row[column]), "")


def item_name(blocks: Sequence[Row]) -> str:
    """Such as "Lift 2 motor". Its last word says what sort of item it is, as other documents expect."""
    words = " ".join(row["label"] or _NUMBER.sub(" ", row["name"]).replace("_", " ").strip() for row in blocks)
    return words if blocks[0]["label"] else words[:1].upper() + words[1:]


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
