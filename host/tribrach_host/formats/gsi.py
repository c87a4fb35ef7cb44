"""Leica GSI coordinate files."""

import re
from pathlib import Path

from tribrach.core import SurveyError
from tribrach.instruments import gsi, reading
from tribrach_host.errors import FileError, locate
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.collector import Collector
from tribrach_host.formats.makers.fieldfile import LEVELLING
from tribrach_host.formats.text import split_lines
from tribrach_host.model import Point, Problem

_FIRST_WORD = re.compile(rb"\*?(?:11[\d.]{4}|41\d{4})[-+]")


def without_noise(lines: list[bytes]) -> tuple[list[bytes], list[Problem]]:
    """The lines less what a cable picked up before a record began, and one note on that.

    Noise has a byte that is not text, and nothing that could be the rest of another record.
    """
    clean, noisy = [], []
    for number, line in enumerate(lines, 1):
        start = first.start() if (first := _FIRST_WORD.search(line)) else 0
        noise = line[:start]
        if start and re.search(rb"[^ -~]", noise) and not re.search(rb"[\d.]{3}", noise):
            line = line[start:]
            noisy.append(number)
        clean.append(line)
    more = f", and before {len(noisy) - 1:,} more" * (len(noisy) > 1)
    return clean, [Problem(n, f"Noise was skipped before this record{more}.") for n in noisy[:1]]


def is_levelled(record: reading.Reading) -> bool:
    return any(330 <= index <= 336 or 571 <= index <= 574 for index in record.words or ())


def read(path: Path | str, data: bytes, unit: str, page: CodePage) -> list[Point]:
    """Coordinate and station records, and the shots to points that no such record gives."""
    found = Collector(path)
    shots, levelled = [], False
    lines, notes = without_noise(split_lines(data))
    for problem in notes:
        page.warn(locate(path, problem.line, problem.message))
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            record = gsi.parse(line, "usft" if unit == "usft" else "ft")
        except SurveyError as error:
            found.refuse(number, str(error))
            continue
        levelled = levelled or is_levelled(record)
        point = Point(record.id or "", record.e, record.n, record.h, record.code or "", line=number)
        if (point.e is None) != (point.n is None):
            found.refuse(number, f"point {point.id} has only one of easting and northing")
        elif record.kind == reading.SHOT and point.e is not None:
            point.kind = "measured"
            shots.append(point)
        elif record.kind in (reading.POINT, reading.STATION) and point.e is not None:
            found.add(point)
        elif point.h is not None and record.kind != reading.SHOT and not is_levelled(record):
            found.add(point)  # a benchmark: a height, and no staff reading
    given = {name for name, point in found.points.items() if point.e is not None}
    if levelled and not (given or shots):
        raise FileError(path, None, LEVELLING)
    for point in shots:
        if point.id not in given:
            found.add(point)
    return sorted(found.result(), key=lambda point: point.line or 0)
