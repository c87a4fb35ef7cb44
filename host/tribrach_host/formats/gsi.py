"""Leica GSI coordinate files."""

from pathlib import Path

from tribrach.core import MM, SurveyError
from tribrach.instruments import gsi, gsi_words, reading
from tribrach_host.errors import UserError
from tribrach_host.formats.collector import Collector
from tribrach_host.formats.notes import listing, note, valued
from tribrach_host.formats.text import split_lines
from tribrach_host.model import Point, Survey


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


def _write(survey: Survey, wide: bool) -> bytes:
    points = valued(survey)
    fine = wide and any(v % MM for p in points for v in (p.e, p.n, p.h) if v)
    unit = gsi_words.MM_TENTH if fine else gsi_words.MM
    lines, faults, uncoded = [], [], []
    as_read: dict[str, str] = {}
    for block, point in enumerate(points, 1):
        try:
            words = [gsi_words.text_word(11, point.id, wide, block)]
            for index, value in ((81, point.e), (82, point.n), (83, point.h)):
                if value is not None:
                    words.append(gsi_words.value_word(index, value, unit, wide, ".0"))
            if (other := as_read.setdefault(point.id.lstrip("0"), point.id)) != point.id:
                raise SurveyError(f"GSI pads ids with zeros, so it would be the same as {other}")
        except SurveyError as error:
            faults.append(f"point {point.id}: {error}")
            continue
        if point.code:
            try:
                words.append(gsi_words.text_word(71, point.code, wide))
            except SurveyError:
                uncoded.append(point.id)
        lines.append(gsi_words.line(words) + b"\r\n")
    if faults:
        advice = "" if wide else " (gsi16 holds 16 characters a value, gsi8 only 8)"
        raise UserError(f"the points do not fit{advice}:\n  " + listing(faults, "\n  "))
    note(survey, "written without the code, which GSI cannot hold", uncoded)
    padded = [p.id for p in points if len(p.id) > 1 and p.id[0] == "0"]
    note(survey, "GSI readers drop the leading zeros of", padded)
    return b"".join(lines)


def write_gsi8(survey: Survey) -> bytes:
    return _write(survey, False)


def write_gsi16(survey: Survey) -> bytes:
    return _write(survey, True)
