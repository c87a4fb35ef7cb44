"""An invented building site in UTM zone 32, with its true positions."""

from typing import Any

from tribrach_host.sim.pilot import Mark
from tribrach_host.sim.total_station import TotalStation

EPSG = 4647  # ETRS89 / UTM zone 32N, with the zone number in the easting
CONTROL: dict[str, Mark] = {
    "S1": (32392674.840, 5489079.886, 312.450),
    "B1": (32392751.215, 5489190.402, 315.128),
    "B2": (32392548.903, 5489141.337, 310.874),
}
DETAIL: list[Mark] = [
    (32392690.512, 5489101.274, 312.803),
    (32392702.118, 5489095.630, 312.861),
    (32392708.947, 5489109.702, 313.016),
    (32392697.335, 5489115.351, 312.954),
]
_RADIUS = 6_380_000.0


def scale(e: float, n: float, h: float) -> float:
    """Grid length over ground length."""
    offset = (e % 1_000_000 - 500_000) / _RADIUS
    return 0.9996 * (1 + offset**2 / 2) * _RADIUS / (_RADIUS + h)


def instrument(seed: int = 1, **options: Any) -> TotalStation:
    """The options are those of TotalStation."""
    return TotalStation(seed, scale=scale, collimation=0.001, index_error=0.0008, **options)
