"""Reads a Geodimeter's record: a status, lines of label=value, and the end mark."""

from tribrach.core import SurveyError
from tribrach.instruments.lines import MAX_LINE, LineReader
from tribrach.instruments.reading import CODE, POINT, STATION, Reading
from tribrach.instruments.values import angle, length, set_heights, shot

END = b">"
HZ, ZENITH, SLOPE = 7, 8, 9

_NOTE, _STATION, _HI, _CODE, _ID, _HT, _LEVEL, _UNITS = 0, 2, 3, 4, 5, 6, 11, 23
_PRISM, _NORTH, _EAST, _HEIGHT = 20, 37, 38, 39
_LENGTHS = (3, 6, 9, 11, 20, 37, 38, 39)
_STATUSES = {
    3: "that distance was sent before",
    4: "the measurement is not valid",
    5: "the instrument cannot record in this mode",
    21: "parity error: check port settings",
    30: "no distance: check the prism",
}


class Records(LineReader):
    """All the lines of a record come out as one, with their line ends and the end mark."""

    def feed(self, data: bytes) -> list[bytes]:
        lines: list[bytes] = []
        text = self.pending + data
        while True:
            text = text.lstrip(b"\r\n")
            # A status or a label has at most three digits. Other instruments' lines go through.
            head = text.lstrip(b"\0")[:4]
            if len(head) < 4 or head.lstrip(b"0123456789")[:1] in (b"=", b"\r", b"\n", END):
                end = text.find(END) + 1
            else:
                end = max(text.replace(b"\r", b"\n").find(b"\n"), 0)
            if not end and len(text) <= MAX_LINE:
                self.pending = text
                return lines
            if not 0 < end <= MAX_LINE:  # a NUL spoils what is left of it
                lines.append(text[: MAX_LINE + 1])
                text = b"\0" + text[MAX_LINE + 1 :]
            else:
                lines.append(text[:end])
                text = text[end:]

    def cut(self) -> list[bytes]:
        """Without its end mark it cannot pass for a record."""
        text, self.pending = self.pending, b""
        return [text + b"\0" * (b"=" not in text)] if text.strip() else []


def split(record: bytes) -> tuple[int, dict[int, bytes]]:
    """(status, the values by their labels)"""
    if record[-1:] != END:
        raise SurveyError("the record has no end mark: set label 79 to 62")
    status, values = 0, {}
    for line in record[:-1].replace(b"\r", b"\n").split(b"\n"):
        label, equals, value = line.strip().partition(b"=")
        if not (label or equals):
            continue
        if len(label) > 3 or not label.isdigit() or (b"=" in value and int(label) != _NOTE):
            raise SurveyError("a line of the record is not label=value")
        if not equals:
            status = status or int(label)
        elif int(label) in values and int(label) != _NOTE:
            raise SurveyError("label %d comes twice: two records ran together" % int(label))
        else:
            values[int(label)] = value.strip()
    return status, values


def parse(record: bytes, angles: str, lengths: str, foot: str = "ft") -> Reading:
    """The record need not name its units."""
    status, texts = split(record)
    if status:
        raise SurveyError("%s (%d)" % (_STATUSES.get(status, "instrument error"), status))
    if _UNITS in texts and texts[_UNITS].endswith(b"12") != (angles == "dms" and lengths == "m"):
        raise SurveyError("label 23 does not agree with Line units")
    values = {}
    for label, text in texts.items():
        if label in (HZ, ZENITH, SLOPE) and b"." not in text:
            raise SurveyError("label %d has lost its decimal point" % label)
        if label in (HZ, ZENITH):
            values[label] = angle(text, angles)
        elif label in _LENGTHS:
            values[label] = length(text, lengths, foot)
    reading, get, named = Reading(), values.get, _ID
    if [label for label in (HZ, ZENITH, SLOPE, _LEVEL) if label in values]:
        if _STATION in texts:
            raise SurveyError("a station and a shot ran together")
        reading = shot(get(HZ), get(ZENITH), get(SLOPE), get(_LEVEL))
    elif _STATION in texts:  # without its coordinates, which would make the circle count as set
        reading.kind, named = STATION, _STATION
    elif _NORTH in values and _EAST in values:
        reading.kind = POINT
        reading.e, reading.n, reading.h = get(_EAST), get(_NORTH), get(_HEIGHT)
    elif _HI in values or _HT in values or _PRISM in values:
        reading.kind = CODE
    else:
        raise SurveyError("the record has no label 7, 8 or 9")
    set_heights(reading, get(_HI), get(_HT))
    if _PRISM in values:
        reading.prism = values[_PRISM]
    reading.id = texts.get(named, b"").decode() or None
    reading.code = texts.get(_CODE, b"").decode() or None
    return reading
