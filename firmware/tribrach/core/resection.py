"""Start values for a free station that lacks two sights with both direction and distance.

Each distance, and each angle between two sights, puts the station on a circle
a(E² + N²) + bE + cN + d = 0, which is a line when a is 0. Every solution lies on all of them, so
the two that cut best yield every candidate.
"""

from math import sqrt

from tribrach.core import QUARTER, SurveyError, divide
from tribrach.core.fixed import root
from tribrach.core.geometry import components, length
from tribrach.core.station_equations import CONFLICT, WEAK, Conflict, Equations, iterate
from tribrach.core.station_equations import bearing_rest as bearing_rest  # public here too

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.station_equations import Accuracy, Sights

    Circle = tuple[int, int, int, int]


def _circles(sights: "Sights", e0: int, n0: int) -> "list[Circle]":
    circles = []
    seen = []
    for e, n, hz, distance in sights:
        e, n = e - e0, n - n0
        if distance is not None:
            circles.append((1, -2 * e, -2 * n, e * e + n * n - distance * distance))
        if hz is not None:
            seen.append((e, n, hz))
    for i in range(len(seen) if len(seen) > 2 else len(seen) - 1):
        (e, n, hz), (east, north, fore) = seen[i - 1], seen[i]
        if e != east or n != north:
            s, c = components(fore - hz, 1 << 28)
            circles.append(
                (
                    s,
                    c * (n - north) - s * (e + east),
                    c * (east - e) - s * (n + north),
                    s * (e * east + n * north) + c * (e * north - n * east),
                )
            )
    return circles


def _best_pairs(circles: "list[Circle]") -> list[tuple[float, int, int]]:
    """(|cosine| of the cut, index, index) for the three pairs nearest to a right angle."""
    units = []
    for a, b, c, d in circles:
        size = sqrt(max(b * b + c * c - 4 * a * d, 1))
        units.append((2 * a / size, b / size, c / size, d / size))
    best: list[tuple[float, int, int]] = []
    for i, (p, q, r, s) in enumerate(units):
        for j in range(i):
            t, u, v, w = units[j]
            best.append((abs(q * u + r * v - p * w - s * t), i, j))
        best = sorted(best)[:3]
    return best


def _cut(first: "Circle", second: "Circle") -> list[tuple[int, int]]:
    """Where two circles meet; if they only just miss, where they come closest."""
    if abs(first[0]) < abs(second[0]):
        first, second = second, first
    a, b, c, d = first
    k, p, q, r = second
    if not a:
        cross = b * q - c * p
        return [((c * r - d * q) // cross, (d * p - b * r) // cross)] if cross else []
    p, q, r = a * p - k * b, a * q - k * c, a * r - k * d  # the line through both points
    square = p * p + q * q
    if not square:
        return []
    # Its points are (-r(p, q) + t(q, -p)) / square, with a·t² + half·t + rest = 0.
    half = b * q - c * p
    rest = a * r * r - r * (b * p + c * q) + d * square
    spread = root(max(half * half - 4 * a * rest, 0))
    points = []
    for t in (spread - half, -spread - half):
        t //= 2 * a
        points.append((divide(t * q - r * p, square), divide(-t * p - r * q, square)))
    return points


def search(sights: "Sights", accuracy: "Accuracy") -> Equations:
    """The one position that fits the sights."""
    directions = len({s[:2] for s in sights if s[2] is not None})
    if max(directions - 1, 0) + len({s[:2] for s in sights if s[3] is not None}) < 2:
        raise SurveyError("too few sights: take three directions, or two points with a distance")
    e0, n0 = sights[0][:2]
    circles = _circles(sights, e0, n0)
    pairs = _best_pairs(circles)
    error = SurveyError(WEAK) if abs(pairs[0][0] - 1.0) < 1e-4 else Conflict(CONFLICT)
    for _, i, j in pairs:
        starts = []
        for e, n in _cut(circles[i], circles[j]):
            e, n = e + e0, n + n0
            if 100 < min([abs(s[0] - e) + abs(s[1] - n) for s in sights]) < 1 << 36:
                start = Equations(sights, e, n, accuracy)
                # On the wrong arc of a circle, the angle is out by 200 gon.
                if start.turned < QUARTER:
                    starts.append((start.misfit, e, n))
        starts.sort()
        found = []
        for misfit, e, n in starts:
            if misfit < 1e4 * (starts[0][0] + 100.0):
                try:
                    found.append(iterate(sights, e, n, accuracy))
                except SurveyError:
                    if misfit < 100.0:
                        raise
        if found:
            found.sort(key=lambda f: f.chi_square)
            best, other = found[0], found[-1]
            apart = length(best.e - other.e, best.n - other.n) > 10.0 + best.sigma_point * 0.2
            if apart and other.chi_square < 2.0 * best.chi_square + 16.0:
                raise SurveyError("two positions fit these sights: add a direction or a point")
            return best
    raise error
