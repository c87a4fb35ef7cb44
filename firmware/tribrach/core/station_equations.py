"""The observation equations of a free station, and their iteration.

They are solved by Gram-Schmidt: normal equations would square the condition number, which 32-bit
floats cannot afford near the danger circle. Misclosures are formed in integers.
"""

from math import atan2, sqrt

from tribrach.core import FULL, HALF, MM, SurveyError
from tribrach.core.fixed import PI, sincos
from tribrach.core.geometry import RADIAN, direction, length, signed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Sight = tuple[int, int, int | None, int | None]  # e, n, hz, distance
    Sights = Sequence[Sight]
    Accuracy = tuple[int, int, float, int]  # sigma_hz, sigma_distance, ppm, centring

WEAK = "the sights do not fix the station: danger circle, or points in line"
CONFLICT = "the sights contradict each other: check the point ids"


class Conflict(SurveyError):
    """No position fits the sights."""


def sigmas(accuracy: "Accuracy", distance: int) -> tuple[float, float]:
    """Standard deviations of a direction and of a distance over a sight of this length."""
    hz, fixed, ppm, centring = accuracy
    along = fixed + ppm * 1e-6 * distance
    if not centring:
        return hz, along
    across = centring / (distance * RADIAN)
    return sqrt(hz * hz + across * across), sqrt(along * along + centring * centring)


def bearing_rest(east: int, north: int, bearing: int) -> float:
    """True bearing of a difference less the given one, which is close, in angle units.

    32-bit floats leave 0.003 mgon in a bearing, which is millimetres near the danger circle.
    """
    sine, cosine = sincos(bearing * PI // HALF)
    return (east * cosine - north * sine) / (east * sine + north * cosine) / RADIAN


class Equations:
    """The sights linearised at (e, n), and solved.

    Each row is [east, north, misclosure, sigma, sight index, is a direction], divided by its
    sigma. Once solved, east and north are orthogonal columns of squared length ee and nn, and the
    misclosure is what the step leaves: observed less adjusted. chi_square is the sum of their
    squares, and misfit the same before the step.
    """

    def __init__(
        self, sights: "Sights", e: int, n: int, accuracy: "Accuracy", fine: bool = False
    ) -> None:
        self.e, self.n = e, n
        rows: list[list[float]] = []
        self.rows = rows
        self.shortest = 1 << 60
        self.turned = 0.0  # the largest misclosure of an angle
        zero = None
        weight = mean_e = mean_n = mean_w = 0.0
        for index, (east, north, hz, measured) in enumerate(sights):
            if hz is None and measured is None:
                continue
            east, north = east - e, north - n
            distance = length(east, north)
            if not distance:
                raise SurveyError("the station is on a control point")
            self.shortest = min(self.shortest, distance)
            sigma_hz, sigma = sigmas(accuracy, distance)
            sine, cosine = east / distance, north / distance
            if measured is not None:
                rows.append(
                    [-sine / sigma, -cosine / sigma, (measured - distance) / sigma, sigma, index, 0]
                )
            if hz is not None:
                bearing = direction(east, north)
                if zero is None:
                    zero = bearing - hz
                w: float = signed(hz + zero - bearing)
                self.turned = max(self.turned, abs(w))
                if fine:
                    w -= bearing_rest(east, north, bearing)
                arc, p = distance * RADIAN, 1.0 / (sigma_hz * sigma_hz)
                a, b = -cosine / arc, sine / arc
                rows.append([a, b, w, sigma_hz, index, 1])
                weight += p
                mean_e += p * a
                mean_n += p * b
                mean_w += p * w
        if weight:
            mean_e, mean_n, mean_w = mean_e / weight, mean_n / weight, mean_w / weight
        self.weight, self.mean = weight, (mean_e, mean_n)  # of the directions
        self.redundancy = len(rows) - (3 if weight else 2)

        ee, en, ew = 1e-30, 0.0, 0.0
        for row in rows:
            a, b, w, sigma, _, angular = row
            if angular:
                row[0] = a = (a - mean_e) / sigma
                row[1] = b = (b - mean_n) / sigma
                row[2] = w = (w - mean_w) / sigma
            ee += a * a
            en += a * b
            ew += a * w
        en, ew = en / ee, ew / ee
        nn, nw = 1e-30, 0.0
        for row in rows:
            row[1] = b = row[1] - en * row[0]
            row[2] = w = row[2] - ew * row[0]
            nn += b * b
            nw += b * w
        nw /= nn
        squares = 0.0
        for row in rows:
            row[2] = w = row[2] - nw * row[1]
            squares += w * w
        self.ee, self.slope, self.nn, self.chi_square = ee, en, nn, squares
        self.misfit = squares + ew * ee * ew + nw * nn * nw
        self.step = de, dn = ew - en * nw, nw
        self.sigma_point = sqrt(1.0 / ee + (1.0 + en * en) / nn)
        self._orientation = zero, mean_e * de + mean_n * dn - mean_w

    def orientation(self) -> int | None:
        zero, rest = self._orientation
        return None if zero is None else (zero + round(rest)) % FULL

    def position(self) -> tuple[int, int]:
        return self.e + round(self.step[0]), self.n + round(self.step[1])

    def is_weak(self) -> bool:
        """Whether the error is so large a part of a sight that it means nothing any more."""
        return not self.sigma_point * 10.0 < self.shortest

    def ellipse(self) -> tuple[int, int, int]:
        """(major, minor, bearing of the major axis) of the standard error ellipse."""
        qnn = 1.0 / self.nn
        qen = -self.slope * qnn
        qee = 1.0 / self.ee - self.slope * qen
        trace = qee + qnn
        x, y = (qnn - qee) / trace, 2.0 * qen / trace
        major = sqrt(trace * (1.0 + sqrt(x * x + y * y)) * 0.5)
        minor = sqrt(qnn) / sqrt(self.ee) / major
        return round(major), round(minor), round(atan2(y, x) * 0.5 / RADIAN) % HALF


def iterate(sights: "Sights", e: int, n: int, accuracy: "Accuracy") -> Equations:
    """Gauss-Newton from (e, n) until the step is lost in the rounding of the misclosures."""
    fine = False
    for _ in range(25):
        found = Equations(sights, e, n, accuracy, fine)
        de, dn = found.step
        size = abs(de) + abs(dn)
        # Sights that contradict each other can draw the position onto one of their targets.
        if found.shortest < MM or not found.sigma_point < 1e12:
            break
        noise = found.sigma_point * 8.0 / accuracy[0] if found.weight else 0.0
        if size < 3.0 + noise + found.sigma_point / (accuracy[1] + 1):
            if found.is_weak():
                break
            if fine or noise < 10.0:
                return found
            fine = True
        damping = min(1.0, 0.7 * found.shortest / (size + 1.0))
        e, n = e + round(de * damping), n + round(dn * damping)
    raise SurveyError(WEAK) if found.chi_square < 100.0 else Conflict(CONFLICT)
