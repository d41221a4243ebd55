"""Reads XML into elements that know their place. Expat lets an entity be refused before anything is expanded."""

import codecs
import re
from dataclasses import dataclass, field
from xml.parsers import expat

from assessments.projects.errors import BadFile

# UTF-32's mark begins with UTF-16's. Without a mark, the zeros around the first "<" tell.
STARTS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
OWN_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s&;#<]+);")


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def fault(self, cause: str) -> BadFile:
        return BadFile(self.file, self.line, cause)

    def required(self, attribute: str) -> str:
        if not (value := self.attributes.get(attribute, "").strip()):
            raise self.fault(f"<{self.tag}> needs the attribute {attribute}.")
        return value

    def whole_number(self, attribute: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", text := self.required(attribute)):
            raise self.fault(f"the {attribute} of <{self.tag}> must be a whole number, not {text}.")
        return int(text)


def decoded(file_name: str, content: bytes) -> str:
    encoding = next((name for start, name in STARTS if content.startswith(start)), "")
    if not encoding:
        declared = DECLARED.match(content)
        encoding = declared[1].decode() if declared else "utf-8"
        # A declaration that could be read as ASCII is wrong about being UTF-16: an editor saved the file anew.
        encoding = "utf-8" if encoding.lower().startswith(("utf-16", "utf-32", "utf16", "utf32")) else encoding
    try:
        text = content.decode(encoding)
        text.encode()
    except LookupError:
        raise BadFile(file_name, 1, f"the encoding {encoding} is not known. Save the file as UTF-8.") from None
    except UnicodeError as fault:
        line = content.count(b"\n", 0, getattr(fault, "start", 0)) + 1
        raise BadFile(file_name, line, f"the text is not in {encoding}. Save the file as UTF-8.") from None
    return text


def parse(file_name: str, content: bytes) -> Element:
    text = decoded(file_name, content).rstrip("\x1a\0")
    start = text.lstrip("\ufeff \t\r\n")
    lines_before = text.count("\n", 0, len(text) - len(start))
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    open_elements = [Element("", {}, file_name, 0)]

    def begin(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, file_name, parser.CurrentLineNumber + lines_before)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def characters(data: str) -> None:
        if open_elements[-1].tag == "label" or not data.isspace():
            open_elements[-1].text += data

    def refuse_entity(name: str, *_: object) -> None:
        line = parser.CurrentLineNumber + lines_before
        raise BadFile(file_name, line, f"the entity {name} is not read, for safety. Write its text in its place.")

    def document_type(*_: object) -> None:
        # Where a DTD might define it, Expat would drop an unknown entity from an attribute without a word.
        if used := OWN_ENTITY.search(start):
            refuse_entity(used[1])

    parser.StartElementHandler = begin
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = refuse_entity
    parser.StartDoctypeDeclHandler = document_type
    try:
        parser.Parse(start.encode(), True)
    except expat.ExpatError as fault:
        cause = f"this is not well-formed XML: {expat.ErrorString(fault.code)}."
        raise BadFile(file_name, fault.lineno + lines_before, cause) from None
    return open_elements[0].children[0]
