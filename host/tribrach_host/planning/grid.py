"""A rectangular stake-out grid against the building tolerance (Ódor).

Positions are (along, across) the first base, from its start. The second base runs across from the
same corner. With two, each side and coordinate comes from the base that gives it better;
adjusting all four rays together can only improve on that.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import hypot, inf, sqrt
from string import ascii_uppercase
from typing import NamedTuple

from tribrach.core import QUARTER, SurveyError
from tribrach.core.forecast_grid import point_errors, side_error, side_weights
from tribrach.core.geometry import RADIAN, polar
from tribrach_host.model import Point

MAX_POINTS = 10_000

Position = tuple[int, int]


class Accuracy(NamedTuple):
    base: int
    angle: int
    centring: int


class Node(NamedTuple):
    id: str
    position: Position
    sigma_along: int
    sigma_across: int


class Side(NamedTuple):
    start: Node
    end: Node
    sigma: int
    weights: list[tuple[float, float]]  # from each base

    @property
    def name(self) -> str:
        return f"{self.start.id}-{self.end.id}"


class Needs(NamedTuple):
    """The largest errors that meet a tolerance; None where no accuracy is enough."""

    base: int | None  # with the angles as planned
    angle: int | None  # with the base as planned
    both: tuple[int, int] | None  # (base, angle), changed by the same factor


@dataclass(frozen=True)
class GridPlan:
    size: Position
    bases: int
    accuracy: Accuracy
    nodes: list[Node]
    sides: list[Side]

    @property
    def weakest(self) -> Side:
        return max(self.sides, key=lambda side: side.sigma)

    def _largest(self, room: float, parts: Callable[[float, float], tuple[float, float]]) -> float:
        """The largest x with fixed + factor * x² <= room on every side, or -1."""

        def most(fixed: float, factor: float) -> float:
            return -1 if fixed > room else sqrt((room - fixed) / factor) if factor else inf

        return min(max(most(*parts(*each)) for each in side.weights) for side in self.sides)

    def needs(self, tolerance: int) -> Needs:
        base, angle, centring = self.accuracy
        room = tolerance**2 - 2 * centring**2
        factor = self._largest(room, lambda a, w: (0, a * base**2 + w * angle**2))
        both = int(base * factor), int(angle * factor)
        alone = (
            int(self._largest(room, lambda a, w: (w * angle**2, a))),
            int(self._largest(room, lambda a, w: (a * base**2, w))),
        )
        base_needed, angle_needed = (value if value > 0 else None for value in alone)
        return Needs(base_needed, angle_needed, both if min(both) > 0 else None)

    def points(self, origin: Position, bearing: int, right: bool = False) -> list[Point]:
        """Design points, with the base from `origin` along `bearing`, and the grid to its left."""
        across = bearing + (QUARTER if right else -QUARTER)
        return [
            Point(name, *polar(polar(origin, bearing, x), across, y), code="GRID", kind="design")
            for name, (x, y), _, _ in self.nodes
        ]


def _letters(row: int) -> str:
    more, letter = divmod(row, len(ascii_uppercase))
    return (_letters(more - 1) if more else "") + ascii_uppercase[letter]


def _node(name: str, position: Position, size: Position, bases: int, accuracy: Accuracy) -> Node:
    along, across = point_errors(size[0], position, accuracy.base, accuracy.angle)
    if bases == 2:
        x, y = position
        second = point_errors(size[1], (y, x), accuracy.base, accuracy.angle)
        skew = accuracy.angle * RADIAN  # of the right angle between the bases
        along = min(along, round(hypot(second[1], skew * y)))
        across = min(across, round(hypot(second[0], skew * x)))
    return Node(name, position, along, across)


def _side(start: Node, end: Node, size: Position, bases: int, accuracy: Accuracy) -> Side:
    p, q = start.position, end.position
    weights = [side_weights(size[0], p, q)]
    if bases == 2:
        weights.append(side_weights(size[1], (p[1], p[0]), (q[1], q[0])))
    return Side(start, end, min(side_error(each, *accuracy) for each in weights), weights)


def plan_grid(size: Position, spacing: Position, bases: int, accuracy: Accuracy) -> GridPlan:
    """Rows are lettered from the first base, and points numbered along it.

    Where the spacing does not divide the size, the last bay is shorter.
    """
    if min(*size, *spacing) <= 0:
        raise SurveyError("the grid's size and spacing must be more than zero")
    xs, ys = (range(0, whole, step) for whole, step in zip(size, spacing, strict=True))
    if (len(xs) + 1) * (len(ys) + 1) > MAX_POINTS:
        raise SurveyError(f"the grid has more than {MAX_POINTS:,} points")
    nodes = {
        (row, column): _node(f"{_letters(row)}{column + 1}", (x, y), size, bases, accuracy)
        for row, y in enumerate([*ys, size[1]])
        for column, x in enumerate([*xs, size[0]])
    }
    sides = [
        _side(node, nodes[neighbour], size, bases, accuracy)
        for (row, column), node in nodes.items()
        for neighbour in ((row, column + 1), (row + 1, column))
        if neighbour in nodes
    ]
    return GridPlan(size, bases, accuracy, list(nodes.values()), sides)
