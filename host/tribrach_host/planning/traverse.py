"""A planned traverse against the point error that its purpose allows (Salonen)."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from math import dist, hypot
from typing import NamedTuple

from tribrach.core import SurveyError
from tribrach.core import forecast_traverse as core

MAX_STATIONS = 1000
TIES = {"both": 2, "start": 1, "none": 0}


class Instrument(NamedTuple):
    sigma_angle: int
    sigma_distance: int
    ppm: int


class Errors(NamedTuple):
    end_along: int
    end_across: int
    middle_along: int
    middle_across: int

    @property
    def end(self) -> int:
        return round(hypot(self.end_along, self.end_across))

    @property
    def middle(self) -> int:
        return round(hypot(self.middle_along, self.middle_across))


@dataclass(frozen=True)
class TraversePlan:
    stations: int
    length: int
    is_loop: bool
    errors: dict[str, Errors]  # by the names of TIES
    station_errors: dict[str, int]  # of each new station; a regular shape has only "middle"
    leg: int
    most_stations: int | None  # that meet the tolerance with such legs; 0 if three do not

    @property
    def worst(self) -> tuple[str, int]:
        return max(self.station_errors.items(), key=lambda item: item[1])


def _regular(stations: int, leg: int, bend: int, instrument: Instrument, ties: int) -> Errors:
    sigma = instrument.sigma_distance + round(leg * instrument.ppm / 1e6)
    return Errors(*core.regular(stations, leg, bend // 2, instrument.sigma_angle, sigma, ties))


def _most_stations(
    leg: int, bend: int, instrument: Instrument, ties: str, tolerance: int | None
) -> int | None:
    if tolerance is None:
        return None
    counts = range(3, MAX_STATIONS + 1)
    passing = bisect_right(
        counts, tolerance, key=lambda n: _regular(n, leg, bend, instrument, TIES[ties]).middle
    )
    return counts[passing - 1] if passing else 0


def plan_regular(
    stations: int, leg: int, bend: int, instrument: Instrument, ties: str, tolerance: int | None
) -> TraversePlan:
    """Equal legs, and one change of direction by `bend` at the middle."""
    errors = {name: _regular(stations, leg, bend, instrument, n) for name, n in TIES.items()}
    most = _most_stations(leg, bend, instrument, ties, tolerance)
    middle = {"middle": errors[ties].middle}
    return TraversePlan(stations, (stations - 1) * leg, False, errors, middle, leg, most)


def plan_stations(
    stations: list[tuple[str, tuple[int, int]]],
    instrument: Instrument,
    ties: str,
    tolerance: int | None,
) -> TraversePlan:
    """Any shape. The longest traverse is then a straight one with the same mean leg."""
    if not 3 <= len(stations) <= MAX_STATIONS:
        raise SurveyError(f"a traverse needs 3 to {MAX_STATIONS} stations, both ends included")
    points = [position for _, position in stations]
    errors = {name: Errors(*core.propagate(points, *instrument, n)) for name, n in TIES.items()}
    each = {
        name: Errors(*core.propagate(points, *instrument, TIES[ties], index)).middle
        for index, (name, _) in enumerate(stations[1:-1], 1)
    }
    length = round(sum(dist(a, b) for a, b in pairwise(points)))
    leg = length // (len(points) - 1)
    most = _most_stations(leg, 0, instrument, ties, tolerance)
    return TraversePlan(len(points), length, points[0] == points[-1], errors, each, leg, most)
