"""XML in and out: reading within limits, and writing with users' text kept as text."""

import re
from collections.abc import Container
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl, Locator

import defusedxml.sax
from defusedxml import DefusedXmlException

from tribrach_host.errors import FileError, UserError
from tribrach_host.formats.code_page import declared
from tribrach_host.formats.collector import MAX_POINTS
from tribrach_host.formats.text import decode

MAX_DEPTH = 64
MAX_ELEMENTS = 3 * MAX_POINTS

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(slots=True)
class Element:
    name: str  # without its namespace prefix
    attributes: dict[str, str]
    line: int | None
    depth: int = 0
    text: list[str] = field(default_factory=list)


class _Picker(ContentHandler):
    def __init__(self, path: Path | str, root: str, wanted: Container[str]) -> None:
        super().__init__()
        self.path, self.root, self.wanted = path, root, wanted
        self.found: list[Element] = []
        self.open: list[Element | None] = []
        self.locator = Locator()

    def setDocumentLocator(self, locator: Locator) -> None:
        self.locator = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        name, line = name.rpartition(":")[2], self.locator.getLineNumber()
        if not self.open and name != self.root:
            how = "; 'tribrach adjust' reads it" * name.startswith("gama")
            cause = f"this XML file is <{name[:40]}>, not <{self.root}>{how}"
            raise FileError(self.path, line, cause)
        if len(self.open) == MAX_DEPTH:
            raise FileError(self.path, line, f"elements are nested more than {MAX_DEPTH} deep")
        element = None
        if name in self.wanted:
            element = Element(name, dict(attrs.items()), line, len(self.open))
        self.open.append(element)
        if element:
            self.found.append(element)
        if len(self.found) > MAX_ELEMENTS:
            raise FileError(self.path, line, f"more than {MAX_ELEMENTS:,} <{name}> elements")

    def endElement(self, name: str) -> None:
        self.open.pop()

    def characters(self, content: str) -> None:
        if element := self.open[-1]:
            element.text.append(content)


def elements(path: Path | str, data: bytes, root: str, wanted: Container[str]) -> list[Element]:
    """The elements with the wanted names, in the file's order. Entity declarations are refused."""
    text = decode(data, declared(data))
    text = re.sub(r"\A\s*<\?xml[^>]*\?>", lambda match: "\n" * match[0].count("\n"), text, count=1)
    picker = _Picker(path, root, wanted)
    try:
        defusedxml.sax.parseString(text.encode(errors="replace"), picker)
    except SAXParseException as error:
        cause = f"the XML is damaged: {error.getMessage()}"
        raise FileError(path, error.getLineNumber(), cause) from error
    except DefusedXmlException as error:
        cause = "XML entities and external references are not accepted"
        raise FileError(path, picker.locator.getLineNumber(), cause) from error
    return picker.found


def document(root: ElementTree.Element) -> bytes:
    ElementTree.indent(root)
    text = ElementTree.tostring(root, encoding="unicode")
    if illegal := _ILLEGAL.search(text):
        raise UserError(f"a name or code has the character {illegal[0]!r}, which XML cannot hold")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()
