"""Quadrant bearings such as N45°30'00"E, and chainages such as 10+00."""

from tribrach.core import FULL, HALF, SurveyError
from tribrach.core.units import format_angle, format_length

QUADRANTS = "NE", "SE", "SW", "NW"
_PLACES = {"10+00": 2, "1+000": 3}  # between the plus and the point


def to_quadrant(bearing: int) -> tuple[str, int]:
    """One of QUADRANTS, and the angle from its north or south towards its east or west."""
    bearing %= FULL
    angle = min(bearing % HALF, -bearing % HALF)
    return "NS"[HALF // 2 < bearing < 3 * HALF // 2] + "EW"[bearing > HALF], angle


def from_quadrant(quadrant: str, angle: int) -> int:
    if not 0 <= angle <= HALF // 2:
        raise SurveyError("In a quadrant it is from 0 to a right angle.")
    bearing = HALF - angle if quadrant[0] == "S" else angle
    return -bearing % FULL if quadrant[1] == "W" else bearing


def format_bearing(bearing: int, unit: str, style: str) -> str:
    if style != "quadrant":
        return format_angle(bearing, unit)
    quadrant, angle = to_quadrant(bearing)
    return quadrant[0] + format_angle(angle, unit) + quadrant[1]


def format_chainage(chainage: int, unit: str, style: str) -> str:
    text, places = format_length(chainage, unit), _PLACES.get(style)
    if not places:
        return text
    whole, _, fraction = text.lstrip("-").partition(".")
    stations, rest = divmod(int(whole), 10**places)
    return "%s%d+%0*d.%s" % ("-" if text[0] == "-" else "", stations, places, rest, fraction)


def without_plus(text: str, style: str) -> str:
    """A chainage as a plain number. 10+5 is refused: it may have been meant as 10+05 or 10+50."""
    stations, plus, rest = text.partition("+")
    if plus and ("." in stations or len(rest.partition(".")[0]) != _PLACES[style]):
        raise SurveyError("Type it as %s, with %d digits after the +." % (style, _PLACES[style]))
    return stations + rest
