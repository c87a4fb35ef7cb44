"""Four-parameter similarity transformation between two grids (Joeckel), all in integers."""

from math import sqrt

from tribrach.core import SurveyError, divide
from tribrach.core.geometry import direction, length

_BITS = 44  # fraction bits of the parameters: 0.003 mm of rounding at 100,000 km
_ONE = 1 << _BITS


class Helmert:
    """rotation is target bearing less source bearing; scale is the scale less one, in parts per
    billion; residuals are (vE, vN), target less transformed; sigma is that of one coordinate,
    None with two points.
    """

    def __init__(self, a: int, b: int, east: int, north: int) -> None:
        self._parameters = a, b, east, north
        self.rotation = direction(b, a)
        self.scale = divide((length(a, b) - _ONE) * 1_000_000_000, _ONE)
        self.residuals: list[tuple[int, int]] = []
        self.sigma: int | None = None

    def forward(self, xy: tuple[int, int]) -> tuple[int, int]:
        """From the source grid to the target grid."""
        a, b, east, north = self._parameters
        e, n = xy
        half = _ONE >> 1
        return (a * e + b * n + east + half) >> _BITS, (a * n - b * e + north + half) >> _BITS

    def backward(self, xy: tuple[int, int]) -> tuple[int, int]:
        """From the target grid to the source grid."""
        a, b, east, north = self._parameters
        e, n, square = (xy[0] << _BITS) - east, (xy[1] << _BITS) - north, a * a + b * b
        return divide(a * e - b * n, square), divide(a * n + b * e, square)


def fit(source: list[tuple[int, int]], target: list[tuple[int, int]]) -> Helmert:
    """The least-squares transformation that takes each source point to its target point."""
    count = len(source)
    if count != len(target):
        raise SurveyError("each point needs coordinates in both grids")
    if count < 2:
        raise SurveyError("a transformation needs two common points")
    se = sn = te = tn = spread = a = b = 0
    for (e, n), (east, north) in zip(source, target):
        se, sn, te, tn = se + e, sn + n, te + east, tn + north
        spread += e * e + n * n
        a += e * east + n * north
        b += n * east - e * north
    spread = count * spread - se * se - sn * sn
    if not spread:
        raise SurveyError("the common points are all at the same place")
    a = divide((count * a - se * te - sn * tn) << _BITS, spread)
    b = divide((count * b - sn * te + se * tn) << _BITS, spread)
    if not _ONE >> 14 < abs(a) + abs(b) < _ONE << 14:
        raise SurveyError("the common points do not form the same figure in both grids")
    result = Helmert(
        a,
        b,
        divide((te << _BITS) - a * se - b * sn, count),
        divide((tn << _BITS) - a * sn + b * se, count),
    )
    squares = 0
    for point, (east, north) in zip(source, target):
        e, n = result.forward(point)
        result.residuals.append((east - e, north - n))
        squares += (east - e) ** 2 + (north - n) ** 2
    if count > 2:
        result.sigma = round(sqrt(squares // (2 * count - 4)))
    return result
