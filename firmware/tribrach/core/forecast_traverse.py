"""The errors to expect of a traverse before it is measured (Salonen).

A forecast is four standard errors along and across the chord: the misclosure at the end, once the
angles are adjusted, and what the coordinate adjustment leaves at the middle. sigma_angle is that
of one angle, centring included. ties counts the bearing ties: 2, 1 (at the start) or 0. With none
the traverse is turned onto its chord, so no misclosure shows across it.
"""

from math import sqrt

from tribrach.core import QUARTER, SurveyError
from tribrach.core.geometry import RADIAN, sincos

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


def allowed_misclosure(point_error: int) -> int:
    """The limit for a wanted mean point error: the middle keeps a third, a limit is two sigmas."""
    return 6 * point_error


def _roots(a: float, b: float, c: float, d: float) -> tuple[int, int, int, int]:
    return round(sqrt(abs(a))), round(sqrt(abs(b))), round(sqrt(abs(c))), round(sqrt(abs(d)))


def regular(
    stations: int, leg: int, half_bend: int, sigma_angle: int, sigma_distance: int, ties: int = 2
) -> tuple[int, int, int, int]:
    """(end along, end across, middle along, middle across) for equal legs and one bend.

    Salonen (10), (19) and (34) to (37). Exact for an odd number of stations.
    """
    if stations < 3 or leg <= 0:
        raise SurveyError("a traverse needs two legs or more")
    if abs(half_bend) >= QUARTER:
        raise SurveyError("the bend must be less than 200 gon")
    n = float(stations)
    d = (n - 1) * sigma_distance * sigma_distance
    w = (sigma_angle * RADIAN * leg) ** 2
    if ties == 2:
        u, v = n * (n * n - 1) / 12 * w, (n**4 + 2 * n * n - 3) / (48 * n) * w
    else:
        u, v = n * (n - 1) * (2 * n - 1) / 6 * w, (n - 1) * ((n - 1) ** 2 + 2) / 12 * w
    sin, cos = sincos(half_bend)
    sin, cos = sin * sin, cos * cos
    return _roots(
        d * cos + v * sin,
        d * sin + u * cos if ties else 0.0,
        (d * cos + u * sin if ties else d / cos) / 4,
        (d * sin + v * cos) / 4,
    )


def _legs(points: "Sequence[tuple[int, int]]") -> list[float]:
    legs = []
    for i in range(1, len(points)):
        east, north = float(points[i][0] - points[i - 1][0]), float(points[i][1] - points[i - 1][1])
        legs.append(sqrt(east * east + north * north))
        if not legs[-1]:
            raise SurveyError("stations %d and %d are at the same place" % (i, i + 1))
    return legs


def _middle(legs: list[float]) -> int:
    rest, index = sum(legs) * 0.5, 0
    while index < len(legs) - 1 and rest > legs[index] * 0.5:
        rest -= legs[index]
        index += 1
    return index


def propagate(
    points: "Sequence[tuple[int, int]]",
    sigma_angle: int,
    sigma_distance: int,
    ppm: int = 0,
    ties: int = 2,
    station: int | None = None,
) -> tuple[int, int, int, int]:
    """(end along, end across, middle along, middle across) for any shape.

    points holds both known ends. The middle is the station nearest half way, or the one with the
    index `station`. A leg's error is sigma_distance + ppm. A loop has no chord, so east and north
    stand for along and across; without a tie, its first leg keeps its bearing.
    """
    if len(points) < 2:
        raise SurveyError("a traverse needs two stations or more")
    legs = _legs(points)
    if station is None:
        station = _middle(legs)
    end_e, end_n = points[-1]
    east, north = float(end_e - points[0][0]), float(end_n - points[0][1])
    chord = sqrt(east * east + north * north)
    ue, un = (east / chord, north / chord) if chord else (1.0, 0.0)
    # (x, y) runs from a station to the end, along and across; (kx, ky) is that of the middle.
    east, north = float(end_e - points[station][0]), float(end_n - points[station][1])
    kx, ky = east * ue + north * un, north * ue - east * un
    # A misclosure (p, q) moves the middle back by (f * p + g * q, h * q).
    f = sum(legs[:station]) / sum(legs)
    g, h = (ky / chord, 1.0 - kx / chord) if chord and not ties else (0.0, f)
    first = 0 if ties else 1
    rate = ppm * 1e-6
    d0 = d1 = d2 = d3 = a0 = a1 = a2 = a3 = s0 = s1 = s2 = s3 = 0.0
    x, y = chord, 0.0
    for i, leg in enumerate(legs):
        east, north = float(end_e - points[i + 1][0]), float(end_n - points[i + 1][1])
        nx, ny = east * ue + north * un, north * ue - east * un
        scale = sigma_distance / leg + rate
        p, q = (x - nx) * scale, (y - ny) * scale
        dx, dy, ax, ay = f * p + g * q, h * q, g * x - f * y, h * x
        if i < station:
            dx, dy, ax, ay = dx - p, dy - q, ax + y - ky, ay - x + kx
        d0, d1, d2, d3 = d0 + p * p, d1 + q * q, d2 + dx * dx, d3 + dy * dy
        if i >= first:
            a0, a1, a2, a3 = a0 + y * y, a1 + x * x, a2 + ax * ax, a3 + ay * ay
            s0, s1, s2, s3 = s0 + y, s1 + x, s2 + ax, s3 + ay
        x, y = nx, ny
    # Spreading the angular misclosure evenly takes the mean out of the angles' lever arms.
    share = 1.0 / (len(points) - first) if ties == 2 or not (ties or chord) else 0.0
    w = (sigma_angle * RADIAN) ** 2
    return _roots(
        d0 + w * (a0 - s0 * s0 * share),
        d1 + w * (a1 - s1 * s1 * share) if ties or not chord else 0.0,
        d2 + w * (a2 - s2 * s2 * share),
        d3 + w * (a3 - s3 * s3 * share),
    )
