"""A record with a calculation of its own, such as a kept study. `Case.calculation` takes its key."""

from collections.abc import Iterable

from assessments.documents.core.blocks import Block
from assessments.documents.core.canonical import JSON
from assessments.documents.core.kinds import Method
from assessments.documents.core.rows import RECORD_TYPES, Reader, RecordType, Row, Shown
from assessments.sheets.columns import Column


class Awaited(Exception):
    """A record's input rests on the result for this other input, which is therefore calculated first."""

    def __init__(self, method: Method, model: JSON) -> None:
        self.method, self.model = method, model


class Calculated(RecordType):
    """It is calculated after its document, whose result must not read it. It has the columns `remarks` and `answer`."""

    method: Method

    def calculation_input(self, case: Reader, row: Row) -> JSON:
        """All that `method` needs and nothing else. May raise `Incomplete` or `Awaited`."""
        raise NotImplementedError

    def result_blocks(self, case: Reader, row: Row, output: JSON) -> Iterable[Block]:
        """For the page and the report."""
        raise NotImplementedError

    def answer(self, case: Reader, row: Row, output: JSON) -> Shown:
        """The result in a few words with their unit, for a chapter to cite."""
        raise NotImplementedError

    def heading(self, row: Row, column: Column) -> str:
        """For a cell whose unit depends on the others."""
        return column.heading

    def rests_on(self, case: Reader, row: Row) -> Iterable[str]:
        return (*super().rests_on(case, row), row.document)


def calculated_among(record_types: Iterable[RecordType]) -> list[Calculated]:
    return [one for one in record_types if isinstance(one, Calculated)]


def calculated_type(key: str) -> Calculated | None:
    """None for a document's key."""
    prefix = key.rpartition("-")[0]
    return next((one for one in RECORD_TYPES.values() if one.prefix == prefix and isinstance(one, Calculated)), None)
