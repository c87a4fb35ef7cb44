"""What the plan shows, in the job's coordinates."""

from dataclasses import dataclass, field
from math import sqrt
from typing import NamedTuple

from tribrach.core.geometry import direction
from tribrach_host.model import Survey
from tribrach_host.pegs import stakeouts
from tribrach_host.record import Record
from tribrach_host.report.setups import Occupation
from tribrach_host.traverse_sheet import Sheet, sheets

Place = tuple[int, int]
_MOST_RAYS = 300  # more side shots than this would only blacken the plan


class Spot(NamedTuple):
    label: str
    at: Place
    kind: str


class Ellipse(NamedTuple):
    at: Place
    major: int
    minor: int
    bearing: int


@dataclass
class Features:
    spots: list[Spot] = field(default_factory=list)
    lines: list[tuple[str, list[Place]]] = field(default_factory=list)  # with their kinds
    ellipses: list[Ellipse] = field(default_factory=list)
    contours: list[tuple[int, bool, list[Place]]] = field(default_factory=list)  # height, index
    interval: int = 0
    break_lines: int = 0


def _traverse(found: Features, sheet: Sheet, places: dict[str, Place]) -> None:
    route = [places[station.id] for station in sheet.stations if station.id in places]
    if len(route) < 2:
        return
    found.lines.append(("traverse", route))
    for tie, end in ((sheet.backsight, route[0]), (sheet.reference, route[-1])):
        if tie in places:
            found.lines.append(("sight", [end, places[tie]]))
    # A loop's errors are east and north.
    chord = route[-1][0] - route[0][0], route[-1][1] - route[0][1]
    bearing = direction(*chord) if any(chord) else direction(1, 0)
    for station in sheet.stations:
        if station.sigma and station.id in places:
            axes = station.errors or (round(station.sigma / sqrt(2)),) * 2
            found.ellipses.append(Ellipse(places[station.id], axes[0], axes[1], bearing))


def _setups(found: Features, occupations: list[Occupation], places: dict[str, Place]) -> None:
    rays = sum(len(occupation.targets) for occupation in occupations) <= _MOST_RAYS
    taken = set(places.values())
    for occupation in occupations:
        if not occupation.place:
            continue
        at, solution = (occupation.place.e, occupation.place.n), occupation.result.solution
        if occupation.station not in places and at not in taken:
            found.spots.append(Spot(occupation.station, at, "station"))
        for sight in occupation.setup.sights:
            if sight.at:
                found.lines.append(("sight" if sight.on else "off", [at, sight.at[:2]]))
        if rays:
            found.lines += [("ray", [at, places[id]]) for id in occupation.targets if id in places]
        if solution and solution.ellipse:
            found.ellipses.append(Ellipse(at, *solution.ellipse))


def gather(record: Record, survey: Survey, occupations: list[Occupation]) -> Features:
    found = Features(interval=round(survey.contour_interval), break_lines=survey.break_lines)
    places = {p.id: (p.e, p.n) for p in survey.points if p.e is not None and p.n is not None}
    staked = {one.id: one for one in stakeouts(record.job)}
    for point in survey.points:
        if one := staked.get(point.id):
            # Its design point lies under it, and gives the label.
            kind = "missed" if one.checks else "staked"
            found.spots.append(Spot("" if one.design_id else point.id, places[point.id], kind))
            if not one.design_id:
                found.spots.append(Spot("", (one.design[0], one.design[1]), "design"))
        elif point.id in places:
            found.spots.append(Spot(point.id, places[point.id], point.kind))
    for line in survey.lines:
        kind = "planned" if line.sides[0].start.kind == "design" else "feature"
        found.lines.append((kind, [(east, north) for east, north, _ in line.path()]))
    _setups(found, occupations, places)
    for sheet in sheets(record.job):
        _traverse(found, sheet, places)
    found.contours = [(c.height, survey.is_index(c), c.points) for c in survey.contours]
    return found
