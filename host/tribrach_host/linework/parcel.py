"""The area and the perimeter within a closed run of sides."""

from collections.abc import Sequence
from itertools import pairwise

import shapely  # type: ignore[import-untyped, unused-ignore]

from tribrach.core import SurveyError, divide
from tribrach_host.formats.notes import listing
from tribrach_host.formats.selection import named, terms
from tribrach_host.linework.arcs import Side, place
from tribrach_host.linework.joining import join
from tribrach_host.model import Point, Survey


def _around(corners: Sequence[Point]) -> list[Side]:
    """Straight sides through these points, and back to the first, which may be repeated."""
    if bare := [point.id for point in corners if point.e is None]:
        raise SurveyError(f"these corners have no position: {listing(bare)}")
    if len({point.grid for point in corners}) > 1:
        raise SurveyError("some corners are in the site grid, and others in the national grid")
    sides = [Side(a, b) for a, b in pairwise([*corners, *corners[:1]]) if place(a) != place(b)]
    if len(sides) < 3:
        raise SurveyError("an area needs three corners")
    return sides


def outlines(
    survey: Survey, ids: Sequence[str], code: str | None, is_file: bool
) -> list[tuple[str, list[Side]]]:
    """By name: the one through these ids, or the closed lines, or all the points of a list."""
    corners = survey.points
    if ids:
        corners = [point for term in terms(ids, corners) for point in named(corners, term)]
    else:
        lines = join(survey)
        closed = [line for line in lines if line.closed]
        if found := [(line.name, line.sides) for line in closed if not code or line.is_of(code)]:
            return found
        if code and closed:
            known = listing(sorted({line.string for line in closed}))
            raise SurveyError(f"no closed line has the code {code}; the closed ones are {known}")
        if code or lines or survey.observations or not is_file:
            raise SurveyError(
                "no line is closed with C; name the corners in order, such as 1 2 7 4"
            )
    sides = _around(corners)
    return [(f"{sides[0].start.id} to {sides[-1].start.id}", sides)]


def _refuse_crossing(sides: Sequence[Side]) -> None:
    east, north = place(sides[0].start)
    paths = [[(e - east, n - north) for e, n in side.path()] for side in sides]
    if shapely.LinearRing([at for path in paths for at in path[:-1]]).is_simple:
        return
    lines = [shapely.LineString(path) for path in paths]
    pairs = shapely.STRtree(lines).query(lines, predicate="intersects").T.tolist()
    for i, j in sorted(pairs):
        neighbours = j - i in (1, len(sides) - 1)
        if i < j and not (neighbours and lines[i].touches(lines[j])):
            first, second = (f"{sides[k].start.id} to {sides[k].end.id}" for k in (i, j))
            raise SurveyError(f"the sides {first} and {second} cross; give the corners in order")
    raise SurveyError("the sides cross; give the corners in order")


def measure(sides: Sequence[Side]) -> tuple[int, int]:
    """(area in squared length units, perimeter): that of the corners, with each arc's segment."""
    _refuse_crossing(sides)
    ends = ((place(side.start), place(side.end)) for side in sides)
    double = sum(a[0] * b[1] - a[1] * b[0] for a, b in ends)
    double += round(2 * sum(side.segment for side in sides))
    return divide(abs(double), 2), round(sum(side.length for side in sides))
