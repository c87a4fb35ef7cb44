"""The observation equations, for all measurements at once.

The state is one vector: east, north and height of each point, then each circle's orientation.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from tribrach_host.adjustment.model import ANGULAR, AXES, COORDINATES, Kind, Measurement

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
_SHORTEST = 1e-9


def wrapped(angles: Array) -> Array:
    return (angles + np.pi) % (2 * np.pi) - np.pi


class Equations:
    def __init__(self, measurements: list[Measurement], curvature: float) -> None:
        self.measurements, self.curvature = measurements, curvature
        self.ids = list(dict.fromkeys(id for m in measurements for id in m.ids))
        self.index = index = {id: i for i, id in enumerate(self.ids)}
        sets = dict.fromkeys(m.circle for m in measurements if m.kind == Kind.DIRECTION)
        self.circles = {circle: 3 * len(index) + i for i, circle in enumerate(sets)}
        self.size = 3 * len(index) + len(sets)

        def column(values: list[float]) -> Array:
            return np.array(values, dtype=float)

        self.start = np.array([index[m.start] for m in measurements], dtype=int)
        self.end = np.array([index[m.end] for m in measurements], dtype=int)
        self.back = np.array([index[m.back or m.end] for m in measurements], dtype=int)
        self.circle = np.array([self.circles.get(m.circle, 0) for m in measurements], dtype=int)
        self.value = column([m.value for m in measurements])
        self.sigma = column([m.sigma for m in measurements])
        self._lift = column([m.lift for m in measurements])
        self._scale = column([m.scale for m in measurements])
        order = list(Kind)
        self._kinds = np.array([order.index(m.kind) for m in measurements], dtype=int)
        self.used: Flags = np.zeros(self.size, dtype=bool)
        self.used[3 * len(index) :] = True
        for part, axes in enumerate(AXES):
            rows = self.of_part(part)
            for ends in (self.start, self.end, self.back):
                for axis in axes:
                    self.used[3 * ends[rows] + axis] = True

    def of(self, *kinds: Kind) -> Flags:
        return np.isin(self._kinds, [list(Kind).index(kind) for kind in kinds])

    def of_part(self, part: int) -> Flags:
        return np.array([part in m.parts for m in self.measurements], dtype=bool)

    def coordinates(self, state: Array) -> Array:
        """A view, with a row for each point."""
        return state[: 3 * len(self.ids)].reshape(-1, 3)

    def orient(self, state: Array) -> None:
        """Give each circle the orientation that the median of its directions has."""
        first = 3 * len(self.ids)
        state[first:] = 0
        rows = np.flatnonzero(self.of(Kind.DIRECTION))
        turns, circles = -self.linearise(state)[0][rows], self.circle[rows]
        reference = np.zeros(self.size)
        reference[circles] = turns
        turns = wrapped(turns - reference[circles])
        counts = np.bincount(circles - first, minlength=len(self.circles))
        middles = np.cumsum(counts) - counts + counts // 2
        state[first:] = reference[first:] + turns[np.lexsort((turns, circles))][middles]

    def linearise(self, state: Array) -> tuple[Array, sparse.csr_array]:
        """(measured less computed, the derivatives of the computed values by the state)."""
        at, count = self.coordinates(state), len(self.measurements)
        east, north, up = (at[self.end] - at[self.start]).T
        level = np.maximum(np.hypot(east, north), _SHORTEST)
        computed, by_end, by_back = np.zeros(count), np.zeros((count, 3)), np.zeros((count, 3))

        def put(rows: Flags, value: Array, *slopes: Array | float) -> None:
            computed[rows] = value[rows]
            for axis, slope in enumerate(slopes):
                by_end[rows, axis] = np.broadcast_to(slope, count)[rows]

        turning = self.of(Kind.DIRECTION, Kind.ANGLE, Kind.BEARING)
        put(turning, np.arctan2(east, north), north / level**2, -east / level**2)
        put(self.of(Kind.DISTANCE), level, east / level, north / level)
        put(self.of(Kind.RISE), up, 0, 0, 1)
        ground = level / self._scale
        rise = up + self._lift - self.curvature * ground**2
        slope = np.hypot(ground, rise)
        put(self.of(Kind.SLOPE), slope, east / slope, north / slope, rise / slope)
        tilt = rise / (level * slope**2)
        zenith = np.arctan2(ground, rise)
        put(self.of(Kind.ZENITH), zenith, east * tilt, north * tilt, -ground / slope**2)
        for axis, kind in enumerate(COORDINATES):
            put(self.of(kind), at[self.end, axis], *np.eye(3)[axis])

        angles, directions = self.of(Kind.ANGLE), self.of(Kind.DIRECTION)
        east, north, _ = (at[self.back[angles]] - at[self.start[angles]]).T
        square = np.maximum(east**2 + north**2, _SHORTEST**2)
        computed[angles] -= np.arctan2(east, north)
        by_back[angles, 0], by_back[angles, 1] = -north / square, east / square
        computed[directions] -= state[self.circle[directions]]
        by_start = -(by_end + by_back) * ~self.of(*COORDINATES)[:, None]

        misfit, angular = self.value - computed, self.of(*ANGULAR)
        misfit[angular] = wrapped(misfit[angular])
        values = np.hstack([by_start, by_end, by_back, -1.0 * directions[:, None]])
        points = [3 * ends[:, None] + np.arange(3) for ends in (self.start, self.end, self.back)]
        columns = np.hstack([*points, self.circle[:, None]])
        rows, places = np.nonzero(values)
        entries = values[rows, places], (rows, columns[rows, places])
        return misfit, sparse.csr_array(entries, shape=(count, self.size))
