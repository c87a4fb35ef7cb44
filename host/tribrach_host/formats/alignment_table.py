"""An alignment as a table of elements, and a profile as a table of vertices."""

from pathlib import Path

from tribrach.core import FULL
from tribrach.core.alignment import along
from tribrach.core.geometry import RADIAN
from tribrach_host.formats.alignment_checks import Element, Vertex, check_shape
from tribrach_host.formats.alignment_equations import Equation
from tribrach_host.formats.table import Row, read_table

_ELEMENT_COLUMNS = {
    "element": "type",
    "length": "",
    "radius": "startradius radiusstart",
    "end radius": "radiusend",
    "chainage": "station ch sta",
    "east": "e easting",
    "north": "n northing",
    "bearing": "azimuth",
}
_PROFILE_COLUMNS = {
    "chainage": "station ch sta",
    "height": "h elevation level",
    "length": "curvelength",
    "radius": "",
}
_KINDS = {"line": "straight", "curve": "arc", "spiral": "clothoid"}


def _radius(row: Row, name: str) -> int | None:
    return 0 if row.cells.get(name, "").casefold() in ("inf", "∞") else row.length(name)


def _radii(row: Row) -> tuple[int, int]:
    kind = row.cells.get("element", "").casefold()
    kind = _KINDS.get(kind, kind)
    first, last = _radius(row, "radius"), _radius(row, "end radius")
    if kind == "straight":
        if first or last:
            raise row.error("a straight has no radius")
        return 0, 0
    if kind == "arc":
        if not first or last not in (None, first):
            raise row.error("an arc needs one radius, negative if it turns left")
        return first, first
    if kind == "clothoid":
        if first is None or last is None or first == last:
            raise row.error("a clothoid needs a radius and another end radius; a straight's is 0")
        return first, last
    raise row.error(f"the element {kind[:40]!r} is not straight, arc, clothoid or equation")


def read_elements(
    path: Path | str, data: bytes, unit: str
) -> tuple[list[tuple[int | None, Element]], list[Equation], str]:
    """Each element with its line, the equations, and the table's unit.

    An element that does not give its start continues the last.
    """
    found: list[tuple[int | None, Element]] = []
    equations: list[Equation] = []
    reached: list[int | None] = [None] * 3
    heading: float | None = None  # unrounded, so that rounding does not add up along the line
    rows = read_table(path, data, _ELEMENT_COLUMNS, unit)
    for row in rows:
        if row.cells.get("element", "").casefold() == "equation":
            if reached[0] is None or row.length("length"):
                raise row.error("an equation stands between two elements, and has no length")
            equations.append(Equation(row.line, reached[0], row.required("chainage")))
            continue
        radii, length = _radii(row), row.required("length")
        check_shape(path, row.line, length, radii)
        chainage, east, north = (
            row.required(name) if row.cells.get(name) or value is None else value
            for name, value in zip(("chainage", "east", "north"), reached, strict=True)
        )
        if equations and row.cells.get("chainage"):
            chainage += equations[-1].internal - equations[-1].ahead
        if (given := row.angle("bearing")) is not None:
            heading = given
        elif heading is None:
            raise row.error("the bearing is missing")
        element = (chainage, length, east, north, round(heading) % FULL, *radii)
        found.append((row.line, element))
        reached = [chainage + length, *along(element, length)[:2]]
        heading += sum(length / radius for radius in radii if radius) / 2 / RADIAN
    return found, equations, rows[0].own_unit


def read_vertices(path: Path | str, data: bytes, unit: str) -> list[Vertex]:
    vertices = []
    for row in read_table(path, data, _PROFILE_COLUMNS, unit):
        length, radius = row.length("length") or 0, row.length("radius") or 0
        if length and radius:
            raise row.error("give a parabola's length or an arc's radius, not both")
        place = row.required("chainage"), row.required("height")
        vertices.append(Vertex(row.line, *place, length // 2, length - length // 2, radius))
    return vertices
