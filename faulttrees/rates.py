"""An event's failure rate, and where it comes from."""

from assessments.documents.case import Case
from assessments.documents.protocols import RateSource, total_rate
from assessments.documents.rows import Row
from faulttrees.columns import RATE_MODELS

# These take no part in the numbers, whatever their other cells hold.
WITHOUT_DATA = ("house", "development_error")


def model_of(event: Row) -> str:
    return "" if event["type"] in WITHOUT_DATA else event["model"]


def rate_of(case: Case, event: Row) -> float | None:
    """Per hour; None where it is unknown or the event's model has no rate."""
    if model_of(event) not in RATE_MODELS:
        return None
    rate = total_rate(case, event["rate_from"]) if event["rate_from"] else event["rate"]
    return rate if rate is None or event["share"] is None else rate * event["share"]


def origins_of(case: Case, event: Row) -> list[str]:
    """The failure modes behind a linked rate, each as often as it is counted."""
    if model_of(event) not in RATE_MODELS:
        return []
    sources = (case.row(key) for key in event["rate_from"])
    return [key for row in sources if row and isinstance(row.type, RateSource) for key in row.type.origins(case, row)]
