"""Adapts what people typed and attached, so that none of it runs off the page or breaks the rules of PDF/A."""

import re
from base64 import b64decode, b64encode
from html import escape
from io import BytesIO

from PIL import Image

from assessments.reports import lettering

_ROW = re.compile(r"<tr\b(.*?</tr>)", re.DOTALL)
_TAG = re.compile(r"<[^>]*>")
_LONG_WORD = re.compile(r"\S{31}")
# In characters. Such a cell may be taller than the rest of its page.
_LONG_CELL = 600
# Markup, or else a stretch of a word that is longer than any line. A character reference is one letter.
_STRETCH = re.compile(
    r"<(style|title|svg)\b.*?</\1>|<[^>]*>|((?:&#?\w+;|[^\s<&]){200})|(?:&#?\w+;|[^\s<&])+", re.DOTALL
)
_LIST_START = re.compile(r'<ol\b[^>]* start="(\d+)"')
_JPEG = re.compile(r'(?<=src="data:image/jpeg;base64,)[\w+/=]+')


def printable(html: str) -> str:
    # WeasyPrint reads no `start`.
    html = _LIST_START.sub(lambda found: f'{found[0]} style="counter-reset: list-item {int(found[1]) - 1}"', html)
    html = lettering.with_directions_shown(html)
    html = _spelled_out(_JPEG.sub(_in_rgb, _ROW.sub(_marked_row, html)))
    # For each line of a word, WeasyPrint would measure all the rest of it.
    return _STRETCH.sub(lambda found: found[0] + "<wbr>" * bool(found[2]), html)


def _marked_row(row: re.Match[str]) -> str:
    """Only these rows may break anywhere; in the others, a crowded table would break ordinary words."""
    cells = [_TAG.sub(" ", cell) for cell in row[0].split("</td>")]
    long_word, tall = any(map(_LONG_WORD.search, cells)), max(map(len, cells)) > _LONG_CELL
    return f"<tr{' data-long-word' * long_word}{' data-tall' * tall}{row[1]}"


def _in_rgb(encoded: re.Match[str]) -> str:
    """The file's output intent is sRGB, which allows no CMYK."""
    with Image.open(BytesIO(b64decode(encoded[0]))) as image:
        if image.mode != "CMYK":
            return encoded[0]
        image.convert("RGB").save(converted := BytesIO(), "JPEG", quality=90, exif=image.getexif())
    return b64encode(converted.getvalue()).decode()


def _spelled_out(html: str) -> str:
    """A letter that no font has is printed as its code point. An empty box would say nothing, and is not PDF/A."""
    import weasyprint

    if not (foreign := [letter for letter in set(html) if not letter.isspace() and not lettering.shipped(letter)]):
        return html
    trial = weasyprint.HTML(string=f"<p>{escape(' '.join(foreign))}</p>").render()
    trial.write_pdf()
    return html.translate({code: f"[U+{code:04X}]" for font in trial.fonts.values() for code in font.missing})
