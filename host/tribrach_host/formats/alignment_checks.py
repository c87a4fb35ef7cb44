"""From what a file says to elements that join up, and to profile segments."""

from dataclasses import dataclass
from itertools import pairwise
from math import atan, cos, dist, tan
from pathlib import Path

from tribrach.core import MM, M, divide
from tribrach.core.alignment import along
from tribrach.core.geometry import RADIAN, signed
from tribrach.core.profile import GRADE, level
from tribrach.core.units import MAX_COORDINATE, format_angle, format_length
from tribrach_host.errors import FileError

Element = tuple[int, int, int, int, int, int, int]  # see tribrach.core.alignment
Segment = tuple[int, int, int, int, int, int]  # see tribrach.core.profile

MAX_GAP = 5 * MM
_MOST_TURN = 200  # radians in one element; the work to compute it grows with the square


@dataclass(frozen=True)
class Vertex:
    """Where two grades meet. A parabola reaches `before` and `after` it; an arc has a radius."""

    line: int | None
    chainage: int
    height: int
    before: int = 0
    after: int = 0
    radius: int = 0


def check_shape(path: Path | str, line: int | None, length: int, radii: tuple[int, int]) -> None:
    if length <= 0:
        raise FileError(path, line, "the length must be more than zero")
    for radius in filter(None, radii):
        if abs(radius) < M // 10 or length > _MOST_TURN * abs(radius):
            raise FileError(path, line, f"a radius of {format_length(radius)} m is too small")


def joined(
    path: Path | str, found: list[tuple[int | None, Element]], max_kink: int
) -> list[Element]:
    """The elements, each given with its line, with lengths that make the chainage continuous."""
    if not found:
        raise FileError(path, None, "the alignment has no elements")
    elements = []
    for (_, before), (line, after) in pairwise(found):
        east, north, bearing = along(before, before[1])
        jump = after[0] - before[0] - before[1]
        gap = round(dist((east, north), after[2:4]))
        kink = abs(signed(after[4] - bearing))
        if abs(jump) > MAX_GAP or after[0] <= before[0]:
            cause = f"the chainage jumps by {format_length(jump)} m"
            raise FileError(path, line, f"{cause}, and no station equation says so")
        if gap > MAX_GAP:
            raise FileError(
                path, line, f"a gap of {format_length(gap)} m comes before this element"
            )
        # A short element's bearing is no better than its rounded coordinates.
        if kink > max_kink + MM / min(before[1], after[1]) / RADIAN:
            cause = f"a kink of {format_angle(kink)} gon comes before this element"
            raise FileError(path, line, f"{cause}; if it is meant, raise --max-kink")
        elements.append((before[0], before[1] + jump, *before[2:]))
    return [*elements, found[-1][1]]


def _curve(vertex: Vertex, first: int, last: int) -> list[Segment]:
    before, after = vertex.before, vertex.after
    if vertex.radius:
        slopes = atan(first / GRADE), atan(last / GRADE)
        tangent = abs(vertex.radius * tan((slopes[1] - slopes[0]) / 2))
        before, after = (round(tangent * cos(slope)) for slope in slopes)
    if not before + after:
        return []
    start, height = vertex.chainage - before, vertex.height - divide(first * before, GRADE)
    if vertex.radius or abs(before - after) <= 1:
        return [(start, before + after, height, first, last, int(bool(vertex.radius)))]
    # An unsymmetrical curve is two parabolas that meet under the vertex.
    shared = divide(first * before + last * after, before + after)
    middle = height + divide((first + shared) * before, 2 * GRADE)
    return [
        (start, before, height, first, shared, 0),
        (vertex.chainage, after, middle, shared, last, 0),
    ]


def _once(path: Path | str, vertices: list[Vertex]) -> list[Vertex]:
    """Programs repeat a vertex where two parts of a profile meet."""
    found = vertices[:1]
    for vertex in vertices[1:]:
        last = found[-1]
        curves = {(v.before, v.after, v.radius) for v in (last, vertex)} - {(0, 0, 0)}
        if abs(vertex.chainage - last.chainage) > MM:
            found.append(vertex)
        elif abs(vertex.height - last.height) > MM or len(curves) > 1:
            what = "curves" if len(curves) > 1 else "heights"
            cause = f"the profile has two {what} at chainage {format_length(vertex.chainage)}"
            raise FileError(path, vertex.line, cause)
        elif vertex.before or vertex.radius:
            found[-1] = vertex
    return found


def _within(pieces: list[Segment], start: int, end: int) -> list[Segment]:
    found = []
    for piece in pieces:
        a, b = max(start, piece[0]), min(end, piece[0] + piece[1])
        if b - a == piece[1]:
            found.append(piece)
        elif b > a:
            found.append((a, b - a, *level([piece], a), level([piece], b)[1], piece[5]))
    return found


def _is_harmless(overlap: int, pieces: list[Segment]) -> bool:
    """Rounded heights move the ends of a flat curve a long way, but hardly lift it."""
    bend = max(abs(last - first) / GRADE / length for _, length, _, first, last, _ in pieces)
    return overlap <= MAX_GAP or bend * overlap**2 / 2 <= MM / 2


def segments(path: Path | str, vertices: list[Vertex]) -> list[Segment]:
    vertices = _once(path, vertices)
    if len(vertices) < 2:
        raise FileError(path, vertices[0].line if vertices else None, "a profile needs two points")
    for end in (vertices[0], vertices[-1]):
        if end.before or end.after or end.radius:
            raise FileError(path, end.line, "a profile cannot start or end with a curve's vertex")
    grades = []
    for a, b in pairwise(vertices):
        if b.chainage <= a.chainage:
            raise FileError(path, b.line, "the profile's chainages must increase")
        if min(b.before, b.after) < 0 or bool(b.before) != bool(b.after):
            raise FileError(path, b.line, "a vertical curve's length must be more than zero")
        grades.append(divide((b.height - a.height) * GRADE, b.chainage - a.chainage))
    found: list[Segment] = []
    reached = vertices[0].chainage
    for (before, vertex), first, last in zip(
        pairwise(vertices), grades, [*grades[1:], 0], strict=True
    ):
        curve = _curve(vertex, first, last)
        start = curve[0][0] if curve else vertex.chainage
        if start < reached:
            if not _is_harmless(reached - start, found[-1:] + curve[:1]):
                by = format_length(reached - start)
                cause = f"vertical curves overlap, or pass a vertex, by {by} m"
                raise FileError(path, vertex.line, cause)
            start = max(start, before.chainage)
            found[-2:] = _within(found[-2:], vertices[0].chainage, start)
            curve = _within(curve, start, vertex.chainage + MAX_COORDINATE)
        elif start > reached:
            height = vertex.height - divide(first * (vertex.chainage - reached), GRADE)
            found.append((reached, start - reached, height, first, first, 0))
        found += curve
        reached = found[-1][0] + found[-1][1]
    return found
