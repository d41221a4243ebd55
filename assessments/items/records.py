from collections.abc import Iterable, Mapping
from typing import Any

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.rows import RecordType, Row
from assessments.items import columns, models
from assessments.items.register import cells_naming, tallies


class ItemType(RecordType):
    name = columns.TYPE_NAME
    label = "Item"
    plural = "Items"
    prefix = "ITM"
    table = models.ProjectItem
    columns = columns.ITEM
    # No snapshot keeps an Item, so no verdict could rest on what it assumes.
    may_assume = False
    title_column = "name"
    empty_hint = "An Item appears here as soon as a failure mode, an event, a zonal analysis or a requirement names it."

    def bears_on(self, case: Case, row: Row) -> Iterable[str]:
        return [cell.record for cell in cells_naming(case.project, [row.key])] if isinstance(case, LiveCase) else ()

    def caution(self, case: Case, row: Row) -> str:
        cells = cells_naming(case.project, [row.key]) if isinstance(case, LiveCase) else ()
        documents = ", ".join(sorted({cell.document for cell in cells}))
        return documents and f"A new name is an edit of {documents}, and of the documents that link to those records."

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        if not isinstance(case, LiveCase):
            return {}
        return {
            "instances": ", ".join(one.title for one in instances_of(case, row)),
            "named_by": case.remember("item tallies", lambda: tallies(case.project)).get(row.key, ""),
        }


ITEM = ItemType()


def instances_of(case: Case, item: Row) -> list[Row]:
    def index() -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = {}
        for row in case.rows(item.document, ITEM):
            for key in row["instance_of"]:
                found.setdefault(key, []).append(row)
        return found

    return case.remember("instances by item", index).get(item.key, [])
