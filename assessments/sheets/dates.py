"""Dates as worksheets write them. 03/04/2031 is read only if the column's other dates show which part is the day."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta

DAY_FIRST, MONTH_FIRST = ("%d/%m/%Y", "%d-%m-%Y"), ("%m/%d/%Y", "%m-%d-%Y")
PLAIN_FORMS = ("%d.%m.%Y", "%d %b %Y", "%d-%b-%Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y")
# A spreadsheet's count of days, from 1982 to 2091, where a date has lost its format.
SERIAL, EPOCH = re.compile(r"[3-6]\d{4}"), date(1899, 12, 30)


def _days(cell: str, forms: Iterable[str]) -> set[str]:
    days = set()
    for form in forms if len(cell) < 20 else ():
        with suppress(ValueError):
            days.add(datetime.strptime(cell, form).date().isoformat())
    return days


def order_of(cells: Iterable[str]) -> Sequence[str]:
    """The forms that fit every date of a column; both orders where neither or both do, as in a mix of styles."""
    dates = [cell for cell in cells if _days(cell, (*DAY_FIRST, *MONTH_FIRST, *PLAIN_FORMS))]
    fitting = [order for order in (DAY_FIRST, MONTH_FIRST) if all(_days(cell, order) for cell in dates)]
    return fitting[0] if len(fitting) == 1 else (*DAY_FIRST, *MONTH_FIRST)


def year_first(cell: str, order: Sequence[str] = (*DAY_FIRST, *MONTH_FIRST)) -> str:
    """Left as it is unless it can mean one day only."""
    if SERIAL.fullmatch(cell):
        return (EPOCH + timedelta(int(cell))).isoformat()
    days = _days(cell, (*PLAIN_FORMS, *order))
    return days.pop() if len(days) == 1 else cell
