"""The sides of a line. A bulge is the tangent of a quarter of an arc's angle, as in DXF.

It is positive where the arc runs anticlockwise, and 0 on a straight. Floats hold only differences.
"""

from dataclasses import dataclass
from math import acos, atan, atan2, ceil, cos, hypot, pi, sin, tan

from tribrach.core import MM, divide
from tribrach_host.model import Point

Place = tuple[int, int]
Vertex = tuple[int, int, int | None]

_SAG = 2 * MM  # the most that a chord lies off its arc
_MOST_CHORDS = 256
_STRAIGHT = MM / 2  # an arc that rises less than this is a straight
_WIDEST = 0.95 * pi  # half the angle of an arc; beyond it, the line has doubled back


def place(point: Point) -> Place:
    assert point.e is not None and point.n is not None
    return point.e, point.n


def bulge(start: Place, end: Place, third: Place) -> float | None:
    """Of the arc from start to end that leaves out the third point of their circle, if there is
    one. Half its angle is the inscribed angle at the third point."""
    (ax, ay), (bx, by) = ((e - third[0], n - third[1]) for e, n in (start, end))
    half = atan2(ax * by - ay * bx, ax * bx + ay * by)
    if len({start, end, third}) < 3 or abs(half) > _WIDEST:
        return None
    value = tan(half / 2)
    return value if abs(value) * hypot(bx - ax, by - ay) / 2 >= _STRAIGHT else 0.0


@dataclass(frozen=True)
class Side:
    start: Point
    end: Point
    bulge: float = 0.0

    @property
    def chord(self) -> Place:
        (east, north), (e, n) = place(self.start), place(self.end)
        return e - east, n - north

    @property
    def angle(self) -> float:
        """In radians, with the sign of the bulge."""
        return 4 * atan(self.bulge)

    @property
    def radius(self) -> float:
        return hypot(*self.chord) / 2 / abs(sin(self.angle / 2))

    @property
    def length(self) -> float:
        return self.radius * abs(self.angle) if self.bulge else hypot(*self.chord)

    @property
    def segment(self) -> float:
        """The area between the arc and its chord, with the sign of the bulge."""
        return self.radius**2 * (self.angle - sin(self.angle)) / 2 if self.bulge else 0.0

    def _from_start(self, along: float, left: float) -> Place:
        """In lengths of the chord."""
        (east, north), (e, n) = place(self.start), self.chord
        return east + round(along * e - left * n), north + round(along * n + left * e)

    @property
    def centre(self) -> Place:
        return self._from_start(0.5, 0.5 / tan(self.angle / 2))

    def between(self) -> list[Vertex]:
        """The corners of the chords that stand for an arc, at an even grade between its ends."""
        if not self.bulge:
            return []
        step = 2 * acos(max(1 - _SAG / self.radius, 0))
        count = min(ceil(abs(self.angle) / step), _MOST_CHORDS)
        half, low, high = self.angle / 2, self.start.h, self.end.h
        found: list[Vertex] = []
        for i in range(1, count):
            reach, turn = sin(half * i / count) / sin(half), half * (i / count - 1)
            h = None if low is None or high is None else low + divide((high - low) * i, count)
            found.append((*self._from_start(reach * cos(turn), reach * sin(turn)), h))
        return found

    def path(self) -> list[Place]:
        return [place(self.start), *((e, n) for e, n, _ in self.between()), place(self.end)]
