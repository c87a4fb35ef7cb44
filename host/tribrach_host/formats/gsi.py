"""Leica GSI coordinate files."""

from pathlib import Path

from tribrach.core import SurveyError
from tribrach.instruments import gsi, reading
from tribrach_host.formats.collector import Collector
from tribrach_host.formats.text import split_lines
from tribrach_host.model import Point


def _levelled(record: reading.Reading) -> bool:
    return any(index >= 330 for index in record.words or ())


def read(path: Path | str, data: bytes, unit: str) -> list[Point]:
    """Coordinate and station records, and the shots to points that no such record gives."""
    found = Collector(path)
    shots = []
    for number, line in enumerate(split_lines(data), 1):
        if not line.strip():
            continue
        try:
            record = gsi.parse(line, "usft" if unit == "usft" else "ft")
        except SurveyError as error:
            found.refuse(number, str(error))
            continue
        point = Point(record.id or "", record.e, record.n, record.h, record.code or "", line=number)
        if (point.e is None) != (point.n is None):
            found.refuse(number, f"point {point.id} has only one of easting and northing")
        elif record.kind == reading.SHOT and point.e is not None:
            point.kind = "measured"
            shots.append(point)
        elif record.kind in (reading.POINT, reading.STATION) and point.e is not None:
            found.add(point)
        elif point.h is not None and record.kind != reading.SHOT and not _levelled(record):
            found.add(point)  # a benchmark: a height, and no staff reading
    given = {name for name, point in found.points.items() if point.e is not None}
    for point in shots:
        if point.id not in given:
            found.add(point)
    return sorted(found.result(), key=lambda point: point.line or 0)
