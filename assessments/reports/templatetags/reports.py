from collections.abc import Iterable, Sequence
from typing import Any

from django import template
from django.utils.html import escape, format_html
from django.utils.safestring import mark_safe

from assessments.documents.rows import Shown
from assessments.reports import prose
from assessments.reports.tables import Table, record_tables

register = template.Library()


@register.filter
def markdown(text: str) -> str:
    return prose.markdown(text, {})[0]


@register.simple_tag(takes_context=True)
def table(context: Any, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """A table of any length; a cell is text or a `Shown`."""
    cells = [
        [one if isinstance(one, Shown) else Shown(one, "" if one is None else str(one)) for one in row] for row in rows
    ]
    return mark_safe(_placed(context, Table(headings, cells)))


@register.simple_tag(takes_context=True)
def records(context: Any) -> str:
    given = (context[name] for name in ("case", "heading", "record_type", "columns", "lead", "keys"))
    return mark_safe("".join(_placed(context, one) for one in record_tables(*given)) or '<p class="muted">None.</p>')


def _placed(context: Any, table: Table) -> str:
    caption = format_html("<h3>{}</h3>", table.caption) if table.caption else ""
    long_tables, landscape = context.get("long_tables"), context.get("landscape", True)
    reserved = long_tables.reserve(table, landscape=landscape) if long_tables else None
    return f"{caption}{reserved or _html(table, landscape)}"


def _html(table: Table, landscape: bool) -> str:
    # Not a template: those take seconds over a long worksheet.
    def cell(at: int, shown: Shown) -> str:
        classes = " ".join(filter(None, ("number" * (at in table.numeric), shown.tone and f"toned {shown.tone}")))
        return f'<td class="{escape(classes)}">{escape(shown.text)}</td>'

    head = "".join(
        f'<th class="{"number" * (at in table.numeric)}" style="width:{share:.1%}">{escape(name)}</th>'
        for at, (name, share) in enumerate(zip(table.headings, table.shares(landscape=landscape), strict=True))
    )
    body = "".join(f"<tr>{''.join(map(cell, range(len(row)), row))}</tr>" for row in table.rows)
    return f'<table class="table records"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
