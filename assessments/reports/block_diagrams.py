"""The block diagrams of the system models that belong with a report."""

from collections.abc import Callable, Iterator

from assessments.documents.core.blocks import Block
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.protocols import Diagrammed
from assessments.documents.core.registry import kind_named


def diagram_figures(case: Case, document: str, belongs: Callable[[Case, str], bool]) -> Iterator[Block]:
    """A snapshot keeps them as they were, so that an FMEA need not rest on the model that takes its rates."""

    def collect(reader: Case) -> JSON:
        kinds = ((one.key, one.kind) for one in reader.headings())
        return [
            [kind.name, kind.diagrams(reader, key)]
            for key, kind in kinds
            if isinstance(kind, Diagrammed) and belongs(reader, key)
        ]

    for name, diagrams in case.note(f"block diagrams of {document}", collect) or ():
        if isinstance(kind := kind_named(name), Diagrammed):
            yield from kind.figures(diagrams)
