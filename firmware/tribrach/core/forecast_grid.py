"""The errors to expect of a stake-out grid intersected from a base (Ódor).

The base runs east from (0, 0), and each point has its own two angles. A point on the base is
measured with it, and lined in from its nearer end.
"""

from math import sqrt

from tribrach.core import SurveyError
from tribrach.core.geometry import RADIAN


def _shifts(base: int, point: tuple[int, int]) -> list[tuple[float, float]]:
    """How (east, north) moves for one unit of error in each angle. Ódor (5), (6), (8) and (9)."""
    if base <= 0:
        raise SurveyError("the base has no length")
    x, far, y = float(point[0]), float(point[0] - base), float(point[1])
    if not y:
        if not far <= 0.0 <= x:
            raise SurveyError("a point in line with the base cannot be intersected")
        return [(0.0, min(x, -far) * RADIAN)]
    # An error at one end slides the point along the ray from the other end.
    alpha = (x * x + y * y) / y / base * RADIAN
    beta = (far * far + y * y) / y / base * RADIAN
    return [(far * alpha, y * alpha), (x * beta, y * beta)]


def point_errors(
    base: int, point: tuple[int, int], sigma_base: int, sigma_angle: int
) -> tuple[int, int]:
    """Standard errors (east, north) of a point. Ódor (11) and (12)."""
    shifts = _shifts(base, point)
    errors = []
    for axis in (0, 1):
        # A part of the base has its share of the variance; elsewhere the base sets the scale.
        share = (point[axis] / base) ** (2 if point[1] else 1)
        angles = sum([shift[axis] ** 2 for shift in shifts])
        errors.append(round(sqrt(share * sigma_base**2 + angles * sigma_angle**2)))
    return errors[0], errors[1]


def side_weights(base: int, p: tuple[int, int], q: tuple[int, int]) -> tuple[float, float]:
    """The factors of sigma_base² and of sigma_angle² in the variance of the distance p to q."""
    east, north = float(q[0] - p[0]), float(q[1] - p[1])
    square = east * east + north * north
    if not square:
        raise SurveyError("both points are at the same place")
    angles = sum([(x * east + y * north) ** 2 for x, y in _shifts(base, p) + _shifts(base, q)])
    part = abs((0 if p[1] else p[0]) - (0 if q[1] else q[0])) / base
    return square / base / base + part * (1.0 - part) * east * east / square, angles / square


def side_error(
    weights: tuple[float, float], sigma_base: int, sigma_angle: int, sigma_centring: int
) -> int:
    """Standard error of the distance with these side_weights. Ódor (21) and (24)."""
    variance = weights[0] * sigma_base**2 + weights[1] * sigma_angle**2
    return round(sqrt(variance + 2 * sigma_centring**2))
