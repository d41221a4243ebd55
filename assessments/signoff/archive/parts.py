"""What the packages above this one keep in a project's archive."""

from collections.abc import Iterator
from typing import Any, Protocol


class Part(Protocol):
    def files(self, export: Any) -> Iterator[tuple[str, bytes]]:
        """`export` is the running `exporting.Export`."""

    def restore(self, reader: Any) -> None:
        """`reader` is the running `importing.Import`, which has made all else. An earlier archive has no such part."""


PARTS: list[Part] = []
