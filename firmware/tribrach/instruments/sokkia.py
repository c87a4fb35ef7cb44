"""Reads Sokkia's standard line: slope distance, zenith angle, Hz, and perhaps a checksum."""

from tribrach.core import SurveyError
from tribrach.instruments.reading import Reading
from tribrach.instruments.values import angle, length, pointed, shot


def parse(line: bytes, angles: str, lengths: str, foot: str = "ft") -> Reading:
    """The line names no units. A distance counts thousandths; an angle has four places."""
    fields = line.split()
    if len(fields) == 4 and fields.pop().upper() != b"%02X" % (sum(line.rstrip()[:-2]) & 0xFF):
        raise SurveyError("the checksum is wrong")
    if len(fields) != 3:
        raise SurveyError("the line does not have three values")
    for at in (1, 2, 0):
        field = fields[at]
        if field[:1] == b"E" and field[1:].isdigit():
            cause = "no angle: check the level" if at else "no distance: check the prism"
            raise SurveyError("%s (%s)" % (cause, field.decode()))
        if len(field) != 7 or not field.isdigit():
            raise SurveyError("'%s' is not seven digits" % field[:12].decode())
    if angles == "deg":
        raise SurveyError("its degrees are not decimal: set Line units to dms")
    zenith, hz = [angle(pointed(field, 3), angles) for field in fields[1:]]
    return shot(hz, zenith, length(pointed(fields[0], 4), lengths, foot))
