"""Where to set up a resection or free station, and how well to measure (Smetana)."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import combinations
from math import cos, dist, hypot, inf

from tribrach.core import GON, M, SurveyError
from tribrach.core.danger_circle import predict
from tribrach.core.geometry import RADIAN

Position = tuple[int, int]

MAX_TARGETS = 50
TABLE_ANGLES = (100, 150, 200, 250, 300)  # 1 to 3 cc
TABLE_COLLINS = 10 * M
_CELLS = 90  # along the longer side of a map
_MOST_CIRCLES = 5  # targets; more would hide the map under their circles


@dataclass(frozen=True)
class SiteMap:
    easts: list[int]
    norths: list[int]
    errors: list[list[float]]  # [north][east]; infinite where the sights fix nothing

    @property
    def best(self) -> tuple[Position, int] | None:
        error, place = min(
            (error, (east, north))
            for north, row in zip(self.norths, self.errors, strict=True)
            for east, error in zip(self.easts, row, strict=True)
        )
        return None if error == inf else (place, round(error))


@dataclass(frozen=True)
class StationPlan:
    """A direction to every target and, unless sigma_distance is None, a distance."""

    targets: dict[str, Position]
    sigma_direction: int
    sigma_distance: int | None = None
    ppm: int = 0
    centring: int = 0

    def __post_init__(self) -> None:
        least = 3 if self.sigma_distance is None else 2
        if not least <= len(set(self.targets.values())) <= MAX_TARGETS:
            what = "a resection" if least == 3 else "a free station"
            raise SurveyError(f"{what} needs {least} to {MAX_TARGETS} targets at different places")

    def point_error(self, place: Position) -> float:
        """Infinite where the sights do not fix the station, or a target is within a metre."""
        if any(dist(place, target) < M for target in self.targets.values()):
            return inf
        distance = None if self.sigma_distance is None else M
        sights = [(east, north, 0, distance) for east, north in self.targets.values()]
        accuracy = (self.sigma_direction, self.sigma_distance or 1, self.ppm, self.centring)
        error = predict(place, sights, accuracy)
        return inf if error is None else error

    def direction_needed(self, place: Position, tolerance: int) -> int | None:
        """The largest error of a direction, up to 1 gon, that meets the tolerance."""
        passing = bisect_right(
            range(1, GON + 1),
            float(tolerance),
            key=lambda sigma: replace(self, sigma_direction=sigma).point_error(place),
        )
        return passing or None

    def danger_circles(self) -> list[tuple[complex, float]]:
        """(centre as east + north j, radius) for each three targets that are not in line."""
        if self.sigma_distance is not None or len(self.targets) > _MOST_CIRCLES:
            return []
        circles = []
        for first, *others in combinations([complex(*p) for p in self.targets.values()], 3):
            a, b = (other - first for other in others)
            if area := (a.conjugate() * b).imag:
                centre = 1j * (abs(b) ** 2 * a - abs(a) ** 2 * b) / (2 * area)
                circles.append((first + centre, abs(centre)))
        return circles

    def site_map(self, corners: tuple[Position, Position] | None, at: Position | None) -> SiteMap:
        """Point errors over a rectangle; without one, around the targets and the planned place."""
        places = corners or [*self.targets.values(), *([at] if at else [])]
        spans = [(min(axis), max(axis)) for axis in zip(*places, strict=True)]
        longest = max(high - low for low, high in spans)
        if not corners:
            spans = [(low - longest // 2, high + longest // 2) for low, high in spans]
            longest *= 2
        elif any(low == high for low, high in spans):
            raise SurveyError("the site's corners must differ in east and in north")
        axes = []
        for low, high in spans:
            count = max(_CELLS * (high - low) // longest, 2)
            axes.append([low + (high - low) * i // count for i in range(count + 1)])
        easts, norths = axes
        return SiteMap(easts, norths, [[self.point_error((e, n)) for e in easts] for n in norths])


def near_circle_error(sigma_angle: int, sight: int, collins: int, ratio: float, phi: int) -> int:
    """Smetana's (15): the point error close to the danger circle.

    sight is the middle one, and phi its angle to the circle's centre; ratio is that of the two
    sides of the reciprocal triangle.
    """
    shape = hypot(1, ratio) / (1 + ratio)
    return round(sigma_angle * RADIAN * sight**2 / (collins * cos(phi * RADIAN)) * shape)


def smetana_table() -> list[tuple[int, int, int, list[int]]]:
    """(middle sight, ratio, phi, point error for each of TABLE_ANGLES), at TABLE_COLLINS."""
    return [
        (sight, n, phi, [near_circle_error(m, sight, TABLE_COLLINS, n, phi) for m in TABLE_ANGLES])
        for sight in range(500 * M, 900 * M, 100 * M)
        for n in (1, 2, 3)
        for phi in (0, 10 * GON, 30 * GON)
    ]
