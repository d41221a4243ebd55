from io import BytesIO

from PIL import Image


def picture():
    Image.new("RGB", (40, 20), "navy").save(png := BytesIO(), "PNG")
    return png.getvalue()
