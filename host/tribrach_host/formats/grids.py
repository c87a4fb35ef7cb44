"""A map grid by its EPSG code, and whether coordinates can be in it."""

from typing import NamedTuple

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from tribrach.core import M
from tribrach_host.errors import UserError

_ZONE = 1_000_000 * M
# Degrees beyond a grid's stated area. Whole countries stretch one zone over half of the next.
_LONGITUDE_MARGIN, _LATITUDE_MARGIN = 3.5, 1.0


class Located(NamedTuple):
    longitude: float
    latitude: float
    outside: bool  # of the grid's stated area
    far: bool  # so far that the coordinates are not of this grid


def projected(epsg: int) -> CRS:
    """The map grid of this code, or UserError."""
    try:
        crs = CRS.from_epsg(epsg).to_2d()
    except ProjError as error:
        raise UserError(f"EPSG:{epsg} is not a known coordinate system") from error
    if not crs.is_projected:
        raise UserError(f"EPSG:{epsg} ({crs.name}) is not a grid; give one such as 25832")
    return crs


def _zone(crs: CRS) -> tuple[int, int] | None:
    """(zone number, the prefix that the grid's own eastings have), if it is a numbered zone."""
    parameters = crs.coordinate_operation.params if crs.coordinate_operation else []
    false_easting = next((p.value for p in parameters if p.name == "False easting"), 0)
    prefix, rest = divmod(round(float(false_easting)), 1_000_000)
    words = crs.name.replace("(", " ").split()
    after = words[words.index("zone") + 1].rstrip("NS") if "zone" in words[:-1] else ""
    return (int(after), prefix) if rest == 500_000 and after.isdigit() else None


class Grid:
    """One of eastings and northings that can be converted to WGS 84, or UserError."""

    def __init__(self, epsg: int) -> None:
        crs = projected(epsg)
        self.name = f"EPSG:{epsg} ({crs.name})"
        if {axis.name.lower() for axis in crs.axis_info} != {"easting", "northing"}:
            raise UserError(f"{self.name} is not a grid of eastings and northings")
        try:
            self._transformer = Transformer.from_crs(crs, 4326, always_xy=True)
        except ProjError as error:
            raise UserError(f"EPSG:{epsg} cannot be converted to WGS 84") from error
        self._unit = M * crs.axis_info[0].unit_conversion_factor
        self._zone = _zone(crs)
        self._bounds = crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90)

    def easting(self, east: int) -> int:
        """With or without the zone's number in front, as the grid itself has it."""
        if self._zone and east // _ZONE in (0, self._zone[0]):
            return east % _ZONE + self._zone[1] * _ZONE
        return east

    def locate(self, east: int, north: int) -> Located:
        x, y = self.easting(east) / self._unit, north / self._unit
        longitude, latitude = self._transformer.transform(x, y)
        left, bottom, right, top = self._bounds
        half = ((right - left) % 360 or 360) / 2
        across = abs((longitude - left - half + 180) % 360 - 180) - half
        along = max(bottom - latitude, latitude - top)
        local = bool(self._zone) and max(abs(east), abs(north)) < _ZONE // 10
        near = across <= _LONGITUDE_MARGIN and along <= _LATITUDE_MARGIN
        return Located(longitude, latitude, max(across, along) > 0, local or not near)

    def accuracy(self) -> float:
        """Of the shift to WGS 84, in metres, once a point is located; negative if unknown."""
        own = self._transformer
        return (own if own.accuracy >= 0 else own.get_last_used_operation()).accuracy
