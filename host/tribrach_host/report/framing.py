"""Which parts of the ground get a plan, and at what scale."""

from dataclasses import dataclass
from math import floor, log10
from statistics import median_low

from tribrach.core import M
from tribrach_host.report.features import Place

WIDTH = 720  # of a plan, in its own pixels
_MARGIN = 48
_LEAST_HEIGHT = 260
_LEAST_SPAN = 4 * M
_FAR = 4  # times the reach of everything nearer
_OTHER_GRID = 50_000 * M


def round_size(most: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is at most this."""
    power = 10.0 ** floor(log10(most))
    return max((step * power for step in (2, 5) if step * power <= most), default=power)


def core(places: list[Place], near: float) -> list[Place]:
    """The main group: without those places that lie far out, and farther than `near`."""

    def reach(a: Place, b: Place) -> int:
        return max(abs(a[0] - b[0]), abs(a[1] - b[1]))

    middle = median_low(e for e, _ in places), median_low(n for _, n in places)
    centre = min(places, key=lambda place: reach(place, middle))
    ordered = sorted(places, key=lambda place: reach(place, centre))
    for i in range(1, len(ordered)):
        inner, outer = reach(ordered[i - 1], centre), reach(ordered[i], centre)
        if outer > max(_FAR * inner, near if 2 * i >= len(ordered) and i > 1 else _OTHER_GRID):
            return ordered[:i]
    return ordered


@dataclass(frozen=True)
class Frame:
    west: float
    north: float
    scale: float  # pixels to one of the job's length integers
    height: int

    @classmethod
    def around(cls, places: list[Place], tallest: int = 700) -> "Frame":
        east, north = [e for e, _ in places], [n for _, n in places]
        wide, tall = (max(max(v) - min(v), _LEAST_SPAN) for v in (east, north))
        most = tallest if max(wide, tall) > _LEAST_SPAN else _LEAST_HEIGHT
        scale = min((WIDTH - 2 * _MARGIN) / wide, (most - 2 * _MARGIN) / tall)
        height = max(round(tall * scale) + 2 * _MARGIN, _LEAST_HEIGHT)
        west = (min(east) + max(east) - WIDTH / scale) / 2
        return cls(west, (min(north) + max(north) + height / scale) / 2, scale, height)

    def pixel(self, at: tuple[float, float]) -> tuple[float, float]:
        x, y = (at[0] - self.west) * self.scale, (self.north - at[1]) * self.scale
        return round(x, 1), round(y, 1)

    def holds(self, at: Place) -> bool:
        x, y = self.pixel(at)
        return 0 <= x <= WIDTH and 0 <= y <= self.height

    @property
    def corners(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """North-west and south-east."""
        across, down = WIDTH / self.scale, self.height / self.scale
        return (self.west, self.north), (self.west + across, self.north - down)
