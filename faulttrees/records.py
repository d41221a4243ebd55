"""The record types that fault trees and dependence diagrams share."""

from collections.abc import Collection

from assessments.documents.canonical import JSON
from assessments.documents.case import Case
from assessments.documents.kinds import RecordType
from assessments.documents.protocols import Evidence, EvidenceSource, Logic, RateSource
from assessments.documents.rows import Row
from faulttrees import columns, models
from faulttrees.rates import origins_of, rate_of


class _Described(RecordType):
    title_column = "description"

    def title(self, row: Row) -> str:
        return row["description"] or row["name"]


class TreeType(RecordType, EvidenceSource, Logic):
    name = "tree"
    label = "Top event"
    plural = "Top events"
    table = models.Tree
    columns = columns.TREE
    title_column = "scope"

    def title(self, row: Row) -> str:
        return ""

    def meaning(self, case: Case, row: Row) -> JSON:
        top = case.linked(row, "top")
        return {"top": top.key, "description": top.title} if top else {}

    def evidence(self, case: Case, row: Row) -> Evidence:
        return Evidence(doubts=(f"{row.key} has no result.",))

    def cut_sets(self, case: Case, row: Row) -> list[tuple[str, ...]] | None:
        return None

    def causes_top_event(self, case: Case, row: Row, failed: Collection[str]) -> bool:
        raise NotImplementedError


class GateType(_Described):
    name = "gate"
    label = "Gate"
    plural = "Gates"
    prefix = "G"
    table = models.Gate
    columns = columns.GATE
    empty_hint = "Add the top gate in the diagram, or paste gates here and name the top one under Details."


class EventType(_Described, RateSource):
    name = "event"
    label = "Event"
    plural = "Events"
    prefix = "E"
    table = models.Event
    columns = columns.EVENT
    empty_hint = "Add events in the diagram, or paste descriptions and rates here from Excel."

    def rate_per_hour(self, case: Case, row: Row) -> float | None:
        return rate_of(case, row)

    def origins(self, case: Case, row: Row) -> Collection[str]:
        return origins_of(case, row) or (row.key,)


class GroupType(_Described):
    name = "ccf_group"
    label = "Common-cause group"
    plural = "Common-cause groups"
    prefix = "CCG"
    table = models.CommonCauseGroup
    columns = columns.CCF_GROUP
    empty_hint = "Add a group of like items that one cause can fail together, then name it in each member's event."


TREE, GATE, EVENT, CCF_GROUP = TreeType(), GateType(), EventType(), GroupType()
