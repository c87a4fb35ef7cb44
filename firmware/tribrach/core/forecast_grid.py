"""The errors to expect of a stake-out grid intersected from a base (Ódor).

Positions are in the grid's own system. A base is (start, end); the ends' places are held, apart
from the base's length. Each point has its own two angles. Errors are returned in parts, so that a
caller can weigh base against angles.
"""

from math import sqrt

from tribrach.core import SurveyError
from tribrach.core.geometry import RADIAN

TYPE_CHECKING = False
if TYPE_CHECKING:
    Vector = tuple[float, float]


def influences(base: int, point: tuple[int, int]) -> "tuple[Vector, Vector, Vector]":
    """How (east, north) moves for one unit of error in the base, in alpha and in beta.

    The base runs east from (0, 0). Ódor (4) to (9). A point on the base's line is set off by
    distance, so only the ends, which are marks of the base, have an answer there.
    """
    if base <= 0:
        raise SurveyError("the base has no length")
    east, north = point
    scale = east / base, north / base
    if not north:
        if east not in (0, base):
            raise SurveyError("a point in line with the base cannot be intersected")
        return scale, (0.0, 0.0), (0.0, 0.0)
    x, far, y = float(east), float(east - base), float(north)
    # An error at one end slides the point along the ray from the other end.
    alpha = (x * x + y * y) / y / base * RADIAN
    beta = (far * far + y * y) / y / base * RADIAN
    return scale, (far * alpha, y * alpha), (x * beta, y * beta)


def point_errors(
    base: int, point: tuple[int, int], sigma_base: int, sigma_angle: int
) -> tuple[int, int]:
    """Standard errors (east, north) of an intersected point. Ódor (11) and (12)."""
    scale, alpha, beta = influences(base, point)
    east, north = [
        sqrt((scale[i] * sigma_base) ** 2 + (alpha[i] ** 2 + beta[i] ** 2) * sigma_angle**2)
        for i in (0, 1)
    ]
    return round(east), round(north)


def side_error(
    base: int,
    p: tuple[int, int],
    q: tuple[int, int],
    sigma_base: int,
    sigma_angle: int,
    sigma_centring: int,
) -> int:
    """Standard error of the distance between two intersected points. Ódor (21) and (24)."""
    east, north = float(q[0] - p[0]), float(q[1] - p[1])
    square = east * east + north * north
    if not square:
        raise SurveyError("both points are at the same place")
    angles = 0.0
    for shift in influences(base, p)[1:] + influences(base, q)[1:]:
        angles += (shift[0] * east + shift[1] * north) ** 2 / square
    scale = sigma_base / base
    return round(sqrt(square * scale * scale + angles * sigma_angle**2 + 2 * sigma_centring**2))
