"""Makers' NMEA sentences: grid positions (LLQ, LLK, PJK, pseudo GGA) and rangefinder shots."""

from tribrach.core import FULL, QUARTER, M, SurveyError, divide
from tribrach.core.units import LENGTHS, MAX_COORDINATE
from tribrach.instruments.fix import (
    ELLIPSOID,
    SEA_LEVEL,
    TOTAL_STATION,
    Fix,
    Range,
    bad_field,
    number,
    quality,
    time_of_day,
)
from tribrach.instruments.reading import Reading

_LLQ_QUALITY = b"\0\1\2\4"
# Decimetre services (10, 12, 14, 15) rank as float.
PJK_QUALITY = b"\0\1\3\4\2\2\3\4\3\4\3\2\3\2\3\3"


def read(name: bytes, fields: list[bytes], foot: str) -> Reading:
    if name == b"GGA":
        return _pseudo_gga(fields, foot)
    if name == b"PTNL":
        return _pjk(fields) if fields[1] == b"PJK" else Reading()
    if name == b"PLTIT":
        return _range(fields, foot) if fields[1] == b"HV" else Reading()
    # Leica follows a fix with one such line for each constellation, holding only its satellites.
    return _llq(fields, name == b"LLQ") if fields[7] else Reading()


def _length(field: bytes, unit: bytes, foot: str = "") -> int | None:
    value = number(field, 5, True)
    if value is None:
        return None
    if unit != b"M":
        if not foot or unit not in (b"F", b"Y"):
            raise bad_field()
        numerator, denominator = LENGTHS[foot]
        value = divide(value * numerator * (3 if unit == b"Y" else 1), denominator * M)
    if abs(value) >= MAX_COORDINATE:
        raise bad_field()
    return value


def _fix(time: bytes, grade: int, e: int | None, n: int | None, h: int | None) -> Fix:
    fix = Fix()
    fix.time = time_of_day(time)
    if grade and e is not None and n is not None:
        fix.quality, fix.e, fix.n, fix.h = grade, e, n, h
    return fix


def _llq(fields: list[bytes], has_sigma: bool) -> Fix:
    e, n, h = [_length(fields[i], fields[i + 1]) for i in (3, 5, 10)]
    fix = _fix(fields[1], quality(fields[7], _LLQ_QUALITY), e, n, h)
    fix.satellites = number(fields[8], 0)
    if has_sigma:
        fix.sigma = number(fields[9], 5)
    else:
        fix.dop = number(fields[9], 2)
    return fix


def _pjk(fields: list[bytes]) -> Fix:
    surface = {b"EHT": ELLIPSOID, b"GHT": SEA_LEVEL}.get(fields[11][:3])
    if fields[11] and not surface or fields[4] and (fields[5], fields[7]) != (b"N", b"E"):
        raise bad_field()
    flat = number(fields[8], 0) in (8, 9)  # a 2D solution has not measured its height
    h = None if flat else _length(fields[11][3:], fields[12])
    e, n = _length(fields[6], b"M"), _length(fields[4], b"M")
    fix = _fix(fields[2], quality(fields[8], PJK_QUALITY), e, n, h)
    fix.satellites, fix.dop = number(fields[9], 0), number(fields[10], 2)
    if surface:
        fix.surface = surface
    return fix


def _pseudo_gga(fields: list[bytes], foot: str) -> Fix:
    """With no checksum to go by, every constant field must be as Leica writes it."""
    constants = fields[3:4] + fields[5:7] + fields[11:]
    if constants != [b"N", b"E", b"1", b"0.0", b"M", b"0.0", b"0001"] or any(
        fields[i][-3:-2] != b"." for i in (2, 4, 9)
    ):
        raise SurveyError("NMEA checksum is wrong")
    e, n, h = [_length(fields[i], fields[10], foot) for i in (4, 2, 9)]
    return _fix(fields[1], TOTAL_STATION, e, n, h)


def _angle(field: bytes, unit: bytes, limit: int) -> int | None:
    value = number(field, 5, True)
    if value is None:
        return None
    if unit != b"D" or abs(value) > limit * 100_000:
        raise bad_field()
    return divide(value * 100, 9)


def _range(fields: list[bytes], foot: str) -> Range:
    shot = Range()
    shot.distance = _length(fields[2], fields[3], foot)
    shot.slope = _length(fields[8], fields[9], foot) or None
    if min(shot.distance or 0, shot.slope or 0) < 0:
        raise bad_field()
    # A TruPulse reads to tenths, and marks a weak target with a 1 after those of both distances.
    hundredths = [field[-1:] if field[-3:-2] == b"." else b"" for field in fields[2:9:2]]
    shot.weak = hundredths == [b"1", b"0", b"0", b"1"]
    bearing, inclination = _angle(fields[4], fields[5], 360), _angle(fields[6], fields[7], 90)
    if bearing:
        shot.hz = bearing % FULL
    if inclination is not None:
        shot.zenith = QUARTER - inclination
    return shot
