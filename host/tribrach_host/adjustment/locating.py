"""One point from its rays, its distances and its own directions. A place is north + i east."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, product
from math import sqrt

import numpy as np

_MOST = 5  # of each kind are paired


def _meet_rays(a: complex, u: complex, b: complex, v: complex) -> Iterator[complex]:
    cross = (u.conjugate() * v).imag
    if abs(cross) > 1e-4 and abs(a - b) > 1e-6:
        yield a + u * ((b - a).conjugate() * v).imag / cross


def _meet_circle(a: complex, u: complex, centre: complex, radius: float) -> Iterator[complex]:
    local = (centre - a) / u
    half = sqrt(max(radius**2 - local.imag**2, 0))
    yield from (a + u * along for along in (local.real + half, local.real - half) if along > 0)


def _meet_circles(a: complex, r: float, b: complex, s: float) -> Iterator[complex]:
    if (base := abs(b - a)) > 1e-6:
        along = (r * r - s * s + base * base) / (2 * base)
        aside = sqrt(max(r * r - along * along, 0))
        yield from (a + (b - a) / base * complex(along, side) for side in (aside, -aside))


def _resect(sights: list[tuple[complex, complex]]) -> Iterator[complex]:
    """Each (target - station) / (direction * circle) is real, which is linear in two products."""
    origin = sights[0][0]
    size = max(abs(target - origin) for target, _ in sights) or 1
    pairs = [((target - origin) / size / way, 1 / way) for target, way in sights]
    rows = [(a.imag, a.real, -b.imag, -b.real) for a, b in pairs]
    found = np.linalg.svd(np.array(rows))[2][-1]
    if abs(turn := complex(found[0], found[1])) > 1e-6:
        yield origin + size * complex(found[2], found[3]) / turn


@dataclass
class Clues:
    """Rays are (origin, unit vector). A fan has (target, unit vector) on a circle of its own."""

    rays: list[tuple[complex, complex]] = field(default_factory=list)
    circles: list[tuple[complex, float]] = field(default_factory=list)
    fans: list[list[tuple[complex, complex]]] = field(default_factory=list)

    def polar(self) -> list[complex]:
        reach = dict(self.circles)
        return [origin + way * reach[origin] for origin, way in self.rays if origin in reach]

    def count(self) -> int:
        return len(self.rays) + len(self.circles) + sum(len(fan) - 1 for fan in self.fans)

    def _candidates(self) -> Iterator[complex]:
        rays, circles = self.rays[:_MOST], self.circles[:_MOST]
        for a, b in combinations(rays, 2):
            yield from _meet_rays(*a, *b)
        for ray, circle in product(rays, circles):
            yield from _meet_circle(*ray, *circle)
        for c, d in combinations(circles, 2):
            yield from _meet_circles(*c, *d)
        for fan in self.fans:
            for three in combinations(fan[:_MOST], 3):
                yield from _resect(list(three))

    def misfit(self, at: complex) -> float:
        """The sum of the relative misses. Their roots keep one blunder from outvoting the rest."""
        misses = [abs(cmath.phase((at - origin) / way)) for origin, way in self.rays]
        misses += [abs(abs(at - centre) / radius - 1) for centre, radius in self.circles]
        for (first, zero), *others in self.fans:
            turn = (first - at) / zero or 1
            misses += [abs(cmath.phase((to - at) / way / turn)) for to, way in others]
        return sum(sqrt(miss) for miss in misses)

    def places(self) -> list[complex]:
        """The best one, and a second if that lies elsewhere and fits as well."""
        if polar := self.polar():
            return [min(polar[:_MOST], key=self.misfit)]
        known = [origin for origin, _ in (*self.rays, *self.circles)]
        known += [target for fan in self.fans for target, _ in fan]
        found = [at for at in self._candidates() if min(abs(at - k) for k in known) > 1e-4]
        ranked = sorted(((self.misfit(at), at) for at in found), key=lambda pair: pair[0])
        if not ranked:
            return []
        (least, best), near = ranked[0], 0.02 * min(abs(ranked[0][1] - k) for k in known)
        rivals = [at for miss, at in ranked if abs(at - best) > near and miss < 1.2 * least + 0.02]
        return [best, *rivals[:1]]
