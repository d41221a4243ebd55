"""Why a record's figures cannot be relied on, whatever its type: something beneath it is in doubt."""

from collections.abc import Callable, Iterator

from assessments.documents.core.case import Case
from assessments.documents.core.protocols import EvidenceSource, RateSource
from assessments.documents.core.rows import ASSUMES, Row

MOST_KEPT = 5


def _beneath(case: Case, row: Row) -> list[Row]:
    return list(case.beneath([row, *filter(None, map(case.row, row.type.rests_on(case, row)))]).values())


def _of_grounds(case: Case, row: Row) -> Iterator[str]:
    rows = _beneath(case, row)
    # What a document's details assume, all its records do.
    details = filter(None, map(case.row, dict.fromkeys(one.document for one in rows)))
    links = [*case.doubtful_links(rows), *(one for one in case.doubtful_links(details) if one.column is ASSUMES)]
    yield from map(str, links)
    said = {link.source for link in links}
    yield from (f"{one.key} is refuted." for one in rows if one.type.is_refuted(one) and one.key not in said)


def _of_figures(case: Case, row: Row) -> Iterator[str]:
    if isinstance(row.type, RateSource):
        yield from (doubt.message for doubt in row.type.lineage(case, row).doubts)
        yield from filter(None, [row.type.rate_may_be_short(case, row)])
    for one in (case.row(row.document), *_beneath(case, row)):
        if one and isinstance(one.type, EvidenceSource):
            yield from one.type.evidence(case, one).doubts


def _noted(case: Case, row: Row, topic: str, find: Callable[[Case, Row], Iterator[str]]) -> list[str]:
    def first(reader: Case) -> list[str]:
        return list(dict.fromkeys(find(reader, row)))[:MOST_KEPT]

    return case.note(f"{topic} beneath {row.key}", first, outdates=True) or []


def doubtful_grounds(case: Case, row: Row) -> list[str]:
    """Refuted assumptions, and suspect or broken links."""
    return _noted(case, row, "doubtful grounds", _of_grounds)


def doubtful_figures(case: Case, row: Row) -> list[str]:
    """What speaks against the rates and the models from which its cells are worked out."""
    return _noted(case, row, "doubtful figures", _of_figures)
