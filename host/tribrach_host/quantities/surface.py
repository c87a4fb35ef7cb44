"""A surveyed surface as a Delaunay triangulation."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay, QhullError

from tribrach.core import MM, M, SurveyError
from tribrach_host.linework.joining import Line
from tribrach_host.model import Point
from tribrach_host.quantities.break_lines import Mesh

Floats = NDArray[np.float64]

_SAME_HEIGHT = MM


@dataclass(frozen=True)
class Surface:
    vertices: NDArray[np.int64]  # east, north, height
    triangles: NDArray[np.intp]
    left_out: list[str]  # ids of the points without a position or a height
    unit: str = "m"  # that its file gave the points in

    @property
    def origin(self) -> tuple[int, int]:
        east, north = self.vertices[:, :2].min(axis=0)
        return int(east), int(north)

    def corners(self, origin: tuple[int, int]) -> Floats:
        """[triangle, corner, (east, north, height)] in metres about an origin."""
        return ((self.vertices - (*origin, 0)) / M)[self.triangles]


def signed_areas(corners: Floats) -> Floats:
    """Plan areas of triangles, positive when their corners run anticlockwise."""
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2


def _follow(
    vertices: NDArray[np.int64], triangles: NDArray[np.intp], breaks: Sequence[Line]
) -> NDArray[np.intp]:
    places = vertices[:, :2].tolist()
    mesh, index = Mesh(places, triangles.tolist()), {tuple(at): i for i, at in enumerate(places)}
    for line in breaks:
        for side in line.sides:
            for start, end in pairwise(side.path()):
                name = f"{line.string} from {side.start.id} to {side.end.id}"
                mesh.follow(index[start], index[end], name)
    return np.array(mesh.triangles(), dtype=np.intp).reshape(-1, 3)


def triangulate(
    points: Sequence[Point], longest_edge: int | None = None, breaks: Sequence[Line] = ()
) -> Surface:
    """The surface through the points, without the triangles that have a longer edge.

    No triangle crosses a break line. Its corners must be among the points, and have heights.
    """
    places: dict[tuple[int, int], tuple[int, str]] = {}
    left_out = []
    on_arcs = (
        Point(f"on the arc of {line.name}", *at)
        for line in breaks
        for side in line.sides
        for at in side.between()
    )
    for point in chain(points, on_arcs):
        if point.e is None or point.n is None or point.h is None:
            left_out.append(point.id)
            continue
        height, first = places.setdefault((point.e, point.n), (point.h, point.id))
        if abs(height - point.h) > _SAME_HEIGHT:
            raise SurveyError(f"points {first} and {point.id} give one place two heights")
    if len(places) < 3:
        raise SurveyError("a surface needs three points with a position and a height")
    # Sorted, so that the diagonals of a regular grid do not depend on the order of the file.
    vertices = np.array(sorted((*at, h) for at, (h, _) in places.items()), dtype=np.int64)
    plan = (vertices[:, :2] - vertices[:, :2].min(axis=0)).astype(float)
    try:
        triangles = Delaunay((plan - plan.max(axis=0) / 2) / M).simplices
    except QhullError as error:
        raise SurveyError("the points of a surface must not lie in one line") from error
    triangles = triangles[signed_areas(plan[triangles]) != 0]
    if breaks:
        triangles = _follow(vertices, triangles, breaks)
    corners, keep = plan[triangles], np.full(len(triangles), True)
    if longest_edge is not None:
        edges = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
        keep &= edges.max(axis=1) <= longest_edge
    if not keep.any():
        raise SurveyError("every triangle has an edge that is too long")
    return Surface(vertices, triangles[keep], left_out, points[0].unit)
