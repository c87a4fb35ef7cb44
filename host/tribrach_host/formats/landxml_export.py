"""LandXML 1.2: points as CgPoints, and lines as PlanFeatures. North comes before east."""

from collections.abc import Callable
from datetime import datetime
from xml.etree.ElementTree import Element, SubElement

from tribrach import VERSION
from tribrach_host.errors import UserError
from tribrach_host.formats import markup
from tribrach_host.formats.figures import figure
from tribrach_host.formats.notes import note, placed
from tribrach_host.linework.arcs import place
from tribrach_host.linework.joining import Line
from tribrach_host.model import Point, Problem, Survey

_NAMESPACE = "http://www.landxml.org/schema/LandXML-1.2"
_METRIC = {
    "areaUnit": "squareMeter", "linearUnit": "meter", "volumeUnit": "cubicMeter",
    "temperatureUnit": "celsius", "pressureUnit": "milliBars",
    "angularUnit": "grads", "directionUnit": "grads",
}  # fmt: skip
_IMPERIAL = {
    "areaUnit": "squareFoot", "linearUnit": "foot", "volumeUnit": "cubicYard",
    "temperatureUnit": "fahrenheit", "pressureUnit": "inHG",
    "angularUnit": "decimal degrees", "directionUnit": "decimal degrees",
}  # fmt: skip
_UNITS = {
    "m": ("Metric", _METRIC),
    "ft": ("Imperial", _IMPERIAL),
    "usft": ("Imperial", _IMPERIAL | {"linearUnit": "USSurveyFoot"}),
}

_Spelling = Callable[[int, int, int | None], str]


def _eastings(survey: Survey, points: list[tuple[Point, int, int]]) -> Callable[[int], int] | None:
    """To the eastings of the survey's grid; None if the file must not claim to be in it."""
    if not survey.epsg:
        return None
    from tribrach_host.formats.grids import Grid

    unnamed = "the file names no coordinate system, as"
    try:
        grid = Grid(survey.epsg)
    except UserError as error:
        survey.problems.append(Problem(None, f"{unnamed} {error}"))
        return None
    if strays := [p.id for p, e, n in points if p.grid == "site" or grid.locate(e, n).far]:
        note(survey, f"{unnamed} these points are not in {grid.name}", strays)
        return None
    moved = [point.id for point, east, _ in points if grid.easting(east) != east]
    note(survey, f"the zone number of the easting is written as {grid.name} has it, for", moved)
    return grid.easting


def _add_line(parent: Element, line: Line, spell: _Spelling, unit: str) -> None:
    feature = SubElement(parent, "PlanFeature", name=line.name, desc=line.string)
    geometry = SubElement(feature, "CoordGeom")
    for side in line.sides:
        element = SubElement(geometry, "Curve" if side.bulge else "Line")
        SubElement(element, "Start").text = spell(*place(side.start), side.start.h)
        if side.bulge:
            element.set("rot", "ccw" if side.bulge > 0 else "cw")
            element.set("radius", figure(round(side.radius), unit))
            SubElement(element, "Center").text = spell(*side.centre, None)
        SubElement(element, "End").text = spell(*place(side.end), side.end.h)
    properties = SubElement(feature, "Feature", code="Tribrach")
    SubElement(properties, "Property", label="layer", value=line.code.layer)
    if line.standing:
        SubElement(properties, "Property", label="standing", value=line.standing)


def write(survey: Survey) -> bytes:
    now, points = datetime.now(), placed(survey)
    easting = _eastings(survey, points)

    def spell(east: int, north: int, height: int | None) -> str:
        values = north, easting(east) if easting else east, height
        return " ".join(figure(value, survey.unit) for value in values if value is not None)

    root = Element(
        "LandXML", xmlns=_NAMESPACE, version="1.2", date=f"{now:%Y-%m-%d}", time=f"{now:%H:%M:%S}"
    )
    SubElement(SubElement(root, "Units"), *_UNITS[survey.unit])
    if easting:
        SubElement(root, "CoordinateSystem", epsgCode=str(survey.epsg))
    SubElement(root, "Project", name=survey.name)
    SubElement(root, "Application", name="Tribrach", version=VERSION)
    group = SubElement(root, "CgPoints")
    for point, east, north in points:
        element = SubElement(group, "CgPoint", name=point.id)
        element.text = spell(east, north, point.h)
        if point.code:
            element.attrib.update(code=point.code, desc=point.code)
        if survey.remarks and point.remark:
            element.attrib.update(code=point.code, desc=f"{point.code} ({point.remark})".strip())
    if survey.lines:
        features = SubElement(root, "PlanFeatures")
        for line in survey.lines:
            _add_line(features, line, spell, survey.unit)
    return markup.document(root)
