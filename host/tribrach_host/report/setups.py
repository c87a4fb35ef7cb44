"""Each setup: where it stood, its residuals, and whether it was accepted."""

from collections import Counter
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tribrach.job.point import MEASURED
from tribrach.job.setup import Setup, Sight
from tribrach.job.sightings import mean
from tribrach.job.station import Result, review
from tribrach_host import results
from tribrach_host.formats.notes import listing
from tribrach_host.outdated import Lag
from tribrach_host.record import Event, Record
from tribrach_host.report.findings import grade, marks
from tribrach_host.report.parts import (
    BAD,
    GOOD,
    NEUTRAL,
    OUTDATED,
    WARNING,
    Block,
    Cell,
    Mark,
    Section,
    Table,
    count,
    worst,
)
from tribrach_host.report.units import Units, when

if TYPE_CHECKING:
    from tribrach.job.checks import Check
    from tribrach.job.sightings import Place

_KINDS = {
    "known": "Known point", "oriented": "Preset circle", "free": "Free station",
    "instrument": "From the instrument", "none": "No station", "lost": "Unknown station",
    "traverse": "Traverse",
}  # fmt: skip
_UNCHECKED = Mark("Not checked", WARNING)


@dataclass
class Standing:
    """A setup as the finished job has it. names has each sight's id now."""

    event: Event
    setup: Setup
    station: str
    names: dict[str, str]
    place: "Place | None"
    result: Result
    checks: "list[Check]"
    shots: int
    targets: list[str]  # of its side shots
    lag: Lag | None = None
    is_outdated: bool = False  # the lag is over a tolerance

    @property
    def kind(self) -> str:
        free = self.result.solution and not self.setup.given
        return _KINDS.get("free" if free else self.setup.kind, self.setup.kind)

    @property
    def is_checked(self) -> bool:
        """One direction always fits, so it takes a second one, or a distance."""
        rays = self.result.rays
        return len(rays) > 1 or any(ray.v_distance is not None for ray in rays)

    @property
    def status(self) -> Mark:
        accepted = self.setup.accepted
        if self.is_outdated:
            return OUTDATED
        if self.checks:
            state = worst([grade(check).state for check in self.checks])
            return Mark("Accepted with warnings" if accepted else "Not accepted", state)
        if self.setup.kind == "traverse" and not self.setup.sights:
            return Mark("See the traverse", NEUTRAL)
        if not self.is_checked:
            return _UNCHECKED if self.targets else Mark("No points", NEUTRAL)
        return Mark("Accepted" if accepted else "Within limits", GOOD)


def standings(record: Record) -> list[Standing]:
    shots = Counter(seen.setup for seen in record.observations())
    targets: dict[int, list[str]] = {}
    for id in results.point_ids(record.job):
        point = record.job.points.get(id)
        if point and point.kind == MEASURED:
            for ref in {sighting.setup for sighting in point.sightings}:
                targets.setdefault(ref, []).append(id)
    found = []
    for number, (event, setup) in enumerate(record.setups(), 1):
        end = record.endings[setup.ref]
        names = {sight.id: record.current_id(sight.id, end.ref) for sight in setup.sights}
        standing = Standing(
            event, setup, record.current_id(setup.station or "", end.ref), names,
            record.job.points.place(setup.ref), review(copy(setup), end.settings),
            record.review(setup), shots[number], targets.get(setup.ref, []),
            record.lags.get(setup.ref), bool(record.lag_checks(setup)),
        )  # fmt: skip
        found.append(standing)
    return found


def _sight(standing: Standing, sight: Sight, units: Units) -> list[Cell]:
    result, shot = standing.result, mean(sight.shots)
    ray = result.ray(sight.id)
    turn, along, up = (ray.v_hz, ray.v_distance, ray.v_height) if ray else (None, None, None)
    remark: Cell = "" if sight.at else "Typed bearing"
    if not sight.on:
        remark = Mark("Switched off", NEUTRAL)
    elif sight.id == result.suspect:
        remark = Mark("Faulty", BAD)
    judged = (turn, along) != (None, None)
    return [
        standing.names[sight.id], str(len(sight.shots)), units.angle(shot.hz),
        units.length(shot.distance), units.twist(turn), units.residual(along), units.residual(up),
        units.residual(result.offset(ray), False) if ray and judged else "", remark,
    ]  # fmt: skip


def _block(number: int, standing: Standing, units: Units) -> Block:
    setup, place, solution = standing.setup, standing.place, standing.result.solution
    facts = [("Time, UTC", when(standing.event))]
    if place:
        facts.append(("Orientation", units.named_angle(place.orientation)))
    if solution:
        facts.append(("Method", "Helmert" if setup.method == "helmert" else "Least squares"))
        facts.append(("Redundancy", str(solution.redundancy)))
        if solution.scale is not None:
            facts.append(("Scale", f"{solution.scale / 1000:+z.0f} ppm"))
        if solution.ellipse:
            major, minor, bearing = solution.ellipse
            axes = f"{units.residual(major, False)} × {units.error(minor)}"
            facts.append(("Point error", units.error(solution.sigma_point or 0)))
            facts.append(("Ellipse", f"{axes}, at {units.named_angle(bearing)}"))
    columns = [
        "Sight", "Shots|", f"Hz|{units.turn}", *units.columns("Distance"), f"v Hz|{units.fine}",
        *units.small_columns("v distance", "v height", "Off in plan"), "",
    ]  # fmt: skip
    notes = marks(standing.checks, units.settings)
    if (lag := standing.lag) and not standing.is_outdated:
        plan, height = map(units.error, lag.off)
        text = (
            f"{lag.cause(units.settings)} The points from here did not follow. They would move by"
            f" up to {plan} in plan and {height} in height, which is within tolerance."
        )
        notes.append(Mark(text, NEUTRAL))
    table = Table(columns, [_sight(standing, sight, units) for sight in setup.sights])
    heading = f"Setup {number}: {standing.station or 'unnamed'}, {standing.kind.lower()}"
    return Block(heading, standing.status, facts, [table], notes)


def _row(number: int, standing: Standing, units: Units) -> list[Cell]:
    place = standing.place
    east, north, axis = (place.e, place.n, place.axis) if place else (None, None, None)
    hi = standing.setup.hi
    height = None if axis is None or hi is None else axis - hi
    return [
        str(number), standing.station, standing.kind, *units.position((east, north, height, hi)),
        str(standing.shots), str(standing.event.line), standing.status,
    ]  # fmt: skip


def section(found: list[Standing], units: Units) -> Section | None:
    if not found:
        return None
    numbered = list(enumerate(found, 1))
    columns = ["No.|", "Station", "Kind", *units.columns("East", "North", "Height", "HI")]
    rows = [_row(number, standing, units) for number, standing in numbered]
    blocks = [Block(tables=[Table([*columns, "Shots|", "Line|", "Status"], rows)])]
    blocks += [_block(number, s, units) for number, s in numbered if s.setup.sights or s.lag]
    unchecked = [
        f"{number} ({s.station or 'no station'})"
        for number, s in numbered
        if s.status == _UNCHECKED
    ]
    caution = f"Setups with no distance or second backsight as a check: {listing(unchecked)}."
    state = worst([standing.status.state for standing in found])
    words = {GOOD: "Within limits", WARNING: "Warnings", BAD: "Not met", NEUTRAL: "No residuals"}
    extent = f"{count(len(found), 'setup')}, {count(sum(s.shots for s in found), 'shot')}"
    legend = (
        "HI is the instrument height. A residual v is the known value less the measured one."
        " Distances are horizontal, on the ground."
    )
    result = Mark(words[state], state)
    return Section("setups", "Setups", extent, result, legend, blocks, [caution] * bool(unchecked))
