"""Drawings and pictures in a Word file. A drawing goes in as pixels, since Word lacks the fonts that it was set in."""

from base64 import b64decode
from io import BytesIO
from xml.etree.ElementTree import fromstring
from xml.sax.saxutils import quoteattr

import resvg_py
from docx.document import Document
from docx.image.image import Image as DocxImage
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.parts.image import ImagePart
from PIL import Image, ImageOps

from assessments.documents.core.words import Svg
from assessments.reports import lettering
from assessments.reports.drawings import size_of
from assessments.sheets.columns import UNSTORABLE

DOTS_PER_INCH, DOTS_PER_INCH_OF_MANY, MANY_FIGURES = 300, 200, 100
_EMU_PER_POINT, _TWIPS_PER_POINT = 12_700, 20
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"


def fineness(figures: int) -> int:
    """Drawing takes nearly all of a long report's time and size, and both go with the number of dots."""
    return DOTS_PER_INCH if figures <= MANY_FIGURES else DOTS_PER_INCH_OF_MANY


def drawn(svg: Svg, width_in_points: float, dots_per_inch: int = DOTS_PER_INCH) -> bytes:
    fonts = [str(lettering.font_file(name)) for name in (lettering.REGULAR, lettering.BOLD, lettering.FALLBACK)]
    pixels = resvg_py.svg_to_bytes(
        svg_string=str(svg),
        width=max(1, round(width_in_points / 72 * dots_per_inch)),
        background="#ffffff",
        font_files=fonts,
        skip_system_fonts=all(map(lettering.shipped, set(svg) - set("\n\t"))),
    )
    return bytes(pixels)


def _upright(address: str) -> tuple[bytes, tuple[float, float]]:
    """Word does not turn a photograph as its camera asks."""
    content = b64decode(address.partition(",")[2])
    with Image.open(BytesIO(content)) as image:
        turned = ImageOps.exif_transpose(image)
        if image.format == "JPEG":
            turned.convert("RGB").save(saved := BytesIO(), "JPEG", quality=92)
            content = saved.getvalue()
        return content, (0.75 * turned.width, 0.75 * turned.height)


class Pictures:
    def __init__(self, document: Document, first_id: int = 1_000_000, dots_per_inch: int = DOTS_PER_INCH) -> None:
        """The ids start far above those of a template's own pictures."""
        self._part, self._count, self._dots_per_inch = document.part, first_id, dots_per_inch

    def run(self, shows: Svg | str, name: str, room: tuple[int, int]) -> str:
        """At its own size, or shrunk to the room's width and height in twentieths of a point."""
        content, size = (b"", size_of(fromstring(shows))) if isinstance(shows, Svg) else _upright(shows)
        scale = min(1, *(most / _TWIPS_PER_POINT / own for most, own in zip(room, size, strict=True)))
        content = drawn(shows, size[0] * scale, self._dots_per_inch) if isinstance(shows, Svg) else content
        self._count += 1
        # Not `get_or_add_image`, which hashes all the earlier pictures for each new one.
        image = DocxImage.from_blob(content)
        stored = ImagePart.from_image(image, PackURI(f"/word/media/picture{self._count}.{image.ext}"))
        relationship = self._part.relate_to(stored, RELATIONSHIP_TYPE.IMAGE)
        extent = 'cx="{}" cy="{}"'.format(*(round(one * scale * _EMU_PER_POINT) for one in size))
        named = f'id="{self._count}" name="Picture"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {extent}/>'
            f"<wp:docPr {named} descr={quoteattr(UNSTORABLE.sub(' ', name))}/>"
            f'<a:graphic><a:graphicData uri="{_DRAWING}/picture"><pic:pic>'
            f"<pic:nvPicPr><pic:cNvPr {named}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{relationship}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {extent}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )
