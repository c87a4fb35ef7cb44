"""Transverse Mercator: Krüger's series to the fourth order (Karney 2011), in integers.

Latitude and longitude are integers of 1e-8 arc minute, north and east positive. There is no datum
shift: the grid is on whatever datum the receiver's positions are.
"""

from tribrach.core import M, SurveyError
from tribrach.core.fixed import BITS, ONE, PI, atan2, sincos

DEGREE = 6_000_000_000
UNIT_SCALE = 1_000_000_000_000

# Semi-major axis, and inverse flattening times 1e9.
WGS84 = (637_813_700_000, 298_257_223_563)
GRS80 = (637_813_700_000, 298_257_222_101)

# One row for each of sin 2x to sin 8x: numerator and denominator of the factors of n**row to n**4.
_CONFORMAL = (
    (-2, 1, 2, 3, 4, 3, -82, 45),
    (5, 3, -16, 15, -13, 9),
    (-26, 15, 34, 21),
    (1237, 630),
)
_KRUEGER = (
    (1, 2, -2, 3, 5, 16, 41, 180),
    (13, 48, -3, 5, 557, 1440),
    (61, 240, -103, 140),
    (49561, 161280),
)

_HALF_TURN = 180 * DEGREE
_STEP = 25
_REACH = 1 << _STEP  # 620 m of latitude, over which a quadratic is good to 0.02 mm
_FINE = 8  # bits kept below the unit of length


def _factors(table: tuple[tuple[int, ...], ...], n: int) -> list[int]:
    """The series' coefficients, last first."""
    factors = []
    for order in (3, 2, 1, 0):
        row, total = table[order], 0
        for i in range(0, len(row), 2):
            power = order + i // 2
            total += (n ** (power + 1) >> BITS * power) * row[i] // row[i + 1]
        factors.append(total)
    return factors


def _series(factors: list[int], sin: int, cos: int, sinh: int, cosh: int) -> tuple[int, int]:
    """Clenshaw's sum of factor * sin 2jz for z = x + iy, from the functions of 2x and 2y."""
    real, imag = cos * cosh >> BITS - 1, -sin * sinh >> BITS - 1
    a = b = last_a = last_b = 0
    for factor in factors:
        next_a = (real * a - imag * b >> BITS) - last_a + factor
        a, b, last_a, last_b = next_a, (real * b + imag * a >> BITS) - last_b, a, b
    real, imag = sin * cosh >> BITS, cos * sinh >> BITS
    return real * a - imag * b >> BITS, real * b + imag * a >> BITS


class Mercator:
    """A grid. scale is that on the central meridian, times UNIT_SCALE.

    The series takes several milliseconds on a Pico, so positions near the last one that it gave
    come from a quadratic fitted around that one. The two agree within 0.05 mm.
    """

    def __init__(
        self,
        meridian: int,
        origin_latitude: int = 0,
        scale: int = UNIT_SCALE,
        false_east: int = 0,
        false_north: int = 0,
        ellipsoid: tuple[int, int] = WGS84,
    ) -> None:
        axis, flattening = ellipsoid
        if abs(origin_latitude) > 90 * DEGREE or abs(meridian) > 2 * _HALF_TURN:
            raise SurveyError("the grid's origin is not on the earth")
        if abs(scale - UNIT_SCALE) > UNIT_SCALE // 10:
            raise SurveyError("the grid's scale is not near 1")
        if axis <= 0 or flattening < 200_000_000_000:
            raise SurveyError("the ellipsoid is not the earth's")
        n = ONE * 1_000_000_000 // (2 * flattening - 1_000_000_000)
        n2 = n * n >> BITS
        rectifying = ONE + n2 // 4 + (n2 * n2 >> BITS) // 64
        self._radius = (axis * scale * rectifying << _FINE) // ((ONE + n) * UNIT_SCALE)
        self._conformal, self._krueger = _factors(_CONFORMAL, n), _factors(_KRUEGER, n)
        self._meridian = meridian
        half = 1 << _FINE - 1  # so that the last shift rounds
        self._east, self._north = (false_east << _FINE) + half, 0
        self._north = (false_north << _FINE) + half - self._exact(origin_latitude, meridian)[1]
        self._anchor = (_HALF_TURN, 0)  # near no position
        self._centre = (0, 0)
        self._fit: list[tuple[int, ...]] = []

    def prepare(self) -> None:
        """Fit the quadratic now, which the next position near the last would have to wait for."""
        if not self._fit and self._anchor[0] != _HALF_TURN:
            self._fit = self._expand()

    def project(self, latitude: int, longitude: int) -> tuple[int, int]:
        """(east, north) on the grid."""
        anchor = self._anchor
        y, x = latitude - anchor[0], longitude - anchor[1]
        if abs(y) > _REACH or abs(x) > _REACH:
            if abs(latitude) > 89 * DEGREE or abs(self._offset(longitude)) > 30 * DEGREE:
                raise SurveyError("the position is far outside the grid's zone")
            east, north = self._centre = self._exact(latitude, longitude)
            self._anchor, self._fit = (latitude, longitude), []
            return east >> _FINE, north >> _FINE
        self.prepare()
        east, north = [
            c + (y * (cy + (cyy * y + cxy * x >> _STEP)) + x * (cx + (cxx * x >> _STEP)) >> _STEP)
            >> _FINE
            for c, cy, cx, cyy, cxx, cxy in self._fit
        ]
        return east, north

    def _expand(self) -> list[tuple[int, ...]]:
        latitude, longitude = self._anchor
        around = [
            self._exact(latitude + y * _REACH, longitude + x * _REACH)
            for y, x in ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1))
        ]
        return [
            (c, n - s >> 1, e - w >> 1, (n + s >> 1) - c, (e + w >> 1) - c, ne - n - e + c)
            for c, n, s, e, w, ne in zip(self._centre, *around)
        ]

    def _offset(self, longitude: int) -> int:
        return (longitude - self._meridian + _HALF_TURN) % (2 * _HALF_TURN) - _HALF_TURN

    def _exact(self, latitude: int, longitude: int) -> tuple[int, int]:
        latitude = latitude * PI // _HALF_TURN
        sin, cos = sincos(2 * latitude)
        y, cos = sincos(latitude + _series(self._conformal, sin, cos, 0, ONE)[0])
        out, x = sincos(self._offset(longitude) * PI // _HALF_TURN)
        out, x = out * cos >> BITS, x * cos >> BITS
        # The sphere's own projection is xi = atan2(y, x), eta = atanh(out).
        square = out * out >> BITS
        eta, term, k = 0, abs(out), 1
        while term:
            eta += term // k
            term = term * square >> BITS
            k += 2
        rest = ONE - square
        north, east = _series(
            self._krueger,
            2 * x * y // rest,
            (x * x - y * y) // rest,
            (out << BITS + 1) // rest,
            (ONE + square << BITS) // rest,
        )
        east += -eta if out < 0 else eta
        north += atan2(y, x)
        radius = self._radius
        return self._east + (east * radius >> BITS), self._north + (north * radius >> BITS)


def from_epsg(code: int, prefix: bool = False) -> Mercator:
    """UTM on WGS 84 (326xx north, 327xx south) or ETRS89 (258xx).

    With prefix, eastings begin with the zone's number, as in 32,392,674.
    """
    family, zone = divmod(code, 100)
    if not (family in (326, 327) and 1 <= zone <= 60 or family == 258 and 28 <= zone <= 38):
        raise SurveyError("EPSG %d is not a UTM zone" % code)
    return Mercator(
        (6 * zone - 183) * DEGREE,
        0,
        999_600_000_000,
        (500_000 + (zone * 1_000_000 if prefix else 0)) * M,
        10_000_000 * M if family == 327 else 0,
        GRS80 if family == 258 else WGS84,
    )


def utm_epsg(latitude: int, longitude: int) -> int:
    """The WGS 84 UTM zone of a position, without the exceptions for Norway."""
    return (32701 if latitude < 0 else 32601) + (longitude + _HALF_TURN) // (6 * DEGREE) % 60
