"""Contour lines of a surveyed surface."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

import numpy as np
import shapely  # type: ignore[import-untyped, unused-ignore]

from tribrach.core import SurveyError
from tribrach_host.linework.joining import Line
from tribrach_host.model import Point
from tribrach_host.quantities.surface import Surface, triangulate

MAX_LEVELS = 2000
_HALF = Fraction(49, 100)  # of the last digit of a height


@dataclass(frozen=True)
class Contour:
    height: int
    points: list[tuple[int, int]]  # a closed line repeats its first point


def _lines(surface: Surface, height: int) -> list[Contour]:
    vertices = surface.vertices
    # A vertex at the very height counts as above it, so a triangle is crossed twice or not at all.
    above = (vertices[:, 2] >= height)[surface.triangles]
    crossed = above != np.roll(above, 1, axis=1)
    if not crossed.any():
        return []
    ends = np.stack([surface.triangles, np.roll(surface.triangles, 1, axis=1)], axis=2)[crossed]
    # Both triangles of an edge must compute the same point, for the lines to join.
    start, end = vertices[ends.min(axis=1)], vertices[ends.max(axis=1)]
    share = (height - start[:, 2:]) / (end[:, 2:] - start[:, 2:])
    segments = (start[:, :2] + np.rint((end[:, :2] - start[:, :2]) * share)).reshape(-1, 2, 2)
    distinct = {tuple(sorted(map(tuple, segment))) for segment in segments.tolist()}
    merged = shapely.line_merge(
        shapely.MultiLineString([segment for segment in sorted(distinct) if len(set(segment)) == 2])
    )
    return [
        Contour(height, [(int(east), int(north)) for east, north in line.coords])
        for line in shapely.get_parts(merged)
    ]


def contours(
    points: Iterable[Point],
    interval: int | Fraction,
    longest_edge: int | None = None,
    breaks: Sequence[Line] = (),
) -> list[Contour]:
    """Polylines at each multiple of the interval, lowest first. One in feet is a fraction.

    Raises SurveyError if the points make no surface.
    """
    if interval <= 0:
        raise SurveyError("the contour interval must be more than zero")
    surface = triangulate(list(points), longest_edge, breaks)
    heights = surface.vertices[:, 2]
    low, high = int(heights.min()), int(heights.max())
    steps = range(ceil((low - _HALF) / interval), floor((high + _HALF) / interval) + 1)
    if len(steps) > MAX_LEVELS:
        raise SurveyError(f"the interval gives {len(steps):,} contours; the most is {MAX_LEVELS:,}")
    return [line for step in steps for line in _lines(surface, round(step * interval))]
