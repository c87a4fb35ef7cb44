"""GeoJSON (RFC 7946): longitude and latitude on WGS 84."""

import json
from typing import Any

from tribrach_host.errors import UserError
from tribrach_host.formats.figures import figure_number
from tribrach_host.formats.grids import Grid, Located
from tribrach_host.formats.notes import listing, note, placed
from tribrach_host.linework.joining import Line, first_code, rule, within
from tribrach_host.model import Problem, Survey


def _position(at: Located) -> list[float]:
    """A third coordinate would claim to be above the ellipsoid, so a height is a property."""
    return [round(at.longitude, 9), round(at.latitude, 9)]


def _line(line: Line, grid: Grid) -> dict[str, Any]:
    path = [_position(grid.locate(east, north)) for east, north, _ in line.path()]
    properties = {"id": line.name, "code": line.string, "layer": line.code.layer}
    return {
        "type": "Feature",
        "id": line.name,
        "geometry": {"type": "LineString", "coordinates": path},
        "properties": properties | ({"standing": line.standing} if line.standing else {}),
    }


def write(survey: Survey) -> bytes:
    if survey.epsg is None:
        raise UserError("geojson needs the EPSG code of the job's grid, such as 25832")
    grid, unit, strings = Grid(survey.epsg), survey.unit, rule(survey)
    features, outside, far = [], [], []
    on_site = [point.id for point in survey.points if point.grid == "site"]
    note(survey, "left out, as they are in the site grid", on_site)
    points = [each for each in placed(survey) if each[0].grid != "site"]
    for point, east, north in points:
        at = grid.locate(east, north)
        if at.far:
            far.append(point.id)
        elif at.outside:
            outside.append(point.id)
        properties: dict[str, Any] = {"id": point.id, "code": point.code}
        for axis, value in zip("enh", (east, north, point.h), strict=True):
            properties[axis] = figure_number(value, unit)
        if unit != "m":
            properties["unit"] = unit
        if survey.codes and (code := first_code(strings, point.code)):
            properties["layer"] = code.layer
        features.append(
            {
                "type": "Feature",
                "id": point.id,
                "geometry": {"type": "Point", "coordinates": _position(at)},
                "properties": properties | point.qualities,
            }
        )
    if far:
        raise UserError(f"far outside {grid.name}; check the code and the axes of: {listing(far)}")
    note(survey, f"outside the stated area of {grid.name}", outside)
    features += [_line(line, grid) for line in within(survey.lines, (p for p, _, _ in points))]
    if features and not 0 <= (accuracy := grid.accuracy()) <= 1:
        quality = "unknown" if accuracy < 0 else f"{accuracy:g} m"
        message = f"the accuracy of the shift from {grid.name} to WGS 84 is {quality}"
        survey.problems.append(Problem(None, message))
    return json.dumps({"type": "FeatureCollection", "features": features}).encode() + b"\n"
