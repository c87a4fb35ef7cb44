"""Each setup: where it stood, its residuals, and whether it was accepted."""

from collections import Counter
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tribrach.job.doubts import cause
from tribrach.job.point import MEASURED
from tribrach.job.setup import Setup, Sight
from tribrach.job.sightings import excess, mean
from tribrach.job.station import Result, review
from tribrach_host import observed, results
from tribrach_host.events import Event
from tribrach_host.formats.notes import listing
from tribrach_host.jobs import summary
from tribrach_host.outdated import Lag
from tribrach_host.record import Record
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
class Occupation:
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
    standing: str
    doubtful: list[str]  # those targets that are in doubt
    cause: str
    ppm: float | None
    lag: Lag | None = None
    is_outdated: bool = False  # the lag is over a tolerance

    @property
    def kind(self) -> str:
        free = self.result.solution and not self.setup.given
        return _KINDS.get("free" if free else self.setup.kind, self.setup.kind)

    @property
    def status(self) -> Mark:
        accepted = self.setup.accepted
        if self.is_outdated:
            return OUTDATED
        if self.checks:
            state = worst([grade(check).state for check in self.checks])
            return Mark("Accepted with warnings" if accepted else "Not accepted", state)
        if self.standing == "in doubt" and not self.setup.workflow:
            return Mark("In doubt", BAD)
        if self.setup.kind == "traverse" and not self.setup.sights:
            return Mark("See the traverse", NEUTRAL)
        if self.standing == "overridden":
            return Mark("Overridden", WARNING)
        if self.standing != "checked":
            return _UNCHECKED if self.targets else Mark("No points", NEUTRAL)
        return Mark("Accepted" if accepted else "Within limits", GOOD)


def occupations(record: Record) -> list[Occupation]:
    shots = Counter(event.setup.ref for event in observed.shots(record) if event.setup)
    targets: dict[int, list[str]] = {}
    for id in results.point_ids(record.job):
        point = record.job.points.get(id)
        if point and point.kind == MEASURED:
            for ref in {sighting.setup for sighting in point.sightings}:
                targets.setdefault(ref, []).append(id)
    found, doubtful = [], set(record.tally().get("in doubt", ()))
    for event, setup in record.setups():
        end = record.endings[setup.ref]
        names = {sight.id: record.current_id(sight.id, end.ref) for sight in setup.sights}
        place, own = record.job.points.place(setup.ref), targets.get(setup.ref, [])
        scale = place and place.reduces and excess(end.settings, place.e, place.n, place.axis)
        occupation = Occupation(
            event, setup, record.current_id(setup.station or "", end.ref), names, place,
            review(copy(setup), end.settings), record.review(setup), shots[setup.ref], own,
            summary.standing(record, setup), [id for id in own if id in doubtful],
            cause(record.job, setup), (scale or 0) * 1e6 if place else None,
            record.lags.get(setup.ref), bool(record.lag_checks(setup)),
        )  # fmt: skip
        found.append(occupation)
    return found


def _sight(occupation: Occupation, sight: Sight, units: Units) -> list[Cell]:
    result, shot = occupation.result, mean(sight.shots)
    ray = result.ray(sight.id)
    turn, along, up = (ray.v_hz, ray.v_distance, ray.v_height) if ray else (None, None, None)
    remark: Cell = "" if sight.at else "Typed bearing"
    if not sight.on:
        remark = Mark("Switched off", NEUTRAL)
    elif sight.id == result.suspect:
        remark = Mark("Faulty", BAD)
    judged = (turn, along) != (None, None)
    return [
        occupation.names[sight.id], str(len(sight.shots)), units.angle(shot.hz),
        units.length(shot.distance), units.twist(turn), units.residual(along), units.residual(up),
        units.residual(result.offset(ray), False) if ray and judged else "", remark,
    ]  # fmt: skip


def _block(number: int, occupation: Occupation, units: Units) -> Block:
    setup, place, solution = occupation.setup, occupation.place, occupation.result.solution
    facts = [("Time, UTC", when(occupation.event))]
    if place:
        facts.append(("Orientation", units.named_angle(place.orientation)))
        facts.append(("Reduction", f"{occupation.ppm or 0:+z.0f} ppm"))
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
    notes = marks(occupation.checks, units.settings)
    if occupation.doubtful and not occupation.is_outdated:
        notes.append(Mark(f"In doubt: {listing(occupation.doubtful)}. {occupation.cause}", BAD))
    if (lag := occupation.lag) and not occupation.is_outdated:
        plan, height = map(units.error, lag.off)
        text = (
            f"{lag.cause(units.settings)} The points from here did not follow. They would move by"
            f" up to {plan} in plan and {height} in height, which is within tolerance."
        )
        notes.append(Mark(text, NEUTRAL))
    table = Table(columns, [_sight(occupation, sight, units) for sight in setup.sights])
    heading = f"Setup {number}: {occupation.station or 'unnamed'}, {occupation.kind.lower()}"
    return Block(heading, occupation.status, facts, [table], notes)


def _row(number: int, occupation: Occupation, units: Units) -> list[Cell]:
    place = occupation.place
    east, north, axis = (place.e, place.n, place.axis) if place else (None, None, None)
    hi = occupation.setup.hi
    height = None if axis is None or hi is None else axis - hi
    at = units.position((east, north, height, hi))
    return [
        str(number), occupation.station, occupation.kind, *at,
        str(occupation.shots), str(occupation.event.line), occupation.status,
    ]  # fmt: skip


def section(found: list[Occupation], units: Units) -> Section | None:
    if not found:
        return None
    numbered = list(enumerate(found, 1))
    columns = ["No.|", "Station", "Kind", *units.columns("East", "North", "Height", "HI")]
    rows = [_row(number, occupation, units) for number, occupation in numbered]
    blocks = [Block(tables=[Table([*columns, "Shots|", "Line|", "Status"], rows)])]
    blocks += [
        _block(number, s, units) for number, s in numbered if s.setup.sights or s.lag or s.doubtful
    ]
    unchecked = [
        f"{number} ({s.station or 'no station'})"
        for number, s in numbered
        if s.status == _UNCHECKED
    ]
    caution = f"Setups with no distance or second backsight as a check: {listing(unchecked)}."
    state = worst([occupation.status.state for occupation in found])
    words = {GOOD: "Within limits", WARNING: "Warnings", BAD: "Not met", NEUTRAL: "No residuals"}
    extent = f"{count(len(found), 'setup')}, {count(sum(s.shots for s in found), 'shot')}"
    legend = (
        "HI is the instrument height. A residual v is the known value less the measured one."
        " Distances are horizontal, on the ground."
    )
    result = Mark(words[state], state)
    return Section("setups", "Setups", extent, result, legend, blocks, [caution] * bool(unchecked))
