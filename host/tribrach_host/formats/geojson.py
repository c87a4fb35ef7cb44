"""GeoJSON (RFC 7946): longitude and latitude on WGS 84."""

import json

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from tribrach.core import M
from tribrach_host.errors import UserError
from tribrach_host.formats.notes import listing, note, placed
from tribrach_host.formats.numbers import number
from tribrach_host.model import Problem, Survey

_ZONE = 1_000_000 * M
# Degrees beyond a grid's stated area. Whole countries stretch one zone over half of the next.
_LONGITUDE_MARGIN, _LATITUDE_MARGIN = 3.5, 1.0


def projected(epsg: int) -> CRS:
    """The map grid of this code, or UserError."""
    try:
        crs = CRS.from_epsg(epsg).to_2d()
    except ProjError as error:
        raise UserError(f"EPSG:{epsg} is not a known coordinate system") from error
    if not crs.is_projected:
        raise UserError(f"EPSG:{epsg} ({crs.name}) is not a grid; give one such as 25832")
    return crs


def _grid(epsg: int | None) -> CRS:
    if epsg is None:
        raise UserError("geojson needs the EPSG code of the job's grid, such as 25832")
    crs = projected(epsg)
    if {axis.name.lower() for axis in crs.axis_info} != {"easting", "northing"}:
        raise UserError(f"EPSG:{epsg} ({crs.name}) is not a grid of eastings and northings")
    return crs


def _zone(crs: CRS) -> tuple[int, int] | None:
    """(zone number, the prefix that the grid's own eastings have), if it is a numbered zone."""
    parameters = crs.coordinate_operation.params if crs.coordinate_operation else []
    false_easting = next((p.value for p in parameters if p.name == "False easting"), 0)
    prefix, rest = divmod(round(float(false_easting)), 1_000_000)
    words = crs.name.replace("(", " ").split()
    after = words[words.index("zone") + 1].rstrip("NS") if "zone" in words[:-1] else ""
    return (int(after), prefix) if rest == 500_000 and after.isdigit() else None


def _beyond(crs: CRS, longitude: float, latitude: float) -> tuple[float, float]:
    """Degrees of longitude and latitude by which a position lies outside the grid's area."""
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90)
    half = ((east - west) % 360 or 360) / 2
    across = abs((longitude - west - half + 180) % 360 - 180) - half
    return across, max(south - latitude, latitude - north)


def write(survey: Survey) -> bytes:
    crs = _grid(survey.epsg)
    try:
        transformer = Transformer.from_crs(crs, 4326, always_xy=True)
    except ProjError as error:
        raise UserError(f"EPSG:{survey.epsg} cannot be converted to WGS 84") from error
    unit = M * crs.axis_info[0].unit_conversion_factor
    zone = _zone(crs)
    features, outside, far = [], [], []
    on_site = [point.id for point in survey.points if point.grid == "site"]
    note(survey, "left out, as they are in the site grid", on_site)
    for point, east, north in [each for each in placed(survey) if each[0].grid != "site"]:
        x = east
        if zone and east // _ZONE in (0, zone[0]):
            x = east % _ZONE + zone[1] * _ZONE
        longitude, latitude = transformer.transform(x / unit, north / unit)
        across, along = _beyond(crs, longitude, latitude)
        local = zone and max(abs(east), abs(north)) < _ZONE // 10
        if local or not (across <= _LONGITUDE_MARGIN and along <= _LATITUDE_MARGIN):
            far.append(point.id)
        elif max(across, along) > 0:
            outside.append(point.id)
        # A third coordinate would claim to be above the ellipsoid, so the height is a property.
        grid = {"e": number(east), "n": number(north), "h": number(point.h)}
        position = [round(longitude, 9), round(latitude, 9)]
        features.append(
            {
                "type": "Feature",
                "id": point.id,
                "geometry": {"type": "Point", "coordinates": position},
                "properties": {"id": point.id, "code": point.code, **grid, **point.qualities},
            }
        )
    system = f"EPSG:{survey.epsg} ({crs.name})"
    if far:
        raise UserError(f"far outside {system}; check the code and the axes of: {listing(far)}")
    note(survey, f"outside the stated area of {system}", outside)
    if features:
        chosen = transformer if transformer.accuracy >= 0 else transformer.get_last_used_operation()
        if not 0 <= chosen.accuracy <= 1:
            quality = "unknown" if chosen.accuracy < 0 else f"{chosen.accuracy:g} m"
            message = f"the accuracy of the shift from {system} to WGS 84 is {quality}"
            survey.problems.append(Problem(None, message))
    return json.dumps({"type": "FeatureCollection", "features": features}).encode() + b"\n"
