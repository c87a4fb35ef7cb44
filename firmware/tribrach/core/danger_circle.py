"""How strong a station's geometry is: the danger circle (Smetana), and which sight to add."""

from math import sqrt

from tribrach.core import FULL, M, SurveyError
from tribrach.core.geometry import RADIAN, direction, length
from tribrach.core.station_equations import Equations, sigmas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import TypeVar

    from tribrach.core.station_equations import Accuracy, Sights

    Key = TypeVar("Key")

NEAR = 0.1  # a Collins ratio below this makes the point error about seven times that of a sight


class Resection:
    """Three targets as seen from a station; of more than three, the strongest three.

    targets holds their indices from left to right. collins is the distance from the Collins point
    to the middle target and ratio its share of the middle sight; both are None when the station
    is in line with the outer two, which puts that point at infinity. is_near asks for a warning.
    """

    def __init__(self, station: tuple[int, int], targets: "Sequence[tuple[int, int]]") -> None:
        if len(targets) < 3:
            raise SurveyError("a resection needs three points")
        rays = [(e - station[0], n - station[1]) for e, n in targets]
        bearings = sorted([(direction(*ray), i) for i, ray in enumerate(rays)])
        # Smetana's reciprocal figure, in which the danger circle is a straight line.
        images = [(e / (e * e + n * n), n / (e * e + n * n)) for e, n in rays]
        self._strength = -1.0
        for k in range(len(rays)):
            for j in range(k):
                for i in range(j):
                    trio = [bearings[i], bearings[j], bearings[k]]
                    gaps = [(trio[t][0] - trio[t - 1][0]) % FULL for t in range(3)]
                    left = gaps.index(max(gaps))
                    a, m, b = [trio[(left + t) % 3][1] for t in range(3)]
                    p, q = images[a][0] - images[m][0], images[a][1] - images[m][1]
                    r, s = images[b][0] - images[m][0], images[b][1] - images[m][1]
                    strength = abs(p * s - q * r) / sqrt(p * p + q * q + r * r + s * s + 1e-36)
                    if strength > self._strength:
                        self._strength, self.targets = strength, (a, m, b)
        (ae, an), (me, mn), (be, bn) = [rays[i] for i in self.targets]
        whole = (ae * bn - an * be) * (me * me + mn * mn)
        part = (me * bn - mn * be) * (ae * ae + an * an) + (ae * mn - an * me) * (be * be + bn * bn)
        self.collins: int | None = None
        self.ratio: float | None = None
        if whole:
            self.collins = abs(whole - part) * length(me, mn) // abs(whole)
            self.ratio = self.collins / length(me, mn)
        self.is_near = self.ratio is not None and self.ratio < NEAR

    def point_error(self, sigma_angle: int) -> int | None:
        """Smetana's (12), for two independent angles; None on the circle itself."""
        error = sigma_angle * RADIAN
        return round(error / self._strength) if error < self._strength * 1000 * M else None

    def angle_needed(self, point_error: int) -> int:
        """The standard deviation of an angle that gives this point error."""
        return int(point_error * self._strength / RADIAN)


def predict(station: tuple[int, int], sights: "Sights", accuracy: "Accuracy") -> int | None:
    """The point error that planned sights would give; None if they do not fix the station.

    accuracy is (sigma_hz, sigma_distance, ppm, centring). Of a sight's hz and distance, all that
    counts is whether they are None.
    """
    found = Equations(sights, station[0], station[1], accuracy)
    return None if found.redundancy < 0 or found.is_weak() else round(found.sigma_point)


def best_addition(
    station: tuple[int, int],
    sights: "Sights",
    candidates: "Iterable[tuple[Key, int, int]]",
    accuracy: "Accuracy",
    with_distance: bool = True,
    reach: int = 5000 * M,
) -> "tuple[Key, int] | None":
    """(key, point error with it) of the candidate (key, e, n) that helps most, or None.

    Points already sighted, nearer than a metre or beyond reach are passed over.
    """
    found = Equations(sights, station[0], station[1], accuracy)
    root, weight = sqrt(found.ee), found.weight
    base = [(root, root * found.slope), (0.0, sqrt(found.nn))]
    taken = [s[:2] for s in sights if s[2] is not None or s[3] is not None]
    best = None
    for key, e, n in candidates:
        east, north = e - station[0], n - station[1]
        if abs(east) > reach or abs(north) > reach or (e, n) in taken:
            continue
        distance = length(east, north)
        if not M <= distance <= reach:
            continue
        sigma_hz, sigma = sigmas(accuracy, distance)
        sine, cosine, arc = east / distance, north / distance, distance * RADIAN
        # The first direction only orients; a later one counts by how it differs from the mean.
        k = sqrt(weight / (weight * sigma_hz * sigma_hz + 1.0))
        rows = base + [(k * (-cosine / arc - found.mean[0]), k * (sine / arc - found.mean[1]))]
        if with_distance:
            rows.append((sine / sigma, cosine / sigma))
        trace = determinant = 0.0
        for i, (a, b) in enumerate(rows):
            trace += a * a + b * b
            for c, d in rows[:i]:
                determinant += (a * d - b * c) ** 2
        if determinant:
            error = sqrt(trace) / sqrt(determinant)
            if error * 10.0 < min(distance, found.shortest) and (not best or error < best[1]):
                best = key, error
    return (best[0], round(best[1])) if best else None
