"""Reads a frame of Topcon's GTS interface: its text, a checksum of three digits, and ETX."""

from tribrach.core import SurveyError
from tribrach.instruments.lines import LineReader
from tribrach.instruments.reading import POINT, Reading
from tribrach.instruments.values import angle, length, pointed, shot

ETX = b"\x03"
ACK, NAK = b"\x06006", b"\x15021"

_LAYOUT = "the record has an unknown layout"


class Frames(LineReader):
    """Whether CR LF follows the ETX is a setting of the instrument."""

    def feed(self, data: bytes) -> list[bytes]:
        return super().feed(data.replace(ETX, b"\n"))


def is_sound(frame: bytes) -> bool:
    """Whether its checksum, the XOR of its text, holds."""
    total = 0
    for byte in frame[:-3]:
        total ^= byte
    return len(frame) > 3 and b"\0" not in frame and frame[-3:] == b"%03d" % total


def _angle(digits: bytes, unit: bytes) -> int:
    """DDDMMSS or gon to four places, perhaps with one more digit."""
    if unit not in (b"d", b"g"):
        raise SurveyError("set the instrument to degrees or gon")
    if not (digits.isdigit() and 7 <= len(digits) <= 8):
        raise SurveyError(_LAYOUT)
    return angle(pointed(digits, 3), "dms" if unit == b"d" else "gon")


def _angles(text: bytes, unit: bytes) -> tuple[int, int]:
    """(Hz, zenith) from the zenith angle and the signed Hz."""
    zenith, _, hz = text.partition(b"+")
    if b"-" in text:
        raise SurveyError("set the instrument to HR, and V to zenith")
    return _angle(hz, unit), _angle(zenith, unit)


def _length(signed: bytes, places: int, unit: bytes, foot: str) -> int:
    if not (signed[:1] in b"+-" and signed[1:].isdigit()):
        raise SurveyError(_LAYOUT)
    return length(pointed(signed, -places), "ft" if unit == b"f" else unit.decode(), foot)


def _slope_record(text: bytes, places: int, foot: str) -> Reading:
    """Slope distance, its unit, both angles, their unit, level distance, and the tilt sensor."""
    width = 6 + places
    slope, unit, rest = text[:width], text[width : width + 1], text[width + 1 :]
    end = 15 if rest[7:8] in b"+-" else 17
    hz, zenith = _angles(rest[:end], rest[end : end + 1])
    rest = rest[end + 1 :]
    level, tilt = rest[:width], rest[width : width + 1]
    if tilt not in (b"t", b"*", b"?"):
        raise SurveyError(_LAYOUT)
    reading = shot(hz, zenith, _length(slope, places, unit, foot))
    if reading.slope:
        reading.distance = abs(_length(level, places, unit, foot)) or None
    if tilt == b"?":
        reading.doubt = "the tilt sensor is out of range"
    return reading


def _coordinates(text: bytes, places: int, foot: str) -> Reading:
    """North, east and height with their unit, and then Hz."""
    fields = text.replace(b"+", b" +").replace(b"-", b" -").split()
    if len(fields) != 4:
        raise SurveyError(_LAYOUT)
    unit, fields[2] = fields[2][-1:], fields[2][:-1]
    reading = Reading()
    reading.kind = POINT
    reading.n, reading.e, reading.h = [_length(each, places, unit, foot) for each in fields[:3]]
    return reading


def parse(frame: bytes, foot: str = "ft") -> Reading:
    """The frame comes without its ETX. Its first character is the kind of record."""
    if not is_sound(frame):
        raise SurveyError("the checksum is wrong")
    kind, text = frame[:1], frame[1:-3]
    if kind in b"?(Q":
        return _slope_record(text, 3 if kind == b"?" else 4, foot)
    if kind in b"U/":
        return _coordinates(text, 3 if kind == b"U" else 4, foot)
    if kind == b"<":  # the angles, a tilt correction of five characters, and the unit
        return shot(*_angles(text[:-6], text[-1:]))
    raise SurveyError("set the instrument to slope distance mode")


def direction_in(frame: bytes) -> int | None:
    """The Hz of a damaged slope record, if that part is whole."""
    try:
        hz = frame.split(b"+")[2]
        return _angle(hz[:-1], hz[-1:])
    except (IndexError, SurveyError):
        return None
