from collections.abc import Iterable
from typing import Any

from django import template

from fmea.summaries.tables import Entry, Table

register = template.Library()


@register.inclusion_tag("fmea/table.html", takes_context=True)
def summary_table(context: Any, table: Table, entries: Iterable[Entry] | None = None) -> dict[str, Any]:
    """The whole table, or one page of its entries."""
    figures = table.figures
    shown = table.entries if entries is None else entries
    return {
        "project": context.get("project"),
        "worksheet": context.get("worksheet"),
        "table": table,
        "headings": list(zip(table.headings, figures, strict=True)),
        "lines": [(entry, list(zip(entry.cells, figures, strict=True))) for entry in shown],
        "total": list(zip(table.total, figures, strict=False)),
    }
