from collections.abc import Iterable, Mapping
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.rows import RecordType, Row, Shown
from fmea import models
from fmea.fleet import columns
from fmea.fleet.service import items_served, named_by


class ServicePeriodType(RecordType):
    name = "service_period"
    label = "Service period"
    plural = "Fleet data"
    prefix = "SVC"
    table = models.ServicePeriod
    columns = columns.SERVICE_PERIOD
    title_column = "item"
    empty_hint = "Optional: import or paste each item's hours and removals by period, to hold them against its rate."

    def title(self, row: Row) -> str:
        return ", ".join(filter(None, (row["item"], row["period"])))

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        keys = [item.key for item in items_served(case, row)]
        text = ", ".join(keys)
        return {"counts_for": Shown(text, text, keys[0]) if keys else Shown(None, "no item", tone="bad")}

    def also_reads(self, case: Case, row: Row) -> Iterable[str]:
        return (item.key for item in named_by(case, row))


SERVICE_PERIOD = ServicePeriodType()
