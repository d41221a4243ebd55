"""The zip of XML parts that an xlsx or ods file is."""

from collections.abc import Iterator
from io import BytesIO
from zipfile import ZipFile

from lxml import etree

from assessments.projects.errors import BadFile
from assessments.sheets.cells import MOST_UNPACKED_BYTES

Element = etree._Element


class Package:
    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        self._archive = ZipFile(BytesIO(content))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._archive.infolist()}
        # zipfile never unpacks more of a part than the size stated for it.
        self._refuse_above_limit(sum(part.file_size for part in self._parts.values()))
        # Counted again as it is read, since many sheets can name one part.
        self._unpacked = 0

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def _refuse_above_limit(self, size: int) -> None:
        if size > MOST_UNPACKED_BYTES:
            most = MOST_UNPACKED_BYTES // 1_000_000
            raise BadFile(self.name, None, f"the workbook unpacks to more than {most} MB, the most that is read.")

    def occurrences(self, part: str, text: bytes) -> int:
        """A count that is far quicker than parsing. It can miss one at the seam of two blocks."""
        with self._archive.open(self._parts[part.lower()]) as stream:
            return sum(block.count(text) for block in iter(lambda: stream.read(1 << 20), b""))

    def elements(self, part: str, *tags: str) -> Iterator[Element]:
        """Each element of these names, in any namespace, complete. It is dropped when the next is asked for."""
        info = self._parts[part.lower()]
        self._unpacked += info.file_size
        self._refuse_above_limit(self._unpacked)
        with self._archive.open(info) as stream:
            wanted = [f"{{*}}{tag}" for tag in tags]
            for _, element in etree.iterparse(stream, tag=wanted, resolve_entities=False, no_network=True):
                yield element
                element.clear()
                if (parent := element.getparent()) is not None and parent[0] is not element:
                    del parent[0]


def attribute(element: Element, name: str) -> str:
    """An attribute in any namespace."""
    return next((str(value) for key, value in element.items() if str(key).rpartition("}")[2] == name), "")
