"""Reads one line of Leica GSI8 or GSI16.

GSI has no checksum, so everything that its grammar fixes is checked, and a line with any fault
yields no value at all. The line stays bytes, as MicroPython is slow to make a str.
"""

from tribrach.core import FULL, SurveyError, divide
from tribrach.core.units import MAX_COORDINATE, MAX_REACH
from tribrach.instruments.lines import MAX_LINE
from tribrach.instruments.reading import CODE, LEVEL, POINT, SHOT, STATION, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PRINTABLE = b"0.+ 123456789" + bytes(range(32, 127))
_BLANK, _STAR, _MINUS, _DOT = b" *-."
_FIELDS = {
    21: "hz", 22: "zenith", 31: "slope", 32: "distance", 33: "rise",
    81: "e", 82: "n", 83: "h", 87: "ht", 88: "hi",
}  # fmt: skip
# Unit digit: the size of the last digit, as a fraction. 0 stands for packed DDDMMSSs.
_LENGTHS = {"0": (100, 1), "6": (10, 1), "8": (1, 1), "1": (762, 25), "7": (381, 125)}
_US_FEET = {"1": (120_000, 3937), "7": (12_000, 3937)}
_ANGLES = {"2": (10, 1), "3": (100, 9), "5": (25, 4), "4": (0, 1)}

_headers: "dict[str, dict[bytes, tuple[int, str | None, int, int]]]" = {"ft": {}, "usft": {}}


def _check_head(head: bytes) -> None:
    if not head[:2].isdigit() or head[2:6].strip(b"0123456789.") or head[6:] not in b"+-":
        raise SurveyError("'%s' does not start a GSI word" % head.decode())


def _header(head: bytes, foot: str) -> tuple[int, str | None, int, int]:
    """(index, field, numerator, denominator); a denominator of 0 means text, -1 no unit."""
    _check_head(head)
    index = int(head[:3] if head[2] != _DOT and head[:2] != b"41" else head[:2])
    unit = chr(head[5])
    size = (0, 0)
    if index in (21, 22):
        size = _ANGLES.get(unit, (0, -1))
    elif 31 <= index <= 33 or 81 <= index <= 88 or 330 <= index <= 336 or 571 <= index <= 574:
        size = (foot == "usft" and _US_FEET.get(unit)) or _LENGTHS.get(unit, (0, -1))
    header = index, _FIELDS.get(index), -size[0] if head[6] == _MINUS else size[0], size[1]
    known = _headers[foot]
    if len(known) > 23:
        known.clear()
    if index != 41:
        known[head] = header
    return header


def _in_range(index: int, value: int) -> bool:
    """Whether a negative or large value can be right: never an angle, distances to 20 km."""
    if index in (81, 82, 84, 85):
        return abs(value) < MAX_COORDINATE
    return index > 22 and abs(value) <= MAX_REACH and (value > 0 or index > 32)


def _text(data: bytes) -> str | None:
    body = data.lstrip(b"0 ").rstrip()
    if not body:
        return "0" if data.strip() else None
    return body.decode() if body.strip(b"-") else None


def _sexagesimal(value: int, negative: bool) -> int:
    minutes, tenths = value // 1000 % 100, value % 1000
    if minutes > 59 or tenths > 599 or negative:
        raise SurveyError("%d is not an angle in DDDMMSSs" % value)
    return divide(((value // 100_000 * 60 + minutes) * 600 + tenths) * 2500, 81)


def parse(line: bytes, foot: str = "ft", dialect: str = "geoeasy") -> Reading:
    """foot is "ft" or "usft"; dialect names the meaning of code blocks (see gsi_codes)."""
    if len(line) > MAX_LINE:
        raise SurveyError("the line is longer than %d characters" % MAX_LINE)
    if line.strip(_PRINTABLE):
        raise SurveyError("bytes were lost" if b"\0" in line else "the line has garbled bytes")
    text = line.strip() + b" "
    start, width = (1, 24) if text[0] == _STAR else (0, 16)
    if (len(text) - start) % width:
        raise SurveyError("characters are missing or added: the GSI words do not line up")
    reading = Reading()
    words: "dict[int, Any]" = {}
    seen = set()
    known = _headers[foot]
    for at in range(start, len(text), width):
        end = at + width - 1
        head, data = text[at : at + 7], text[at + 7 : end]
        if text[end] != _BLANK:
            raise SurveyError("no blank after the word '%s'" % head.decode())
        header = known.get(head)
        if header is None:
            if head[:2] == b"11":
                if at > start:
                    raise SurveyError("two records ran together")
                _check_head(head)
                reading.id = _text(data)
                continue
            header = _header(head, foot)
            if header[0] == 41 and at > start and (head[2] != _DOT or _text(data) in ("2", "21")):
                raise SurveyError("two records ran together")
        index, field, numerator, denominator = header
        if index in seen:
            raise SurveyError("word %d comes twice: two records ran together" % index)
        seen.add(index)
        if not denominator:
            if index == 51 and data.strip(b"0123456789+-."):
                raise SurveyError("word 51 is garbled: '%s'" % data.decode())
            words[index] = text[at + 6 : end].decode() if index == 51 else _text(data)
            if 42 <= index <= 44 and head[6] == _MINUS and words[index]:
                words[index] = "-" + words[index]
            continue
        value = None
        if data.isdigit():
            if denominator < 0:
                raise SurveyError("word %d has the wrong unit digit '%c'" % (index, head[5]))
            if not numerator:
                value = _sexagesimal(int(data), head[6] == _MINUS)
            else:
                value = int(data) * numerator
                if denominator > 1:
                    value = divide(value, denominator)
            if not 0 <= value <= FULL and not _in_range(index, value):
                raise SurveyError("word %d is out of range: %c%s" % (index, head[6], data.decode()))
        elif data[-1] != _MINUS or data.lstrip(b"0").strip(b"-"):
            raise SurveyError("word %d is not a number: '%s'" % (index, data.decode()))
        if field:
            setattr(reading, field, value)
        else:
            words[index] = value
    reading.words = words
    reading.ht_missing = reading.ht is None and 87 in seen
    _classify(reading, words, seen, dialect)
    return reading


def _classify(reading: Reading, words: "dict[int, Any]", seen: set[int], dialect: str) -> None:
    code = words.get(71)
    reading.code = code if code and code != "0" else words.get(41)
    aimed = reading.zenith is not None or reading.slope or reading.distance
    if not aimed and (84 in seen or 85 in seen or 86 in seen):
        reading.kind = STATION
        reading.e, reading.n, reading.h = words.get(84), words.get(85), words.get(86)
        reading.id = words.get(16) or reading.id
    elif reading.hz is not None or reading.zenith is not None or reading.slope:
        reading.kind = SHOT
        if reading.hz == FULL:
            reading.hz = 0
        # An angle-only shot has a distance of 0, and then zeros or stale values for coordinates.
        if not (reading.slope or reading.distance):
            reading.slope = reading.distance = reading.rise = None
            reading.e = reading.n = reading.h = None
        elif not (reading.e or reading.n or reading.h):
            reading.e = reading.n = reading.h = None
    elif reading.e is not None and reading.n is not None:
        reading.kind = POINT
    elif [i for i in seen if 330 <= i <= 336 or 571 <= i <= 574] or (
        83 in seen and 81 not in seen and 82 not in seen
    ):
        reading.kind = LEVEL
    elif 41 in seen:
        from tribrach.instruments.gsi_codes import read_block

        read_block(reading, words, dialect)
    elif reading.id and reading.hi is not None:
        reading.kind = STATION
    elif 87 in seen or 88 in seen or code:
        reading.kind = CODE
