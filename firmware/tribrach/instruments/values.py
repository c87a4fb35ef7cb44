"""The numbers in the lines of makes other than Leica, and the shot that they make."""

from tribrach.core import FULL, SurveyError
from tribrach.core.units import MAX_REACH, parse_angle, parse_length
from tribrach.instruments.reading import SHOT, Reading


def pointed(digits: bytes, whole: int) -> bytes:
    """Put a decimal point after so many characters."""
    return digits[:whole] + b"." + digits[whole:]


def angle(number: bytes, unit: str) -> int:
    """A circle reading. "dms" is DDD.MMSS."""
    value = parse_angle(number.decode(), unit)
    if b"-" in number or value > FULL:
        raise SurveyError("%s is not a circle reading" % number.decode())
    return value % FULL


def length(number: bytes, unit: str, foot: str) -> int:
    """`foot` says which foot "ft" is."""
    if unit not in ("m", "ft"):
        raise SurveyError("set the instrument to metres or feet")
    return parse_length(number.decode(), foot if unit == "ft" else unit)


def shot(
    hz: int | None, zenith: int | None, slope: int | None = None, distance: int | None = None
) -> Reading:
    """A distance of 0 is none."""
    if hz is None or (zenith is None and slope):
        raise SurveyError("an angle is missing: have it send Hz, V and slope")
    for value in (slope, distance):
        if not 0 <= (value or 0) <= MAX_REACH:
            raise SurveyError("the distance is impossible")
    reading = Reading()
    reading.kind, reading.hz, reading.zenith = SHOT, hz, zenith
    reading.slope, reading.distance = slope or None, distance or None
    return reading


def set_heights(reading: Reading, hi: int | None, ht: int | None) -> None:
    if max(abs(hi or 0), abs(ht or 0)) > MAX_REACH:
        raise SurveyError("the height is impossible")
    reading.hi, reading.ht = hi, ht
