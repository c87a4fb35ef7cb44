"""From what the instrument reads to what the grid needs (Joeckel)."""

from tribrach.core import FULL, HALF, M, divide
from tribrach.core.geometry import components, mean_angle

_RADIUS = 6_380_000.0 * M
_CURVATURE = 0.87 / (2.0 * _RADIUS)  # refraction coefficient 0.13


def face_one(hz: int, zenith: int) -> tuple[int, int, int]:
    """(hz, zenith, face): the readings as face I would give them, and the face, 1 or 2."""
    if zenith > HALF:
        return (hz + HALF) % FULL, FULL - zenith, 2
    return hz, zenith, 1


def face_mean(values: list[int], faces: list[int], directions: bool = False) -> int:
    """Mean of face I equivalents. Each face counts half, so that axis errors cancel."""
    means = []
    for face in (1, 2):
        some = [v for v, f in zip(values, faces) if f == face]
        if some:
            means.append(mean_angle(some) if directions else divide(sum(some), len(some)))
    return mean_angle(means) if directions else divide(sum(means), len(means))


def curvature(distance: int) -> int:
    """What earth curvature and refraction add to a height difference over this distance."""
    return round(distance * _CURVATURE * distance)


def reduce_slope(slope: int, zenith: int) -> tuple[int, int]:
    """(horizontal distance, height of the prism over the instrument's axis), in either face."""
    distance, rise = components(zenith, slope)
    return abs(distance), rise + curvature(distance)


def rise_over(distance: int, zenith: int) -> int:
    """reduce_slope's height, from a horizontal distance. The sight is not plumb."""
    east, north = components(zenith, 1 << 28)
    return divide(distance * north, abs(east) or 1) + curvature(distance)


def height_difference(slope: int, zenith: int, hi: int, ht: int) -> int:
    """Trigonometric height from the station's mark to the target's mark."""
    return reduce_slope(slope, zenith)[1] + hi - ht


def meridian_offset(east: int) -> int:
    """Distance from the central meridian of a GK or UTM easting, with or without zone number."""
    return east % (1_000_000 * M) - 500_000 * M


def scale_excess(system: str, offset: int, height: int, fixed: int = 0) -> float:
    """Grid length over ground length, less one.

    system is "gk", "utm", "fixed" or "none"; offset is from the central meridian; fixed is the
    scale of the "fixed" system, less one, in parts per billion.
    """
    if system == "none":
        return 0.0
    if system == "fixed":
        return fixed / 1_000_000_000
    y = offset / _RADIUS
    return y * y * 0.5 - height / _RADIUS - (0.0004 if system == "utm" else 0.0)


def to_grid(distance: int, excess: float) -> int:
    return distance + round(distance * excess)


def to_ground(distance: int, excess: float) -> int:
    return distance - round(distance * excess / (1.0 + excess))
