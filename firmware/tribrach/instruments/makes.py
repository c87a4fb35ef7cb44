"""Reads the lines of Topcon, Sokkia, M5 and Geodimeter instruments.

Some of them name neither their make nor their units. So each is journalled with its *form*, such as
"sokkia dms/m", and is read by that for good, whatever the settings are later.
"""

from tribrach.core import SurveyError
from tribrach.instruments.lines import MAX_LINE
from tribrach.instruments.reading import STATION, Reading

UNITLESS = ("sokkia", "kolida", "nikon", "geodimeter")  # the protocols that need `line_units`

_TEXT = bytes(range(32, 127)) + b"\r\n"


def is_foreign(line: bytes) -> bool:
    """Whether it is NMEA or GSI: a receiver or a Leica level may take the cable at any time."""
    head = line[1:8] if line[:1] == b"*" else line[:7]
    return line[:1] == b"$" or (head[6:] in (b"+", b"-") and not head[:6].strip(b"0123456789."))


def form_of(line: bytes, protocol: str, units: str) -> str:
    if is_foreign(line):
        return ""
    return protocol + " " + units if protocol in UNITLESS else protocol


def read(line: bytes, form: str, foot: str) -> Reading:
    """Raises SurveyError for a line that is damaged, or that cannot be used."""
    protocol, _, units = form.partition(" ")
    if len(line) > MAX_LINE or line.strip(_TEXT):
        raise SurveyError("bytes were lost" if b"\0" in line else "the line has garbled bytes")
    if protocol == "topcon":
        from tribrach.instruments import topcon

        return topcon.parse(line, foot)
    if protocol == "m5":
        from tribrach.instruments import m5

        return m5.parse(line, foot)
    if protocol not in UNITLESS:
        raise SurveyError("the line needs newer firmware")
    angles, _, lengths = units.partition("/")
    if angles not in ("dms", "gon", "deg") or lengths not in ("m", "ft"):
        raise SurveyError("choose Line units under Settings, Instrument")
    if protocol == "geodimeter":
        from tribrach.instruments import geodimeter

        return geodimeter.parse(line, angles, lengths, foot)
    from tribrach.instruments import sokkia

    return sokkia.parse(line, angles, lengths, foot)


def remains(line: bytes, form: str) -> Reading:
    """Of a line that `read` refuses: whether it may have been a station, or else its direction.

    `ht_missing` says that it may have had a target height, and `doubt` what else is lost with it.
    """
    reading, protocol, hi_or_prism = Reading(), form.partition(" ")[0], False
    if protocol == "topcon":
        from tribrach.instruments import topcon

        reading.hz = topcon.direction_in(line)
    elif protocol == "m5":
        if b" S " in line and b"|Hz" not in line:
            reading.kind = STATION
        is_point = b"|PI" in line or b"|KD" in line or b"|Hz" in line
        reading.ht_missing = b"|th" in line or b"|TI" in line or not is_point
        hi_or_prism = b"|ih" in line or b"|PC" in line
    elif protocol == "geodimeter":
        line = b"\n" + line.replace(b"\0", b"")
        if b"\n2=" in line:
            reading.kind = STATION
        no_shot = b"." in line and b"\n7=" not in line and b"\n8=" not in line
        reading.ht_missing = no_shot or b"\n6=" in line
        hi_or_prism = no_shot and (b"\n3=" in line or b"\n20=" in line)
    if hi_or_prism:
        reading.doubt = "A damaged line had an HI or a prism constant."
    return reading
