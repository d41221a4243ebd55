"""Other ways to calculate a model: on another mission, within some phases, or up to one of its gates."""

from dataclasses import dataclass
from typing import Any

PRESENT, ARISING = "present", "arising"


@dataclass(frozen=True)
class Window:
    """The top event counts only if it is present in these phases, or arises in them."""

    way: str
    # As the profile spells them, in its order.
    phases: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.way} in {', '.join(self.phases)}"


@dataclass(frozen=True)
class Variant:
    """`cases.variants.case_for` gives the case in which it holds."""

    # The name of one of the profile's further missions. It holds for all documents.
    mission: str = ""
    # The one model for which the rest holds.
    document: str = ""
    window: Window | None = None
    # A gate that stands in for its top gate, and the cells of its details that make it so.
    gate: str = ""
    details: tuple[tuple[str, Any], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.mission or self.window or self.gate)

    def __str__(self) -> str:
        """A snapshot keeps its results under this name."""
        model = self.gate or (self.document if self.window else "")
        return " ".join(filter(None, (model, str(self.window or ""), self.mission and f"on “{self.mission}”")))
