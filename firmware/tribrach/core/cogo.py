"""Intersections and orthogonal survey (Joeckel), in exact integers.

Every intersection comes with the angle at which its lines cut, 0 to 100 gon. An error in either
line moves the point by 1/sin of that angle, so below WEAK the user should be warned.
"""

from tribrach.core import GON, HALF, M, SurveyError, divide
from tribrach.core.fixed import PI, root, sincos
from tribrach.core.geometry import direction, length, resolve
from tribrach.core.reduction import to_ground

TYPE_CHECKING = False
if TYPE_CHECKING:
    Position = tuple[int, int]

WEAK = 20 * GON  # errors grow more than threefold
_FAR = 1_000_000 * M


def vector(a: "Position", b: "Position") -> "Position":
    """From a to b, which must differ."""
    east, north = b[0] - a[0], b[1] - a[1]
    if not (east or north):
        raise SurveyError("both points are at the same place")
    return east, north


def step(origin: "Position", axis: "Position", along: int, right: int, per: int) -> "Position":
    """The point along/per axis lengths ahead of the origin and right/per to the right."""
    return (
        origin[0] + divide(axis[0] * along + axis[1] * right, per),
        origin[1] + divide(axis[1] * along - axis[0] * right, per),
    )


def _meet(a: "Position", u: "Position", c: "Position", v: "Position") -> "tuple[Position, int]":
    dot, cross = resolve((0, 0), v, u)
    across = resolve(a, v, c)[1]
    if abs(across) * max(abs(u[0]), abs(u[1])) >= abs(cross) * _FAR:
        raise SurveyError("the lines are parallel")
    point = step(a, u, across if cross > 0 else -across, 0, abs(cross))
    return point, direction(abs(cross), abs(dot))


def line_line(a: "Position", b: "Position", c: "Position", d: "Position") -> "tuple[Position, int]":
    """(point, cut) of the lines through a, b and through c, d, extended as needed."""
    return _meet(a, vector(a, b), c, vector(c, d))


def forward(a: "Position", bearing_a: int, b: "Position", bearing_b: int) -> "tuple[Position, int]":
    """(point, cut) of the sights from two stations. They must meet ahead of both."""
    vector(a, b)
    if (bearing_a - bearing_b) % HALF == 0:
        raise SurveyError("the sights are parallel")
    u, v = sincos(bearing_a * PI // HALF), sincos(bearing_b * PI // HALF)
    point, cut = _meet(a, u, b, v)
    if resolve(a, u, point)[0] < 0 or resolve(b, v, point)[0] < 0:
        raise SurveyError("the sights meet behind a station")
    return point, cut


def _check_radius(radius: int) -> None:
    if radius <= 0:
        raise SurveyError("a radius must be more than 0")


def line_circle(
    a: "Position", b: "Position", centre: "Position", radius: int
) -> "tuple[list[Position], int]":
    """(two points in order along a to b, cut). A tangent gives the same point twice."""
    _check_radius(radius)
    axis = vector(a, b)
    square = axis[0] * axis[0] + axis[1] * axis[1]
    along, across = resolve(a, axis, centre)
    reach = radius * radius * square - across * across
    if reach < 0:
        raise SurveyError("the line misses the circle")
    half = root(reach)
    points = [step(a, axis, along + side, 0, square) for side in (-half, half)]
    return points, direction(half, abs(across))


def circle_circle(
    a: "Position", radius_a: int, b: "Position", radius_b: int
) -> "tuple[list[Position], int]":
    """(the points left and right of the line from a to b, cut)."""
    _check_radius(min(radius_a, radius_b))
    axis = vector(a, b)
    square = axis[0] * axis[0] + axis[1] * axis[1]
    a2, b2 = radius_a * radius_a, radius_b * radius_b
    along = a2 - b2 + square
    reach = 4 * square * a2 - along * along
    if reach < 0:
        apart = square > max(a2, b2)
        raise SurveyError("the circles do not meet" if apart else "one circle is inside the other")
    half = root(reach)
    points = [step(a, axis, along, side, 2 * square) for side in (-half, half)]
    return points, direction(half, abs(a2 + b2 - square))


def foot(a: "Position", b: "Position", point: "Position") -> "tuple[Position, int, int]":
    """(foot of the perpendicular on the line a to b, its chainage from a, offset to the right)."""
    axis = vector(a, b)
    square = axis[0] * axis[0] + axis[1] * axis[1]
    along, across = resolve(a, axis, point)
    size = root(square << 64)
    chainage, offset = divide(along << 32, size), divide(across << 32, size)
    return step(a, axis, along, 0, square), chainage, offset


def tape_misclosure(a: "Position", b: "Position", taped: int, excess: float = 0.0) -> int:
    """Ground length from the coordinates, less the taped length."""
    return to_ground(length(*vector(a, b)), excess) - taped


def orthogonal(
    a: "Position",
    b: "Position",
    chainage: int,
    offset: int,
    taped: int | None = None,
    tolerance: int = M // 10,
    excess: float = 0.0,
) -> "Position":
    """The point at a ground chainage from a towards b, and an offset to the right.

    Given the taped length of the line, its misclosure is spread over both in proportion, and
    refused beyond the tolerance.
    """
    axis = vector(a, b)
    if taped is None:
        size = to_ground(root(axis[0] * axis[0] + axis[1] * axis[1] << 64), excess)
        return step(a, axis, chainage << 32, offset << 32, size)
    if taped <= 0 or abs(tape_misclosure(a, b, taped, excess)) > tolerance:
        raise SurveyError("the taped length does not fit the line")
    return step(a, axis, chainage, offset, taped)
