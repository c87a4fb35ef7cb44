"""Made-up networks with known true points, as GNU Gama's input."""

import math
import random

GON = 200 / math.pi


def bearing(a, b):
    return math.atan2(b[0] - a[0], b[1] - a[1]) * GON % 400


class Net:
    """Points are (east, north, height). Errors are drawn as the stated sigmas claim."""

    def __init__(self, points, seed=None):
        self.points, self.rows = points, []
        self.random, self.noisy = random.Random(seed), seed is not None

    def _error(self, sigma):
        return self.random.gauss(0, sigma) * self.noisy

    def _row(self, tag, value, sigma, size, **ends):
        names = " ".join(f'{key.rstrip("_")}="{id}"' for key, id in ends.items())
        return f'<{tag} {names} val="{value + self._error(sigma * size):.7f}" stdev="{sigma}"/>'

    def directions(self, station, *targets):
        zero, at = self.random.uniform(0, 400), self.points[station]
        self.rows.append(f'<obs from="{station}">')
        for id in targets:
            value = (bearing(at, self.points[id]) - zero) % 400
            self.rows.append(self._row("direction", value, 10, 1e-4, to=id))
        self.rows.append("</obs>")
        return self

    def _single(self, *arguments, **ends):
        self.rows.append(f"<obs>{self._row(*arguments, **ends)}</obs>")
        return self

    def distance(self, a, b):
        value = math.dist(self.points[a][:2], self.points[b][:2])
        return self._single("distance", value, 3, 1e-3, from_=a, to=b)

    def slope(self, a, b):
        value = math.dist(self.points[a], self.points[b])
        return self._single("s-distance", value, 3, 1e-3, from_=a, to=b)

    def zenith(self, a, b):
        p, q = self.points[a], self.points[b]
        value = math.atan2(math.dist(p[:2], q[:2]), q[2] - p[2]) * GON
        return self._single("z-angle", value, 10, 1e-4, from_=a, to=b)

    def azimuth(self, a, b):
        value = bearing(self.points[a], self.points[b])
        return self._single("azimuth", value, 10, 1e-4, from_=a, to=b)

    def angle(self, at, back, fore):
        value = bearing(self.points[at], self.points[fore]) - bearing(
            self.points[at], self.points[back]
        )
        return self._single("angle", value % 400, 14, 1e-4, from_=at, bs=back, fs=fore)

    def rise(self, a, b):
        row = self._row("dh", self.points[b][2] - self.points[a][2], 2, 1e-3, from_=a, to=b)
        self.rows.append(f"<height-differences>{row}</height-differences>")
        return self

    def text(self, fixed=(), axes="xy", guesses=False, errors="apriori"):
        rows = []
        for id, (e, n, h) in self.points.items():
            at = f'x="{n:.5f}" y="{e:.5f}" z="{h:.5f}"' * (guesses or id in fixed)
            rows.append(f'<point id="{id}" {at} {"fix" if id in fixed else "adj"}="{axes}"/>')
        head = f'<gama-local><network><parameters sigma-act="{errors}"/><points-observations>'
        return "\n".join([head, *rows, *self.rows, "</points-observations></network></gama-local>"])


def grid(columns, rows, seed):
    """Each station has directions to up to six neighbours, and distances to four of them.

    Returns it with the ids of its corners.
    """
    place = random.Random(0)
    points = {
        f"P{i}_{j}": (
            5e5 + 200 * i + place.uniform(-50, 50),
            5e6 + 200 * j + place.uniform(-50, 50),
            0,
        )
        for i in range(columns)
        for j in range(rows)
    }
    net, steps = Net(points, seed), ((1, 0), (0, 1), (1, 1), (-1, 0), (1, -1), (0, -1), (-1, -1))
    for i in range(columns):
        for j in range(rows):
            ids = [f"P{i + a}_{j + b}" for a, b in steps if f"P{i + a}_{j + b}" in points]
            net.directions(f"P{i}_{j}", *ids)
            for id in ids[: 3 + (i + j) % 2]:
                net.distance(f"P{i}_{j}", id)
    return net, [f"P{i}_{j}" for i in (0, columns - 1) for j in (0, rows - 1)]
