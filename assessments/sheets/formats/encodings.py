"""The text of a file, in whichever encoding it was saved."""

import codecs
import re

from assessments.projects.errors import BadFile

# Those that a user can choose when the guess is wrong.
ENCODINGS = {
    "cp1252": "Western European (Windows)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB)",
    "cp950": "Chinese (Big5)",
    "cp949": "Korean",
    "utf-8": "Unicode (UTF-8)",
}
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Where the characters of Western text usually stand: letters in words, signs beside numbers and spaces.
USUAL = re.compile(
    r"(?<=[^\W\d_])[àáâãäåæçèéêëíîïñóôõöøùúûüßœ]|[àáäåçèéêíîóöøúüœ](?=[a-z])|\bà\b"
    r"|(?<![a-z])[ÀÁÄÅÇÈÉÊÍÑÓÖØÚÜ](?=[A-Za-z])|(?<=[A-Z])[ÁÄÇÈÉÊÍÑÓÖÚÜ]"
    r"|(?<![^\W\d])[µ±§€£«“‘×·•]|[¿¡](?=[^\n]*[?!])|(?<![a-z])°|[²³®™…»”\xa0](?![a-z])|’(?![a-z]{2})|(?<=\b[dlnsDL])’"
    r"|(?<![a-z])[–—](?![a-z])"
)
WESTERN = ("cp1252", "mac_roman", "cp850")
SAMPLE = 200_000


def decode(name: str, content: bytes, chosen: str = "") -> tuple[str, str, bool]:
    """The text, its encoding, and whether that is a guess."""
    if chosen and chosen not in ENCODINGS:
        raise BadFile(name, None, f"the encoding must be one of {', '.join(ENCODINGS)}.")
    encoding = _wide_encoding(content) or chosen or "utf-8"
    try:
        return content.decode(encoding), encoding, False
    except UnicodeDecodeError as fault:
        if chosen or encoding != "utf-8":
            line = content[: fault.start].decode(encoding, "replace").count("\n") + 1
            raise BadFile(name, line, f"this is not {ENCODINGS.get(encoding, encoding)} text.") from None
    mostly_unicode = content.decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", mostly_unicode[:SAMPLE]))
    if len(re.findall("[\xa0-\ud7ff\ufeff]", mostly_unicode[:SAMPLE])) >= strays and not _is_eastern(content):
        # Lines from two programs in one file.
        western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        return mostly_unicode.translate(western), "cp1252", True
    encoding = _code_page(content[:SAMPLE])
    return content.decode(encoding, "replace"), encoding, True


def _wide_encoding(content: bytes) -> str:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _is_eastern(content: bytes) -> bool:
    """Whether whole words are made of bytes beyond ASCII, as in Cyrillic or Chinese."""
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", content[:SAMPLE])]
    return 2 * sum(length for length in runs if length > 3) > sum(runs)


def _code_page(sample: bytes) -> str:
    # Statistical detectors go wrong on a table with one µ in it, so the Western code pages are tried first.
    usual = {page: len(USUAL.findall(sample.decode(page, "replace"))) for page in WESTERN}
    western = max(usual, key=usual.__getitem__)
    beyond_ascii = len(re.findall(rb"[\x80-\xff]", sample))
    if beyond_ascii < 8 or (usual[western] > 0.7 * beyond_ascii and not _is_eastern(sample)):
        return western
    from charset_normalizer import from_bytes

    pages = [*WESTERN, "cp1250", "cp1254", "cp932"]
    if _is_eastern(sample):
        # The small letters of Cyrillic and Greek lie in the last 32 bytes.
        is_alphabet = len(re.findall(rb"[\xe0-\xff]", sample)) > 0.7 * beyond_ascii
        pages = ["cp1251", "cp1253"] if is_alphabet else ["cp932", "gb18030", "cp950", "cp949", "cp1251"]
    best = from_bytes(sample if len(sample) < SAMPLE else sample.rpartition(b"\n")[0], cp_isolation=pages).best()
    return best.encoding if best and best.encoding in ENCODINGS else western
