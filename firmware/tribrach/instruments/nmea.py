"""NMEA 0183: framing, checksums, and the sentences that every receiver sends."""

from tribrach.core import SurveyError
from tribrach.instruments.fix import (
    SEA_LEVEL,
    Accuracy,
    Clock,
    Fix,
    bad_field,
    number,
    quality,
    time_of_day,
)
from tribrach.instruments.reading import Reading

MAX_SENTENCE = 256

# Dead reckoning, a typed position and a simulator (6 to 8) measure nothing; 9 is SBAS.
_GGA_QUALITY = b"\0\1\2\1\4\3\0\0\0\2"
_HEX = b"0123456789ABCDEF"
_MONTHS = b"\x1f\x1c\x1f\x1e\x1f\x1e\x1f\x1f\x1e\x1f\x1e\x1f"


def checksum(body: bytes) -> int:
    """Of the bytes between $ and *."""
    total = 0
    for byte in body:
        total ^= byte
    return total


def split(line: bytes) -> list[bytes]:
    """The sentences and GSI records that share a line, in order, without the noise around them.

    A line that holds no whole sentence comes back as it is.
    """
    parts = []
    done = 0
    start = line.find(b"$")
    while start >= 0:
        following = line.find(b"$", start + 1)
        star = line.find(b"*", start, len(line) if following < 0 else following)
        if star > 0 and _is_sentence(line[start + 1 : star], line[star + 1 : star + 3]):
            if start > done and has_gsi_word(line[done:start]):
                parts.append(line[done:start])
            done = star + 3
            parts.append(line[start:done])
        start = following
    if not done or done < len(line) and has_gsi_word(line[done:]):
        parts.append(line[done:])
    return parts


def _is_sentence(body: bytes, given: bytes) -> bool:
    """A GSI id or remark may hold a $ too, but its word ends in a blank."""
    return b"," in body[:9] and (b" " not in body or _sums_to(body, given))


def _sums_to(body: bytes, given: bytes) -> bool:
    high, low = divmod(checksum(body), 16)
    return given.upper() == _HEX[high : high + 1] + _HEX[low : low + 1]


def has_gsi_word(data: bytes) -> bool:
    for word in data.split():
        for sign in (len(word) - 9, len(word) - 17):
            if sign >= 6 and word[sign] in (43, 45) and word[sign - 6 : sign - 4].isdigit():
                return True
    return False


def parse(line: bytes, foot: str = "ft") -> Reading:
    """A Fix, Accuracy, Clock or Range; a bare Reading for a sound sentence of another kind.

    What precedes the last $ is noise. foot is "ft" or "usft", for sentences in feet.
    """
    start = line.rfind(b"$")
    star = line.find(b"*", start + 1)
    if start < 0 or star < 0:
        raise SurveyError("NMEA sentence is cut short")
    if star + 3 - start > MAX_SENTENCE:
        raise SurveyError("NMEA sentence is too long")
    body, given = line[start + 1 : star], line[star + 1 : star + 3]
    if b"\0" in body:  # which the checksum cannot see
        raise SurveyError("NMEA sentence lost bytes")
    fields = body.split(b",")
    address = fields[0]
    # P begins a maker's own sentence; any other address is a talker and a type.
    name = address if address.startswith(b"P") else address[2:]
    pseudo = given == b"99" and name == b"GGA"  # no ASCII text sums to 99
    if not pseudo and not _sums_to(body, given):
        raise SurveyError("NMEA checksum is wrong")
    try:
        if name == b"GGA" and not pseudo:
            return _gga(fields)
        if name == b"GST":
            return _gst(fields)
        if name == b"RMC":
            return _rmc(fields)
        if name in (b"GGA", b"LLQ", b"LLK", b"PTNL", b"PLTIT"):
            from tribrach.instruments.nmea_local import read

            return read(name, fields, foot)
    except IndexError:
        raise SurveyError("NMEA sentence has too few fields")
    return Reading()


def degrees(field: bytes, side: bytes, positive: bytes, negative: bytes, limit: int) -> int:
    packed = number(field, 8) or 0
    whole = packed // 10_000_000_000
    value = packed - whole * 4_000_000_000
    if value > limit or value >= (whole + 1) * 6_000_000_000:
        raise bad_field()
    if side == positive:
        return value
    if side == negative:
        return -value
    raise bad_field()


def _gga(fields: list[bytes]) -> Fix:
    fix = Fix()
    fix.time = time_of_day(fields[1])
    fix.satellites = number(fields[7], 0)
    grade = quality(fields[6], _GGA_QUALITY)
    if grade and fields[2] and fields[4]:
        fix.quality = grade
        fix.latitude = degrees(fields[2], fields[3], b"N", b"S", 540_000_000_000)
        fix.longitude = degrees(fields[4], fields[5], b"E", b"W", 1_080_000_000_000)
        fix.dop = number(fields[8], 2)
        if fields[9] and fields[10] != b"M" or fields[11] and fields[12] != b"M":
            raise SurveyError("GGA height is not in metres")
        fix.surface = SEA_LEVEL
        fix.h = number(fields[9], 5, True)
        fix.separation = number(fields[11], 5, True)
        fix.age = number(fields[13], 3) if len(fields) > 13 else None
    return fix


def _gst(fields: list[bytes]) -> Accuracy:
    accuracy = Accuracy()
    accuracy.time = time_of_day(fields[1])
    accuracy.sigma_n = number(fields[6], 5)
    accuracy.sigma_e = number(fields[7], 5)
    accuracy.sigma_h = number(fields[8], 5)
    return accuracy


def _rmc(fields: list[bytes]) -> Clock:
    clock = Clock()
    time, date = time_of_day(fields[1]), number(fields[9], 0)
    if fields[2] != b"A" or time is None or date is None:
        return clock
    day, month, year = date // 10_000, date // 100 % 100, date % 100
    leap = year % 4 == 0
    if not (1 <= month <= 12 and 1 <= day <= _MONTHS[month - 1] + (leap and month == 2)):
        raise bad_field()
    if year < 80:  # later years are a receiver that has fallen back to the last century
        days = year * 365 + (year + 3) // 4 + sum(_MONTHS[: month - 1]) + (leap and month > 2)
        clock.seconds = (days + day - 1) * 86_400 + time // 1000
    return clock
