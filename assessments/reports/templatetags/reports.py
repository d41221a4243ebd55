from collections.abc import Iterable, Sequence
from typing import Any

from django import template
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import mark_safe
from markdown_it import MarkdownIt

from assessments.documents.rows import Shown
from assessments.reports.tables import Table, record_tables

register = template.Library()
# Raw HTML stays text.
MARKDOWN = MarkdownIt("js-default", {"breaks": True})


@register.filter
def markdown(text: str) -> str:
    tokens = MARKDOWN.parse(text)
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(int(token.tag[1]) + 2, 6)}"  # beneath the report's own headings
    return mark_safe(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}))


@register.simple_tag
def table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """A table of any length; a cell is text or a `Shown`."""
    cells = [
        [one if isinstance(one, Shown) else Shown(one, "" if one is None else str(one)) for one in row] for row in rows
    ]
    return _html(Table(headings, cells))


@register.simple_tag(takes_context=True)
def records(context: Any) -> str:
    given = (context[name] for name in ("case", "heading", "record_type", "columns", "lead", "keys"))
    return mark_safe("".join(map(_html, record_tables(*given))) or '<p class="muted">None.</p>')


def _html(table: Table) -> str:
    # Not a template: those take seconds over a long worksheet.
    def opening(at: int, shown: Shown) -> str:
        classes = " ".join(filter(None, ("number" * (at in table.numeric), shown.tone and f"toned {shown.tone}")))
        return f'<td class="{conditional_escape(classes)}">' if classes else "<td>"

    head = "".join(
        format_html('<th class="{}" style="width:{}">{}</th>', "number" * (at in table.numeric), share, name)
        for at, (name, share) in enumerate(table.columns)
    )
    body = "".join(
        "<tr>"
        + "".join(f"{opening(at, one)}{conditional_escape(one.text)}</td>" for at, one in enumerate(row))
        + "</tr>"
        for row in table.rows
    )
    caption = format_html("<h3>{}</h3>", table.caption) if table.caption else ""
    return mark_safe(
        f'{caption}<table class="table records"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    )
