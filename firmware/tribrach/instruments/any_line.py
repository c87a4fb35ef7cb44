"""Reads a journalled line of any protocol. Only GSI's reader is always in RAM."""

from tribrach.instruments import gsi
from tribrach.instruments.reading import Reading

LEICA = ("push", "online", "geocom")  # the protocols whose lines speak for themselves


def form_of(line: bytes, protocol: str, units: str) -> str:
    """What must be journalled with a line that comes now, so that it can be read again."""
    if protocol in LEICA:
        return ""
    from tribrach.instruments import makes

    return makes.form_of(line, protocol, units)


def read(line: bytes, foot: str, dialect: str, form: str = "") -> Reading:
    """Raises SurveyError for a damaged line."""
    if form:
        from tribrach.instruments import makes

        return makes.read(line, form, foot)
    if line[:1] == b"%":
        from tribrach.instruments import geocom

        reading = geocom.parse(line)
        reading.doubt = geocom.warning(line)
        return reading
    if line[:1] == b"$":
        from tribrach.instruments import nmea_stored

        return nmea_stored.read(line, foot)
    return gsi.parse(line, foot, dialect)
