"""Cut and fill between a surface and a level or a second surface.

The plan is cut into pieces over which both surfaces are planes, so the result is exact for the
two triangulations.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely  # type: ignore[import-untyped, unused-ignore]

from tribrach.core import M, SurveyError
from tribrach_host.quantities.surface import Floats, Surface, signed_areas

_NOISE = 1e-7  # metres of depth that are only rounding
_BATCH = 20_000  # triangles, to bound the memory of an overlay


@dataclass(frozen=True)
class Earthwork:
    """Cut is where the ground lies above the design."""

    cut: float
    fill: float
    cut_area: float
    fill_area: float
    area: float
    uncovered_area: float  # of the boundary, or without one of the ground, that is not computed


def _outline(boundary: Sequence[tuple[int, int]], origin: tuple[int, int]) -> shapely.Polygon:
    if len(set(boundary)) < 3:
        raise SurveyError("a boundary needs three corners")
    outline = shapely.Polygon((np.array(boundary) - origin) / M)
    if not outline.is_valid:
        raise SurveyError("the boundary crosses itself; list its corners in order")
    shapely.prepare(outline)
    return outline


def _fans(pieces: Any) -> tuple[Floats, Floats, Any]:
    """(corners, area, piece) of triangles fanned from the first corner of each polygon.

    In a polygon that is not convex some areas are negative, and cancel what lies outside it.
    """
    parts, owner = shapely.get_parts(pieces, return_index=True)
    solid = shapely.area(parts) > 0
    rings, owner = shapely.get_exterior_ring(parts[solid]), owner[solid]
    places, ring = shapely.get_coordinates(rings, return_index=True)
    edge = np.flatnonzero(ring[:-1] == ring[1:])
    ring, first = ring[edge], np.searchsorted(ring, ring[edge])
    corners = np.stack([places[first], places[edge], places[edge + 1]], axis=1)
    areas = signed_areas(corners) * np.where(shapely.is_ccw(rings), 1, -1)[ring]
    return corners[areas != 0], areas[areas != 0], owner[ring][areas != 0]


def _heights(planes: Floats, corners: Floats) -> Floats:
    """The heights of each plane, given by three points, at its three plan positions."""
    normal = np.cross(planes[:, 1] - planes[:, 0], planes[:, 2] - planes[:, 0])[:, None]
    reach = corners - planes[:, :1, :2]
    return planes[:, :1, 2] - (reach * normal[..., :2]).sum(axis=2) / normal[..., 2]


def _above_zero(depths: Floats, areas: Floats) -> tuple[float, float]:
    """(volume, area) of the positive part of triangles, split at the zero line."""
    low, middle, high = np.sort(depths, axis=1).T
    whole = (middle > 0) | ((low >= 0) & (high > 0))
    # The zero line cuts off one corner: the only one above it, or the only one below.
    peak, pit = ~whole & (high > 0), whole & (low < 0)
    volume, area = (areas * (low + middle + high) / 3)[whole].sum(), areas[whole].sum()
    for which, tip, far, sign in ((peak, high, low, 1), (pit, low, high, -1)):
        depth = tip[which]
        corner = areas[which] * depth**2 / ((depth - middle[which]) * (depth - far[which]))
        volume += sign * (corner * depth).sum() / 3
        area += sign * corner.sum()
    return float(volume), float(area)


def cut_and_fill(
    ground: Surface, design: Surface | int, boundary: Sequence[tuple[int, int]] | None = None
) -> Earthwork:
    """Volumes where the ground, the design (a surface or a level) and the boundary overlap."""
    origin = ground.origin
    upper = ground.corners(origin)
    outline = None if boundary is None else _outline(boundary, origin)
    if isinstance(design, Surface):
        lower = design.corners(origin)
        tree = shapely.STRtree(shapely.polygons(lower[..., :2]))
    totals = np.zeros(5)
    for start in range(0, len(upper), _BATCH):
        planes = upper[start : start + _BATCH]
        pieces = shapely.polygons(planes[..., :2])
        if isinstance(design, Surface):
            mine, other = tree.query(pieces, predicate="intersects")
            pieces = shapely.intersection(pieces[mine], tree.geometries[other])
            planes = planes[mine]
        if outline is not None:
            inside = shapely.contains_properly(outline, pieces)
            pieces[~inside] = shapely.intersection(pieces[~inside], outline)
        corners, areas, piece = _fans(pieces)
        depths = _heights(planes[piece], corners)
        if isinstance(design, Surface):
            depths -= _heights(lower[other[piece]], corners)
        else:
            depths -= design / M
        depths[abs(depths) < _NOISE] = 0
        (cut, cut_area), (fill, fill_area) = _above_zero(depths, areas), _above_zero(-depths, areas)
        totals += cut, fill, cut_area, fill_area, areas.sum()
    cut, fill, cut_area, fill_area, area = (max(float(total), 0.0) for total in totals)
    if not area:
        other_one = "the second surface" if isinstance(design, Surface) else "the boundary"
        raise SurveyError(f"the surface and {other_one} have no area in common")
    wanted = abs(signed_areas(upper)).sum() if outline is None else outline.area
    return Earthwork(cut, fill, cut_area, fill_area, area, max(float(wanted) - area, 0.0))
