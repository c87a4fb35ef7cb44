"""Points from any file that holds them."""

import re
from pathlib import Path

from tribrach_host.errors import FileError
from tribrach_host.formats import gsi, makers, pointlist
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.makers import points as field_points
from tribrach_host.formats.makers.fieldfile import Hints
from tribrach_host.formats.text import narrow, read_bytes
from tribrach_host.model import Point

_HEAD_BYTES = 1_000_000
_GSI_WORD = rb"\d\d[\d.]{4}[-+][!-~]{8}(?:[!-~]{8})?"
_GSI = re.compile(rb"%s +\d\d[\d.]{4}[-+]|(?:^|[\r\n])\*?%s *(?:[\r\n]|$)" % (_GSI_WORD, _GSI_WORD))
_NMEA = re.compile(rb"\$(?:[A-Z]{2}(?:GGA|GST|RMC|GSA|GSV|GLL|GNS|VTG|ZDA|LLQ|LLK)|PTNL|PLTIT),")
_DXF = re.compile(rb"\s*(?:999[ \t]*[\r\n]+(?:[^\r\n]+[\r\n]+)??[ \t]*){0,20}0\s+SECTION\s")
_BINARY_DXF = b"AutoCAD Binary DXF"
_XML = re.compile(rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?LandXML)")
_FOREIGN = {
    b"PK\x03\x04": "a spreadsheet or a ZIP archive; save the points as CSV",
    b"\xd0\xcf\x11\xe0": "an Office file; save the points as CSV",
    b"AC10": "a DWG drawing; save it as DXF",
    b"%PDF-": "a PDF file; the points are needed as text",
}


def _kind(path: Path | str, data: bytes) -> str:
    for magic, what in _FOREIGN.items():
        if data.startswith(magic) and (magic != b"AC10" or data[6:7] == b"\0"):
            raise FileError(path, None, f"this is {what}")
    head = narrow(data[:_HEAD_BYTES])
    if head.startswith(_BINARY_DXF) or _DXF.match(head[:10_000]):
        return "dxf"
    if other := makers.unread(head):
        raise FileError(path, None, f"this is {other}")
    if _XML.match(head):
        return "landxml"
    if re.match(rb'[\s\[]*\{\s*"', head):
        raise FileError(path, None, "JSON cannot be imported; use a point list, LandXML or DXF")
    # Before GSI and NMEA, as a maker's notes may quote either.
    if maker := makers.recognise(head):
        return maker
    words, sentences = len(_GSI.findall(head)), len(_NMEA.findall(head))
    if words or sentences:
        return "gsi" if words >= sentences else "nmea"
    return "points"


def detect(path: Path | str) -> str:
    """The format, by content: "gsi", "nmea", "landxml", "dxf", "points" or a maker's."""
    return _kind(path, read_bytes(path))


def _parse(path: Path | str, data: bytes, kind: str, columns: str | None, unit: str) -> list[Point]:
    if kind == "landxml":
        from tribrach_host.formats import landxml

        return landxml.read(path, data, unit)
    if kind == "dxf":
        from tribrach_host.formats import dxf_import

        return dxf_import.read(path, data, unit)
    return pointlist.read(path, data, columns, unit)


def read_points(
    path: Path | str, columns: str | None = None, unit: str = "m", page: CodePage | None = None
) -> list[Point]:
    """Every point of the file, or FileError. `unit` counts where the file names none."""
    data, page = read_bytes(path), page or CodePage()
    kind = _kind(path, data)
    if kind == "nmea":
        raise FileError(path, None, "an NMEA log holds no named points; use 'tribrach convert'")
    if kind == "gsi":
        return gsi.read(path, data, unit)
    if kind in makers.FORMATS:
        return field_points.read(path, data, kind, Hints(unit, None, columns, page))
    if data.startswith(_BINARY_DXF):
        return _parse(path, data, kind, columns, unit)
    data = page.recode(path, data)
    points = _parse(path, data, kind, columns, unit)
    page.review(path, data, ((p.line, name) for p in points for name in (p.id, p.code)))
    return points
