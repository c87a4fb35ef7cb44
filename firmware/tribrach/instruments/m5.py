"""Reads a line of Zeiss's and Trimble's M5 format, from a total station or a DiNi level.

Its columns are fixed, and each of its three values has a name and a unit. A level's reading gets
the GSI words that mean the same.
"""

from tribrach.core import SurveyError
from tribrach.instruments.reading import (
    CODE,
    LEVEL,
    NOTE,
    READ_AGAIN,
    SET_UP_AGAIN,
    STATION,
    STRUCK,
    Reading,
)
from tribrach.instruments.values import angle, length, set_heights, shot

_WIDTHS = [6, 9, 31, 22, 22, 22]
_ANGLES = {"DMS": "dms", "gon": "gon", "grd": "gon", "deg": "deg", "mil": "mil"}
# In English and in German.
_STAFF = {"R": 330, "Rb": 331, "Rf": 332, "Rz": 333, "L": 330, "Lr": 331, "Lv": 332, "Lz": 333}
_LENGTHS = ("SD", "HD", "E", "Z", "th", "ih", "PC")


def _values(blocks: list[bytes], foot: str) -> dict[str, int]:
    """By name. One that is of no use here counts as 0."""
    values = {}
    for block in blocks:
        name, number, unit = block[:2].strip().decode(), block[2:17], block[17:].strip().decode()
        if name in values or (block.strip() and not name):
            raise SurveyError("the M5 values are garbled")
        if name in ("Hz", "V1"):
            if unit not in _ANGLES:
                raise SurveyError("'%s' is no unit of angle" % unit)
            values[name] = angle(number.strip(), _ANGLES[unit])
        elif name in _LENGTHS or name in _STAFF:
            values[name] = length(number, unit, foot)
        elif name in ("V2", "V3", "V4"):
            raise SurveyError("set the instrument's V to zenith")
        elif name:
            values[name] = 0
    return values


def _level_note(text: str) -> dict[int, int | str | None] | None:
    """The words of a DiNi's text line, if it bears on the level line."""
    first, second = (text.split() + ["", ""])[:2]
    if first == "Start-Line":  # BF, BFFB, aBFFB and so on
        method = 1 + (len(second) > 3) + 2 * (second[:1] != "B")
        return {NOTE: "", 41: "?%d" % method}
    if second == "repeated":
        return {NOTE: SET_UP_AGAIN if first == "Station" else READ_AGAIN}
    return None


def _level(text: str, values: dict[str, int]) -> Reading:
    reading = Reading()
    reading.kind, reading.words = LEVEL, {NOTE: STRUCK if "#####" in text else ""}
    reading.id = text[:8].strip() or None
    reading.distance, reading.h = values.get("HD", values.get("E")), values.get("Z")
    for name in values:
        if name in _STAFF:
            reading.words[_STAFF[name]] = values[name]
    return reading


def _point(text: str, values: dict[str, int]) -> Reading:
    """A total station's. Its coordinates are left out: which axis is east is a setting there."""
    reading, get, code = Reading(), values.get, text[:15].strip()
    if "Hz" in values or "V1" in values or "SD" in values:
        reading = shot(get("Hz"), get("V1"), get("SD"), get("HD"))
        reading.code = code or None
        if code == "A":
            reading.doubt = "code A is a backsight before the circle is set"
    elif code == "S":
        reading.kind = STATION
    else:
        return reading
    reading.id = text[15:].strip() or None
    return reading


def parse(line: bytes, foot: str = "ft") -> Reading:
    *blocks, flag = line.split(b"|")
    if [len(block) for block in blocks] != _WIDTHS or flag[1:].strip() or line[:6] != b"For M5":
        raise SurveyError("the columns of the M5 line do not line up")
    kind, text, values = blocks[2][:2], blocks[2][4:].decode(), _values(blocks[3:], foot)
    if kind in (b"TI", b"TO"):
        reading = Reading()
        reading.words = _level_note(text)
        if reading.words:
            reading.kind = LEVEL
        elif "th" in values or "ih" in values or "PC" in values:
            reading.kind = CODE
    elif kind not in (b"PI", b"KD"):
        raise SurveyError("the M5 line is of an unknown type")
    elif [name for name in values if name in _STAFF] or (kind == b"KD" and list(values) == ["Z"]):
        reading = _level(text, values)
    else:
        reading = Reading() if "#####" in text else _point(text, values)
    set_heights(reading, values.get("ih"), values.get("th"))
    if "PC" in values:
        reading.prism = values["PC"]
    if flag.strip():
        reading.doubt = "the instrument has marked it '%s'" % flag.strip().decode()
    return reading
