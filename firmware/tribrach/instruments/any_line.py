"""Reads a journalled line of any protocol. Only GSI's reader is always in RAM."""

from tribrach.instruments import gsi
from tribrach.instruments.reading import Reading


def read(line: bytes, foot: str, dialect: str) -> Reading:
    """Raises SurveyError for a damaged line."""
    if line[:1] == b"%":
        from tribrach.instruments import geocom

        reading = geocom.parse(line)
        reading.doubt = geocom.warning(line)
        return reading
    if line[:1] == b"$":
        from tribrach.instruments import nmea_stored

        return nmea_stored.read(line, foot)
    return gsi.parse(line, foot, dialect)
