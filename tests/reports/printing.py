from io import BytesIO

import docx
from docx.oxml.ns import qn
from PIL import Image


def picture():
    Image.new("RGB", (40, 20), "navy").save(png := BytesIO(), "PNG")
    return png.getvalue()


def word_paragraphs(content):
    """The text of each paragraph of a Word file's body, in tables too, without its fields' instructions."""
    body = docx.Document(BytesIO(content)).element.body
    return ["".join(map(str, one.xpath(".//w:t | .//w:noBreakHyphen"))) for one in body.iter(qn("w:p"))]
