"""LandXML points. A CgPoint holds north, east and perhaps a height, in that order."""

from decimal import Decimal, InvalidOperation
from pathlib import Path

from tribrach.core import SurveyError
from tribrach_host.errors import FileError
from tribrach_host.formats import markup
from tribrach_host.formats.collector import MAX_TEXT, Collector
from tribrach_host.formats.numbers import is_null_height, shown_in, to_length
from tribrach_host.model import Point

UNIT_TAGS = {"Metric", "Imperial"}

_UNITS = {
    "meter": "m",
    "metre": "m",
    "millimeter": "mm",
    "centimeter": "cm",
    "kilometer": "km",
    "foot": "ft",
    "feet": "ft",
    "intnlfoot": "ft",
    "ussurveyfoot": "usft",
    "inch": "in",
}
_MAX_REFERENCES = 16  # in one chain of pntRef


def _stated_units(path: Path | str, element: markup.Element) -> tuple[str, str]:
    linear = element.attributes.get("linearUnit", "")
    names = linear, element.attributes.get("elevationUnit", linear)
    for name in names:
        if name.strip().lower() not in _UNITS:
            raise FileError(path, element.line, f"the length unit {name[:40]!r} is not supported")
    plan, height = (_UNITS[name.strip().lower()] for name in names)
    return plan, plan if (plan, height) == ("usft", "ft") else height


def read_units(path: Path | str, elements: list[markup.Element], default: str) -> tuple[str, str]:
    """The units of positions and of heights."""
    stated = {_stated_units(path, element) for element in elements if element.name in UNIT_TAGS}
    if len(stated) > 1:
        raise FileError(path, None, "the file states more than one length unit")
    return stated.pop() if stated else (default, default)


def read_values(element: markup.Element, named: dict[str, markup.Element]) -> list[str]:
    for _ in range(_MAX_REFERENCES):
        values = "".join(element.text).split()
        reference = element.attributes.get("pntRef")
        if values or reference is None:
            return values
        if reference not in named:
            raise SurveyError(f"pntRef names {reference[:40]!r}, which is not in the file")
        element = named[reference]
    raise SurveyError("pntRef leads to no coordinates")


def read_coordinates(values: list[str], units: tuple[str, str]) -> tuple[int, int, int | None]:
    if len(values) not in (2, 3):
        raise SurveyError(f"expected north, east and perhaps a height, not {len(values)} values")
    try:
        north, east = (to_length(Decimal(value), units[0]) for value in values[:2])
        if len(values) == 2 or values[2] == "NaN" or is_null_height(values[2]):
            return east, north, None
        return east, north, to_length(Decimal(values[2]), units[1])
    except InvalidOperation as error:
        raise SurveyError(f"{' '.join(values)[:80]!r} is not a list of numbers") from error


def read(path: Path | str, data: bytes, unit: str) -> list[Point]:
    """The CgPoints, or if there are none, the points of the surfaces."""
    elements = markup.elements(path, data, "LandXML", UNIT_TAGS | {"CgPoint", "Alignment", "P"})
    units = read_units(path, elements, unit)
    points = [element for element in elements if element.name == "CgPoint"]
    if not points:
        points = [element for element in elements if element.name == "P"]
        ids = [element.attributes.get("id") for element in points]
        unique = all(ids) and len(set(ids)) == len(ids)  # each surface may count from 1
        for count, (element, id) in enumerate(zip(points, ids, strict=True), 1):
            element.attributes["name"] = id if id and unique else str(count)
    if not points and any(element.name == "Alignment" for element in elements):
        how = "'tribrach alignment' or 'job import --as alignment' reads it"
        raise FileError(path, None, f"this file holds an alignment and no points; {how}")
    if not any(point.attributes.keys() & {"name", "oID", "pntRef"} for point in points):
        for count, element in enumerate(points, 1):
            element.attributes["name"] = str(count)
    ordered = sorted(points, key=lambda point: "pntRef" not in point.attributes)
    named = {p.attributes["name"]: p for p in ordered if "name" in p.attributes}
    found = Collector(path)
    for element in points:
        get = element.attributes.get
        name = get("name") or get("oID") or ""
        try:
            e, n, h = read_coordinates(read_values(element, named), units)
        except SurveyError as error:
            found.refuse(element.line, f"point {name[:MAX_TEXT]}: {error}")
            continue
        description = get("desc", "")
        code = get("code") or (description if len(description) <= MAX_TEXT else "")
        if name or not get("pntRef"):  # a bare reference only lists a point in a group
            found.add(Point(name, e, n, h, code, line=element.line, unit=shown_in(units[0])))
    return found.result()
