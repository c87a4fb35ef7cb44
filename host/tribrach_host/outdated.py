"""Setups and traverses that rest on coordinates which the job has changed since.

Both keep the coordinates that their known points had when they were measured. A correction is
replayed, so they follow it; an adjustment, a new shot or a point given anew leaves them behind.
The controller judges a setup by its longest shot. Here every point of it is computed again.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from tribrach.core import MM
from tribrach.job.checks import WARN, Check, amount
from tribrach.job.dependents import renewed, shift
from tribrach.job.job import Job
from tribrach.job.point import STATION
from tribrach.job.sightings import Sighting, locate, mean
from tribrach.job.station import solve
from tribrach.workflows.office.rules.adjustment import adjustments
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import load
from tribrach_host.formats.notes import listing
from tribrach_host.results import point_ids

if TYPE_CHECKING:
    from tribrach.job.checks import Settings
    from tribrach_host.record import Record

_TITLE = "Points out of date"
Shift = tuple[int, int]  # in plan and in height, without sign


@dataclass(frozen=True)
class Lag:
    """`moved` has the known points' shifts by id, and `off` the largest that they would cause."""

    moved: dict[str, Shift]
    off: Shift

    def cause(self, settings: "Settings") -> str:
        shifts = [f"{id} by {amount(max(by), 'length', settings)}" for id, by in self.moved.items()]
        return f"Known points moved afterwards: {listing(shifts)}."

    def checks(self, settings: "Settings", remedy: str) -> "list[Check]":
        """One for the plan or else the height, if that is over its tolerance."""
        advice = f"{self.cause(settings)} The points from here did not follow. {remedy}"
        limits = zip(self.off, (settings["tol_position"], settings["tol_height"]), strict=True)
        over = [(off, limit) for off, limit in limits if off > limit]
        return [Check(WARN, _TITLE, advice, off, limit) for off, limit in over[:1]]


def _largest(shifts: Iterable[Shift]) -> Shift:
    plans, heights = zip((0, 0), *shifts, strict=True)
    return max(plans), max(heights)


def _visible(moved: dict[str, Shift]) -> dict[str, Shift]:
    return {id: by for id, by in moved.items() if max(by) >= MM // 2}


def _polars(job: Job) -> dict[int, list[Sighting]]:
    """The mean sighting of each point that a setup places, by the setup's ref."""
    found: dict[int, list[Sighting]] = {}
    for point in filter(None, map(job.points.get, point_ids(job))):
        own: dict[int, list[Sighting]] = {}
        for sighting in point.sightings:
            own.setdefault(sighting.setup, []).append(sighting)
        for ref, sightings in own.items():
            polar = Sighting(ref, ref, 0, None, 0, 0) if point.kind == STATION else mean(sightings)
            found.setdefault(ref, []).append(polar)
    return found


def of_setups(record: "Record") -> dict[int, Lag]:
    """By the refs of those that place a point. Each is solved again to see what would change."""
    found, polars = {}, cache(lambda: _polars(record.job))
    for ref, end in record.endings.items():
        setup, settings = end.setup, end.settings
        if not setup or setup.kind == "traverse":
            continue
        fresh, moved = renewed(record.job, setup)
        if not (moved and ref in polars() and (old := solve(setup, settings).place)):
            continue
        if new := solve(fresh, settings).place:
            pairs = ([locate(settings, at, polar) for at in (old, new)] for polar in polars()[ref])
            found[ref] = Lag(moved, _largest(shift(a, b) for a, b in pairs if a and b))
        else:
            found[ref] = Lag(moved, _largest(moved.values()))
    return found


def of_traverse(job: Job, number: int) -> "list[Check]":
    """Judged by how far its ends and references have moved."""
    state = load(job, number)
    assert state
    rows, moved = Rows(job, state), {}
    first, last = rows[0], rows[len(rows) - 1]
    used = [(first.id, first.ref, state.start), (last.id, last.ref, state.end)]
    used += [(tie.id, tie.ref, tie.at) for tie in (state.backsight, state.reference) if tie]
    # A network adjustment has moved the traverse along with the points that it knew.
    adjusted = adjustments(job).accepted if adjustments(job).accepted > state.ref else 0
    for id, ref, at in used:
        point = job.points.trace(id, ref) if at else None
        if at and point and point.e is not None and point.ref >= adjusted:
            moved[point.id] = shift(at, point.at)
    lag = Lag(_visible(moved), _largest(moved.values()))
    return lag.checks(job.settings, f"Traverse {number} keeps their old places.")
