"""Making a triangulation follow break lines, by swapping diagonals (after S. W. Sloan).

All tests are on integers, and so exact.
"""

from collections import deque
from collections.abc import Sequence

from tribrach.core import SurveyError

Edge = tuple[int, int]


class Mesh:
    """Triangles run anticlockwise. Their corners are indices of the places."""

    def __init__(self, places: Sequence[Sequence[int]], triangles: Sequence[Sequence[int]]) -> None:
        self._places = places
        self._apex: dict[Edge, int] = {}  # the corner to the left of each edge
        self._around: list[set[int]] = [set() for _ in places]
        self._fixed: dict[frozenset[int], str] = {}
        for a, b, c in triangles:
            self._add(*((a, b, c) if self._side(a, b, c) > 0 else (a, c, b)))

    def triangles(self) -> list[tuple[int, int, int]]:
        return [(a, b, c) for (a, b), c in self._apex.items() if a < b and a < c]

    def _vector(self, a: int, b: int) -> tuple[int, int]:
        start, end = self._places[a], self._places[b]
        return end[0] - start[0], end[1] - start[1]

    def _side(self, a: int, b: int, c: int) -> int:
        """Positive if c lies to the left of the line from a to b."""
        (ux, uy), (vx, vy) = self._vector(a, b), self._vector(a, c)
        return ux * vy - uy * vx

    def _add(self, a: int, b: int, c: int) -> None:
        for start, end, apex in ((a, b, c), (b, c, a), (c, a, b)):
            self._apex[start, end] = apex
            self._around[start].update((end, apex))

    def _swap(self, u: int, v: int) -> Edge:
        """Returns the other diagonal, which takes this one's place."""
        p, q = self._apex.pop((u, v)), self._apex.pop((v, u))
        self._around[u].remove(v)
        self._around[v].remove(u)
        self._add(p, u, q)
        self._add(q, v, p)
        return p, q

    def _crossed(self, a: int, b: int) -> tuple[list[Edge], int]:
        """The edges that the way from a to b crosses before it meets a corner, and that corner."""
        bx, by = self._vector(a, b)
        for right in self._around[a]:
            (x, y), side = self._vector(a, right), self._side(a, b, right)
            if side == 0 and x * bx + y * by > 0:
                return [], right
            left = self._apex.get((a, right))
            if left is not None and side < 0 < self._side(a, b, left):
                edges = [(left, right)]
                while side := self._side(a, b, apex := self._apex[edges[-1]]):
                    edges.append((apex, edges[-1][1]) if side > 0 else (edges[-1][0], apex))
                return edges, apex
        raise KeyError(a)

    def _open(self, a: int, b: int, crossed: list[Edge]) -> list[Edge]:
        """Swap until a and b are joined. Returns the new edges."""
        waiting, made = deque(crossed), []
        while waiting:
            u, v = waiting.popleft()
            p, q = self._apex[u, v], self._apex[v, u]
            if self._side(p, q, u) * self._side(p, q, v) >= 0:
                waiting.append((u, v))
            elif self._side(a, b, p) * self._side(a, b, q) < 0:
                waiting.append(self._swap(u, v))
            else:
                made.append(self._swap(u, v))
        return made

    def _in_circle(self, a: int, b: int, c: int, d: int) -> bool:
        """Whether d lies inside the circle through the triangle a, b, c."""
        turns = (a, b, c), (b, c, a), (c, a, b)
        return (
            sum(sum(x * x for x in self._vector(d, p)) * self._side(d, q, r) for p, q, r in turns)
            > 0
        )

    def _relax(self, edges: list[Edge]) -> None:
        """Back to Delaunay triangles, as far as the break lines allow."""
        while edges:
            u, v = edges.pop()
            p, q = self._apex.get((u, v)), self._apex.get((v, u))
            if p is None or q is None or frozenset((u, v)) in self._fixed:
                continue
            if self._in_circle(u, v, p, q):
                self._swap(u, v)
                edges += [(u, p), (p, v), (v, q), (q, u)]

    def follow(self, a: int, b: int, name: str) -> None:
        """Make the way from a to b a run of edges, which no later one may cross."""
        while a != b:
            try:
                crossed, corner = self._crossed(a, b)
            except KeyError as error:
                raise SurveyError(
                    f"the break line {name} has points too close to others"
                ) from error
            for edge in crossed:
                if other := self._fixed.get(frozenset(edge)):
                    raise SurveyError(
                        f"the break lines {other} and {name} cross; give them a point in common"
                        " there, or leave one out by naming the others with --break-code"
                    )
            made = self._open(a, corner, crossed)
            self._fixed[frozenset((a, corner))] = name
            self._relax(made)
            a = corner
