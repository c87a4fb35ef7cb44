"""A surveyed surface as a Delaunay triangulation."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay, QhullError

from tribrach.core import MM, M, SurveyError
from tribrach_host.model import Point

Floats = NDArray[np.float64]

_SAME_HEIGHT = MM


@dataclass(frozen=True)
class Surface:
    vertices: NDArray[np.int64]  # east, north, height
    triangles: NDArray[np.intp]
    left_out: list[str]  # ids of the points without a position or a height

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


def triangulate(points: Iterable[Point], longest_edge: int | None = None) -> Surface:
    """The surface through the points, without the triangles that have a longer edge."""
    places: dict[tuple[int, int], tuple[int, str]] = {}
    left_out = []
    for point in points:
        if point.e is None or point.n is None or point.h is None:
            left_out.append(point.id)
            continue
        height, first = places.setdefault((point.e, point.n), (point.h, point.id))
        if abs(height - point.h) > _SAME_HEIGHT:
            raise SurveyError(f"points {first} and {point.id} give one place two heights")
    if len(places) < 3:
        raise SurveyError("a surface needs three points with a position and a height")
    # Sorted, so that the diagonals of a regular grid do not depend on the order of the file.
    vertices = np.array(sorted((*place, h) for place, (h, _) in places.items()), dtype=np.int64)
    plan = (vertices[:, :2] - vertices[:, :2].min(axis=0)).astype(float)
    try:
        triangles = Delaunay((plan - plan.max(axis=0) / 2) / M).simplices
    except QhullError as error:
        raise SurveyError("the points of a surface must not lie in one line") from error
    corners = plan[triangles]
    keep = signed_areas(corners) != 0
    if longest_edge is not None:
        edges = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
        keep &= edges.max(axis=1) <= longest_edge
    if not keep.any():
        raise SurveyError("every triangle has an edge that is too long")
    return Surface(vertices, triangles[keep], left_out)
