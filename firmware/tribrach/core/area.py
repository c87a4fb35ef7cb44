"""Area and perimeter of a parcel, on the grid."""

from tribrach.core import SurveyError, divide
from tribrach.core.geometry import length

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.cogo import Position


def _side(a: "Position", b: "Position", point: "Position") -> int:
    return (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])


def _touch(a: "Position", b: "Position", c: "Position", d: "Position") -> bool:
    for i in (0, 1):
        if max(a[i], b[i]) < min(c[i], d[i]) or max(c[i], d[i]) < min(a[i], b[i]):
            return False
    return _side(a, b, c) * _side(a, b, d) <= 0 and _side(c, d, a) * _side(c, d, b) <= 0


def area_perimeter(corners: "list[Position]") -> tuple[int, int]:
    """(area in squared length units, perimeter) by Gauss's formula, going round either way.

    The first corner may be repeated at the end. Sides that cross or touch are refused, and named
    by the corners they start from, counted from 1.
    """
    sides = []
    for i, corner in enumerate(corners):
        following = corners[(i + 1) % len(corners)]
        if corner != following:
            # Differences stay small integers, which the device compares without allocating.
            a, b = [(p[0] - corners[0][0], p[1] - corners[0][1]) for p in (corner, following)]
            sides.append((i + 1, a, b))
    if len(sides) < 3:
        raise SurveyError("an area needs three corners")
    double = perimeter = 0
    for i, (name, a, b) in enumerate(sides):
        for other, c, d in sides[i + 2 : None if i else -1]:
            if _touch(a, b, c, d):
                raise SurveyError("sides %d and %d cross" % (name, other))
        double += a[0] * b[1] - a[1] * b[0]
        perimeter += length(b[0] - a[0], b[1] - a[1])
    if not double:
        raise SurveyError("the corners are in one line")
    return divide(abs(double), 2), perimeter
