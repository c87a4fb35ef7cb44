"""Journalled lines that are not GSI: GeoCOM replies, and NMEA sentences alone or averaged."""

from tribrach.instruments.reading import SHOT
from tribrach.survey.checks import WARN, notice

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.instruments.reading import Reading


def read(line: bytes, foot: str) -> "Reading":
    """The instrument's own misgivings go to `doubts`, as checks.

    A rangefinder's bearing goes to `compass`, where nothing can take it for a circle reading.
    """
    reading: "Any"
    if line[:1] == b"%":
        from tribrach.instruments import geocom

        reading, doubt = geocom.parse(line), geocom.warning(line)
    elif b"\n" in line:
        from tribrach.survey.gnss_average import average

        return average(line.split(b"\r\n"))
    else:
        from tribrach.instruments import nmea

        reading, doubt = nmea.parse(line, foot), None
        if reading.kind == SHOT:
            reading.compass, reading.hz = reading.hz, None
            doubt = "the rangefinder's target was weak" if reading.weak else None
    if doubt:
        reading.doubts = [notice(WARN, "Doubtful reading", doubt + ".")]
    return reading
