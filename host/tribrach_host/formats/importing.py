"""Points from any file that holds them."""

import re
from collections.abc import Sequence
from pathlib import Path

from tribrach_host.errors import FileError, locate
from tribrach_host.formats import foreign, gsi, makers, plausible, pointlist
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.collector import MAX_TEXT
from tribrach_host.formats.makers import points as field_points
from tribrach_host.formats.makers.fieldfile import Hints
from tribrach_host.formats.text import narrow, read_bytes
from tribrach_host.model import Point, Problem, Survey

_HEAD_BYTES = 1_000_000
_GSI_WORD = rb"\d\d[\d.]{4}[-+][!-~]{8}(?:[!-~]{8})?"
_GSI = re.compile(rb"%s +\d\d[\d.]{4}[-+]|(?:^|[\r\n])\*?%s *(?:[\r\n]|$)" % (_GSI_WORD, _GSI_WORD))
_NMEA = re.compile(rb"\$(?:[A-Z]{2}(?:GGA|GST|RMC|GSA|GSV|GLL|GNS|VTG|ZDA|LLQ|LLK)|PTNL|PLTIT),")
_DXF = re.compile(rb"\s*(?:999[ \t]*[\r\n]+(?:[^\r\n]+[\r\n]+)??[ \t]*){0,20}0\s+SECTION\s")
_BINARY_DXF = b"AutoCAD Binary DXF"
_XML = re.compile(rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?LandXML)")
_KINDS = {
    "gsi": "a GSI file",
    "nmea": "an NMEA log",
    "landxml": "an XML file",
    "dxf": "a drawing",
}


def misplaced(path: Path | str, kind: str, wanted: str) -> FileError:
    """For a file of a `kind` that `detect` gave, and that the command has no use for."""
    what = _KINDS.get(kind, "a total station's or a level's file")
    return FileError(path, None, f"this is {what}, not {wanted}; 'tribrach convert' reads it")


def _kind(path: Path | str, data: bytes) -> str:
    if what := foreign.by_signature(data):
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
    if what := foreign.binary(head):
        raise FileError(path, None, f"this is {what}")
    return "points"


def detect(path: Path | str) -> str:
    """The format, by content: "gsi", "nmea", "landxml", "dxf", "points" or a maker's."""
    return _kind(path, read_bytes(path))


def _parse(
    path: Path | str, data: bytes, kind: str, hints: Hints, unit: str, layers: Sequence[str]
) -> list[Point]:
    if kind == "landxml":
        from tribrach_host.formats import landxml

        return landxml.read(path, data, unit)
    if kind == "dxf":
        from tribrach_host.formats import dxf_import

        return dxf_import.read(path, data, unit, layers, hints.page)
    try:
        return pointlist.read(path, data, hints.columns, unit)
    except FileError as error:
        if what := foreign.table(data):
            raise FileError(path, None, f"this is {what}") from error
        raise


def _shorten_codes(points: list[Point]) -> list[Problem]:
    long = [point for point in points if len(point.code) > MAX_TEXT]
    if not long:
        return []
    text = f"the description {long[0].code!r} is cut to a code of {MAX_TEXT} characters"
    for point in long:
        point.code = point.code[:MAX_TEXT].rstrip()
    return [Problem(long[0].line, text + f", as are {len(long) - 1:,} more" * (len(long) > 1))]


def read_points(
    path: Path | str,
    columns: str | None = None,
    unit: str = "m",
    page: CodePage | None = None,
    layers: Sequence[str] = (),
) -> list[Point]:
    """Every point of the file, or FileError. `unit` counts where the file names none."""
    data, page = read_bytes(path), page or CodePage()
    kind, hints = _kind(path, data), Hints(unit, None, columns, page)
    if layers and kind != "dxf":
        raise FileError(path, None, "only a drawing has layers to choose from")
    if kind == "nmea":
        raise FileError(path, None, "an NMEA log holds no named points; use 'tribrach convert'")
    if kind == "gsi":
        points = gsi.read(path, data, unit, page)
    elif kind in makers.FORMATS:
        points = field_points.read(path, data, kind, hints)
    elif data.startswith(_BINARY_DXF):
        points = _parse(path, data, kind, hints, unit, layers)
    else:
        data = page.recode(path, data)
        points = _parse(path, data, kind, hints, unit, layers)
        page.review(path, data, ((p.line, name) for p in points for name in (p.id, p.code)))
    for problem in plausible.screen_heights(points) + _shorten_codes(points):
        page.warn(locate(path, problem.line, problem.message))
    return [point for point in points if point.e is not None or point.h is not None]


def read_survey(
    path: Path,
    columns: str | None,
    unit: str,
    page: CodePage | None = None,
    layers: Sequence[str] = (),
) -> Survey:
    """The same, with the unit that they were read in."""
    points = read_points(path, columns, unit, page, layers)
    return Survey(path.stem, points, own_unit=points[0].unit if points else "m")
