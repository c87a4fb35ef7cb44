"""Bearings, distances and polar points.

Angles are reduced in integers before they become floats, and the large part of each result stays
an integer, which keeps a 1 km sight within 0.3 mm with 32-bit floats.
"""

from math import atan2, cos, pi, sin, sqrt

from tribrach.core import FULL, HALF, QUARTER, SurveyError, divide

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

RADIAN = pi / HALF  # radians in one angle unit
_EIGHTH = QUARTER // 2


def signed(angle: int) -> int:
    """The same direction within -200 to +200 gon."""
    return (angle + HALF) % FULL - HALF


def mean_angle(angles: list[int]) -> int:
    """Mean of directions that may lie either side of 0/400 gon."""
    first = angles[0]
    return (first + divide(sum([signed(a - first) for a in angles]), len(angles))) % FULL


def _turn(east: float, north: float, quarters: int) -> "tuple[Any, Any]":
    if quarters & 1:
        east, north = north, -east
    return (-east, -north) if quarters & 2 else (east, north)


def sincos(angle: int) -> tuple[float, float]:
    quarters = (angle + _EIGHTH) // QUARTER
    rest = (angle - quarters * QUARTER) * RADIAN
    return _turn(sin(rest), cos(rest), quarters)


def components(bearing: int, distance: int) -> tuple[int, int]:
    """(distance * sin, distance * cos): the east and north parts of a line."""
    quarters = (bearing + _EIGHTH) // QUARTER
    rest = (bearing - quarters * QUARTER) * RADIAN
    half = sin(rest * 0.5)
    along = distance - round(distance * half * half * 2.0)
    return _turn(round(distance * sin(rest)), along, quarters)


def direction(east: int, north: int) -> int:
    """Bearing of a coordinate difference."""
    if not (east or north):
        raise SurveyError("both points are at the same place")
    base = 0
    if abs(east) > abs(north):
        east, north, base = -north, east, QUARTER
    if north < 0:
        east, north, base = -east, -north, base + HALF
    if 2 * east > north:
        east, north, base = east - north, east + north, base + _EIGHTH
    elif -2 * east > north:
        east, north, base = east + north, north - east, base - _EIGHTH
    return (base + round(atan2(east, north) / RADIAN)) % FULL


def length(east: int, north: int) -> int:
    """Length of a coordinate difference, exact to the unit."""
    square = east * east + north * north
    root = round(sqrt(square))
    return root + divide(square - root * root, 2 * root) if root > 0xFFFFF else root


def inverse(start: tuple[int, int], end: tuple[int, int]) -> tuple[int, int]:
    """(bearing, distance) from start to end."""
    east, north = end[0] - start[0], end[1] - start[1]
    return direction(east, north), length(east, north)


def polar(station: tuple[int, int], bearing: int, distance: int) -> tuple[int, int]:
    east, north = components(bearing, distance)
    return station[0] + east, station[1] + north


def resolve(
    origin: tuple[int, int], axis: tuple[int, int], point: tuple[int, int]
) -> tuple[int, int]:
    """How far a point lies along the axis and to its right, each times the axis's length."""
    east, north = point[0] - origin[0], point[1] - origin[1]
    return east * axis[0] + north * axis[1], east * axis[1] - north * axis[0]
