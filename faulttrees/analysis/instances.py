"""Which physical item an event of the unfolded tree is a failure of."""

from assessments.documents.core.case import Case
from assessments.items.copies import copied_item
from faulttrees.analysis import names


def item_of(case: Case, name: str) -> str:
    """By the engine's name. A copy is of the instance that its transfer names, or else is told by the transfer."""
    event = case.row(names.original(name))
    return copied_item(case, event["item"] if event and event.type_name == "event" else "", names.transfers(name))
