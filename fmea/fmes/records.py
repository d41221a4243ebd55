"""The FMES's record types."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.lineage import Lineage
from assessments.documents.core.origins import Cells, Origin
from assessments.documents.core.phase_rates import ByPhase
from assessments.documents.core.protocols import RateSource
from assessments.documents.core.rows import RecordType, Row, Shown, filled
from fmea import models
from fmea.fmes import columns, grouping
from fmea.fmes.lineage import modes_lacking, row_lineage, source_doubts, subjects_of
from fmea.modes import modes_by_item
from fmea.rates import origins_of, unless_circular
from fmea.wording import same
from fmea.worksheet import records


class FmesDetailsType(RecordType):
    name = "fmes_details"
    label = "Summary"
    plural = "Summaries"
    table = models.FmesDetails
    columns = columns.FMES_DETAILS
    title_column = "item"

    def title(self, row: Row) -> str:
        return row["item"] or "The whole FMES"

    def also_reads(self, case: Case, row: Row) -> Iterable[str]:
        """Only all rows beside all source modes show that nothing is left out of a sum."""
        yield from (one.key for one in records(case, row.document, "fmes_row"))
        for mode in grouping.grouping_of(case, row.document).modes.values():
            yield from (line.row.key for line in mode.lines)

    def rests_on(self, case: Case, row: Row) -> Iterable[str]:
        """A mode moves only its own row, unless it can leave a rate in no row: by its effect, ratio or item."""
        grouped = grouping.grouping_of(case, row.document)
        yield from (key for _, key in row.links())
        yield from (member.row.key for member in grouped.unplaced)
        yield from (key for key, mode in grouped.modes.items() if mode.row["mode_ratio"] is not None)
        for source in filter(case.row, row["sources"]):
            if case.heading(source).kind_name == "fmea":
                yield from (item.key for item in records(case, source, "item"))
                yield from (mode.key for modes in modes_by_item(case, source).values() for mode in modes)
        yield from (doubt.record for doubt in source_doubts(case, row.document))


class FmesRowType(Origin, RateSource):
    """Its origin is an effect of the sources. Its sums are derived, and its wording is the user's to change."""

    name = "fmes_row"
    label = "Summary row"
    plural = "Summary rows"
    prefix = "FS"
    table = models.FmesRow
    columns = columns.FMES_ROW
    title_column = "effect"
    empty_hint = "Choose the sources on the Summary tab, or enter a supplier's effects with their stated rates."

    def title(self, row: Row) -> str:
        return f"{row['effect']} ({row['detection_method']})" if row["detection_method"] else row["effect"]

    def generated(self, case: Case, document: str) -> Mapping[Hashable, Cells]:
        details, found = grouping.details_of(case, document), grouping.grouping_of(case, document)
        called_for: dict[Hashable, Cells] = {}
        for member in chain(found.unplaced, *found.members.values()):
            if same(member.effect):
                means = (member.means or grouping.UNDETECTED) if details["by_detection"] else ""
                cells = {"effect": member.effect, "detection_method": means}
                called_for.setdefault(grouping.place_of(details, member.effect, member.means), cells)
        return called_for

    def origins_of(self, case: Case, row: Row) -> Collection[Hashable]:
        return grouping.places_of(grouping.details_of(case, row.document), row)

    def data_source(self, row: Row) -> str:
        return row["rate_source"]

    def rate_per_hour(self, case: Case, row: Row) -> float | None:
        return grouping.total_of(case, row).value

    def rates_by_phase(self, case: Case, row: Row) -> ByPhase:
        return grouping.by_phase_of(case, row)

    def lineage(self, case: Case, row: Row) -> Lineage:
        return row_lineage(case, row)

    def items(self, case: Case, row: Row) -> Sequence[str]:
        return subjects_of(case, row)

    def origins(self, case: Case, row: Row) -> Collection[str]:
        def collect() -> Collection[str]:
            below = origins_of(case, (member.row.key for member in grouping.members_of(case, row)))
            return tuple(dict.fromkeys([*below, row.key] if row["rate"] is not None or not below else below))

        return unless_circular(case, ("fmes origins", row.key), collect, ())

    def uses(self, case: Case, row: Row) -> Iterable[str]:
        return (row.document, *row["assumes"], *(member.row.key for member in grouping.members_of(case, row)))

    def rests_on(self, case: Case, row: Row) -> Iterable[str]:
        return (*super().rests_on(case, row), *modes_lacking(case, row))

    def meaning(self, case: Case, row: Row) -> JSON:
        members = {
            member.row.key: case.fingerprint(member.row) if member.row.type is self else member.row.title
            for member in grouping.members_of(case, row)
        }
        return super().meaning(case, row) | filled({"members": sorted(map(": ".join, members.items()))})

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        total = grouping.total_of(case, row)
        gap = grouping.grouping_of(case, row.document).gap
        unknown = Shown(None, f"unknown: {gap}" if gap else str(total), tone="doubt")
        return {
            "total_rate": unknown if total.value is None else total.value,
            "members": len(grouping.members_of(case, row)),
            "worst_severity": grouping.worst_severity(case, row),
            "undetected_rate": grouping.undetected_rate(case, row),
        }


FMES_DETAILS = FmesDetailsType()
FMES_ROW = FmesRowType()
