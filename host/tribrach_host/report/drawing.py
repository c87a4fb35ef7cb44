"""One plan, in its own pixels: x to the right and y down."""

from collections.abc import Iterator
from itertools import pairwise
from math import atan2, ceil, degrees, dist

import shapely  # type: ignore[import-untyped, unused-ignore]

from tribrach.core import FULL
from tribrach_host.report.features import Features, Place, Spot
from tribrach_host.report.framing import WIDTH, Frame, round_size
from tribrach_host.report.labels import SIZE, Labels, text_width
from tribrach_host.report.units import Units

# In the order of the legend, and of their claim to a label.
SYMBOLS = {
    "control": "Control point", "station": "Station", "design": "Design point",
    "staked": "As staked", "missed": "As staked, over limit", "computed": "Computed point",
    "measured": "Measured point", "design-small": "Design point",
    "measured-small": "Measured point",
}  # fmt: skip
LINES = {
    "contour": "Contour", "index": "Every fifth contour", "ray": "Side shot",
    "off": "Sight, switched off", "sight": "Sight", "traverse": "Traverse",
    "planned": "Design line", "feature": "Coded line",
}  # fmt: skip
_RADIUS, _DOT = 6, 2
_MOST_POINTERS = 8
_MOST = {"design": 200, "measured": 1000}  # more than these get the small symbol
_LARGEST_ELLIPSE = 30


def _figure(value: float) -> str:
    return f"{value:z.4f}".rstrip("0").rstrip(".")


class Drawing:
    def __init__(self, title: str, frame: Frame, features: Features, units: Units) -> None:
        self.title, self.frame, self._units = title, frame, units
        self.width, self.height = WIDTH, frame.height
        self._labels = Labels(WIDTH, frame.height)
        self.labels = self._labels.placed
        spots = [spot for spot in features.spots if frame.holds(spot.at)]
        for kind, most in _MOST.items():
            if sum(spot.kind == kind for spot in spots) > most:
                spots = [s._replace(kind=f"{kind}-small") if s.kind == kind else s for s in spots]
        self.spots = sorted(spots, key=lambda spot: list(SYMBOLS).index(spot.kind))
        self.symbols = [(spot.kind, *frame.pixel(spot.at)) for spot in reversed(self.spots)]
        self.paths: dict[str, list[str]] = {kind: [] for kind in LINES}
        self.pointers: list[tuple[float, float, float]] = []  # x, y, degrees
        self.inset: tuple[float, ...] = ()  # x, y, width, height of an enlarged part
        self.notes: list[str] = []
        for kind, line in features.lines:
            for part in self._draw(kind, line):
                for start, end in pairwise(part.coords) if kind != "ray" else ():
                    self._labels.avoid(start, end)
        self.bar = self._bar(170 / frame.scale, frame.scale, units.size, units.long)
        self._ellipses(features)
        self._labels.reserve(WIDTH - 24, 28, 20)  # the north arrow
        self._label(features)

    @property
    def legend(self) -> list[tuple[str, str]]:
        kinds = {spot.kind for spot in self.spots} | {k for k, v in self.paths.items() if v}
        names = SYMBOLS | dict(reversed(LINES.items()))
        return [(kind, name) for kind, name in names.items() if kind in kinds]

    def _draw(self, kind: str, line: list[Place]) -> list["shapely.LineString"]:
        """Returns its parts inside the frame. A browser cannot draw a line to another grid."""
        whole = shapely.LineString([self.frame.pixel(at) for at in line])
        if not whole.length:
            return []
        parts = list(shapely.get_parts(shapely.clip_by_rect(whole, 0, 0, WIDTH, self.height)))
        for part in parts:
            self.paths[kind].append("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in part.coords))
        return parts

    @staticmethod
    def _bar(most: float, scale: float, size: float, unit: str) -> tuple[float, str]:
        """(pixels, caption) of a scale bar."""
        count = round_size(most / size)
        return round(count * size * scale, 1), f"{_figure(count)} {unit}"

    def _ellipses(self, features: Features) -> None:
        some = [ellipse for ellipse in features.ellipses if self.frame.holds(ellipse.at)]
        scale = _LARGEST_ELLIPSE / max([1] + [max(e.major, e.minor) for e in some])
        self.ellipses = [
            (*self.frame.pixel(at), round(a * scale, 1), round(b * scale, 1), bearing * 360 // FULL)
            for at, a, b, bearing in some
        ]
        self.ellipse_bar = self._bar(90 / scale, scale, self._units.small_size, self._units.small)

    def _graticule(self) -> None:
        frame, size = self.frame, self._units.size
        step = round_size(240 / frame.scale / size)
        (west, north), (east, south) = frame.corners

        def steps(low: float, high: float) -> Iterator[tuple[str, float]]:
            for i in range(ceil(low / size / step), ceil(high / size / step)):
                yield _figure(i * step), i * step * size

        self.grid = []
        for text, value in steps(west, east):
            x = frame.pixel((value, north))[0]
            self.grid.append(f"M{x},0V{self.height}")
            self._labels.put(f"E {text}", x + 3, self.height - SIZE - 4, "grid")
        for text, value in steps(south, north):
            y = frame.pixel((west, value))[1]
            self.grid.append(f"M0,{y}H{WIDTH}")
            self._labels.put(f"N {text}", 4, y - SIZE - 2, "grid")

    def point_to(self, spots: list[Spot]) -> None:
        """Arrows at the edge, towards the nearest of these points outside."""
        middle = WIDTH / 2, self.height / 2
        ends = sorted(
            ((self.frame.pixel(s.at), s.label) for s in spots), key=lambda p: dist(p[0], middle)
        )
        for (x, y), label in ends[:_MOST_POINTERS]:
            across, down = x - middle[0], y - middle[1]
            share = 1 / max(abs(across) / (middle[0] - 8), abs(down) / (middle[1] - 8))
            edge = round(middle[0] + across * share, 1), round(middle[1] + down * share, 1)
            away = self._units.distance(round(dist((x, y), middle) / self.frame.scale))
            if self._labels.beside(f"{label}, {away}", *edge, _RADIUS, "control"):
                self._labels.reserve(*edge, _RADIUS)
                self.pointers.append((*edge, round(degrees(atan2(down, across)))))

    def _name(self, kinds: tuple[str, ...], radius: int) -> int:
        """Returns how many found no room."""
        spots = [(s, self.frame.pixel(s.at)) for s in self.spots if s.kind in kinds]
        for _, at in spots:
            self._labels.reserve(*at, radius)
        gaps = sorted({radius, _RADIUS})
        return sum(
            not any(self._labels.beside(spot.label, *at, gap, spot.kind) for gap in gaps)
            for spot, at in spots
            if spot.label
        )

    def _label(self, features: Features) -> None:
        """A dot may lie under the label of anything but another dot."""
        dots = ("measured", "design-small", "measured-small")
        self.unlabelled = self._name(tuple(set(SYMBOLS) - set(dots)), _RADIUS)
        self._graticule()
        for height, index, line in sorted(features.contours, key=lambda c: not c[1]):
            text = _figure(round(height / self._units.size, 3))
            width = text_width(text)
            for part in self._draw("index" if index else "contour", line):
                for share in (0.5, 0.3, 0.7) if part.length > 3 * width else ():
                    at = part.interpolate(share, normalized=True)
                    if self._labels.put(text, at.x - width / 2, at.y - SIZE / 2, "contour"):
                        break
        self.unlabelled += self._name(dots, _DOT)
