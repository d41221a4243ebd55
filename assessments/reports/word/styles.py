"""The styles that a report's body needs. A template's own are kept; only those that it lacks are added."""

from dataclasses import dataclass
from typing import Any

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

BLUE = '<w:color w:val="173F8F"/>'
# In half points.
TABLE_SIZE, WORKSHEET_SIZE = 17, 15
_RULE = 'w:val="single" w:sz="4" w:space="0" w:color="C9CED7"'


def _paragraphs(before: int, after: int, first: str = "", last: str = "") -> str:
    return f'<w:pPr>{first}<w:spacing w:before="{before}" w:after="{after}"/>{last}</w:pPr>'


def _letters(half_points: int, more: str = "") -> str:
    return f'<w:rPr>{more}<w:sz w:val="{half_points}"/></w:rPr>'


def _heading(level: int, half_points: int, colour: str = "") -> str:
    outline = f'<w:outlineLvl w:val="{level - 1}"/>'
    return _paragraphs(420 - 60 * level, 100, "<w:keepNext/>", outline) + _letters(half_points, f"<w:b/>{colour}")


def _in_table(half_points: int) -> str:
    spacing = '<w:spacing w:before="0" w:after="0" w:line="240" w:lineRule="auto"/>'
    return f'<w:pPr>{spacing}<w:ind w:left="0" w:firstLine="0"/><w:jc w:val="left"/></w:pPr>{_letters(half_points)}'


_BAR = '<w:pBdr><w:left w:val="single" w:sz="18" w:space="6" w:color="59616F"/></w:pBdr>'
_SHADE = '<w:shd w:val="clear" w:color="auto" w:fill="{}"/>'
_SIDES = ("top", "left", "bottom", "right", "insideH", "insideV")
_MARGINS = zip(_SIDES, (40, 70, 40, 70), strict=False)
# By Word's own name for each, which is the same in every language.
PARAGRAPH_STYLES = {
    "heading 1": _heading(1, 28, BLUE),
    "heading 2": _heading(2, 23),
    "heading 3": _heading(3, 21),
    "heading 4": _heading(4, 20),
    "TOC Heading": _paragraphs(360, 100, "<w:keepNext/>") + _letters(28, f"<w:b/>{BLUE}"),
    "toc 1": _paragraphs(60, 20),
    "toc 2": _paragraphs(0, 0, last='<w:ind w:left="440"/>'),
    "caption": _paragraphs(100, 80) + _letters(17, '<w:color w:val="59616F"/>'),
    "List Paragraph": _paragraphs(0, 60),
    "Quote": _paragraphs(0, 120, last='<w:ind w:left="400"/>') + "<w:rPr><w:i/></w:rPr>",
    "Report Notice": _paragraphs(80, 120, _BAR + _SHADE.format("F3F4F7"), '<w:ind w:left="140"/>'),
    "Report Table Text": _in_table(TABLE_SIZE),
    "Report Worksheet Text": _in_table(WORKSHEET_SIZE),
}
TABLE = "Report Table"
_TABLE_STYLE = (
    f"<w:tblPr><w:tblBorders>{''.join(f'<w:{side} {_RULE}/>' for side in _SIDES)}</w:tblBorders><w:tblCellMar>"
    + "".join(f'<w:{side} w:w="{width}" w:type="dxa"/>' for side, width in _MARGINS)
    + '</w:tblCellMar></w:tblPr><w:tblStylePr w:type="firstRow"><w:rPr><w:b/></w:rPr>'
    + f"<w:tcPr>{_SHADE.format('EEF1F6')}</w:tcPr></w:tblStylePr>"
)


@dataclass(frozen=True)
class Styles:
    # A style's name to its id in this document.
    ids: dict[str, str]
    # The names of those that number their paragraphs by themselves.
    numbered: frozenset[str]


def styles_of(document: Document) -> Styles:
    root = document.styles.element
    if root.tag != qn("w:styles"):
        raise ValueError("These are no styles.")
    found: dict[str, Any] = {(one.name_val or "").casefold(): one for one in root.findall(qn("w:style")) if one.styleId}
    normal = found.get("normal")
    ids, numbered = {}, set()
    for name, definition in (PARAGRAPH_STYLES | {TABLE: _TABLE_STYLE}).items():
        style: Any = found.get(name.casefold())
        if style is None:
            kind = "table" if name == TABLE else "paragraph"
            style = parse_xml(f'<w:style {nsdecls("w")} w:type="{kind}"><w:name w:val="{name}"/>{definition}</w:style>')
            style.styleId = name.title().replace(" ", "")
            while root.get_by_id(style.styleId) is not None:
                style.styleId += "0"
            if name != TABLE and normal is not None:
                style.basedOn_val = normal.styleId
            root.append(style)
        ids[name] = style.styleId
        if style.xpath("w:pPr/w:numPr/w:numId[@w:val != '0']"):
            numbered.add(name)
    return Styles(ids, frozenset(numbered))
