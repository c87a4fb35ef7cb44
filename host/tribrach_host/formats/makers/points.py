"""The points that a field file gives coordinates for, without computing any."""

from dataclasses import replace
from pathlib import Path

from tribrach.instruments.reading import POINT, SHOT, STATION
from tribrach_host.errors import FileError, locate
from tribrach_host.formats import makers
from tribrach_host.formats.collector import Collector
from tribrach_host.formats.makers.fieldfile import LEVELLING, Hints
from tribrach_host.model import Point


def read(path: Path | str, data: bytes, name: str, hints: Hints) -> list[Point]:
    """Point and station records, and the shots to points that no such record gives."""
    # No angle is used, and a circle in any unit fits into one of 6400 mil.
    file = makers.read(path, data, name, replace(hints, angle_unit="mil"))
    if file.is_levelling:
        raise FileError(path, None, LEVELLING)
    for problem in file.doubts:
        hints.page.warn(locate(path, problem.line, problem.message))
    found = Collector(path)
    for problem in file.damage:
        found.refuse(problem.line, problem.message)
    given: dict[str, Point] = {}
    for record in sorted(file.records, key=lambda record: record.reading.kind == SHOT):
        reading, measured = record.reading, record.reading.kind == SHOT
        point = Point(reading.id or "", reading.e, reading.n, reading.h, line=record.line)
        first = given.get(point.id)
        if reading.kind != POINT and (point.e is None or not point.id):
            continue
        if measured and first and first.kind != "measured":
            continue
        if reading.kind == STATION and first and (first.e, first.n) == (point.e, point.n):
            continue
        point.code = "" if first else reading.code or ""
        point.kind = "measured" if measured else point.kind
        given.setdefault(point.id, point)
        found.add(point)
    return sorted(found.result(), key=lambda point: point.line or 0)
