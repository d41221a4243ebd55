"""One page of a drawing in a report."""

from dataclasses import dataclass

from django.utils.html import format_html

from assessments.reports.plots import Svg

# A reviewer reads the same sheets on a page that may be dark or narrow.
_HTML = (
    '<figure class="sheet" style="margin: 0; text-align: center">'
    '<div style="line-height: 0; background: light-dark(transparent, #fff)">{}</div>'
    '<figcaption style="margin: 2mm 0; font-size: 7.5pt">{}</figcaption></figure>'
)


@dataclass(frozen=True)
class Sheet:
    # At its printed size.
    svg: Svg
    caption: str

    def html(self) -> str:
        return format_html(_HTML, self.svg, self.caption)
