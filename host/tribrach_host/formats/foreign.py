"""Files that hold no points for us, known by their content, so that a refusal can name them."""

import re
from itertools import accumulate

from tribrach_host.formats.cells import DELIMITERS, split
from tribrach_host.formats.text import text_lines

_SIGNATURES = {
    rb"PK\x03\x04": "a spreadsheet or a ZIP archive; save the points as CSV",
    rb"\xd0\xcf\x11\xe0": "an Office file; save the points as CSV",
    rb"AC10\d\d\0": "a DWG drawing; save it as DXF",
    rb"%PDF-": "a PDF file; the points are needed as text",
    rb"\x1f\x8b\x08|7z\xbc\xaf|Rar!\x1a": "a compressed file; unpack it first",
    rb"\0\0\x27\x0a\0\0": "a shapefile; save the points as CSV or DXF",
    rb"SQLite format 3": "a database or a GeoPackage; save the points as CSV or DXF",
    rb"LASF[^\n]{0,24}\0": "a LAS point cloud; save the points as text",
    rb"ISO-10303-21;": "an IFC or STEP model; export it as LandXML or DXF",
    rb".{60}RINEX VERSION": "RINEX, a receiver's raw data; process it into positions first",
}
_PROTOCOLS = {"RTCM": rb"\xd3[\0-\3].[\x3e-\x4d]", "SBF": rb"\$@"}
# Each group of titles must have a member in the header.
_TABLES = {
    "a level book; 'tribrach level' reads it": ("bs back backsight", "fs fore foresight"),
    "an alignment; 'tribrach alignment' reads it": ("element type", "length", "radius"),
    "a table of cross-sections; 'tribrach volume sections' reads it": (
        "chainage station sta ch",
        "cut fill area ground",
    ),
}


def by_signature(data: bytes) -> str | None:
    return next((what for start, what in _SIGNATURES.items() if re.match(start, data)), None)


def _has_ubx(head: bytes) -> bool:
    """A frame is B5 62, then class, id, length and payload, then two running sums of those."""
    for match in re.finditer(rb"\xb5b..(..)", head, re.DOTALL):
        end = match.end() + int.from_bytes(match[1], "little")
        body = head[match.start() + 2 : end]
        if head[end : end + 2] == bytes((sum(body) % 256, sum(accumulate(body)) % 256)):
            return True
    return False


def binary(data: bytes) -> str | None:
    """What it is, if it is not text. For a file in which no record of ours was found."""
    head = data[:8192].rstrip(b"\0")
    if len(re.findall(rb"[\0-\x08\x0e-\x19\x1c-\x1f]", head)) <= max(len(head) // 20, 3):
        return None
    named = [name for name, start in _PROTOCOLS.items() if re.match(start, head, re.DOTALL)]
    if protocol := "UBX" if _has_ubx(head) else "".join(named):
        return f"binary {protocol} with no NMEA; set the receiver to send GGA sentences"
    return "a binary file; export the points as text, LandXML or DXF"


def table(data: bytes) -> str | None:
    """The kind of a table that is not a point list."""
    for line in text_lines(data[:4096]):
        for delimiter in DELIMITERS[:-1]:
            cells = split(line.casefold(), delimiter)
            titles = {re.sub(r"[(\[].*|[\W_]", "", cell) for cell in cells}
            for what, groups in _TABLES.items():
                if all(titles & set(group.split()) for group in groups):
                    return what
    return None
