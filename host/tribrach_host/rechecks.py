"""The shots of a log that could be compared with their point only once all of it was computed."""

from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING

from tribrach.core.geometry import RADIAN, inverse, length, signed
from tribrach.core.reduction import to_grid
from tribrach.job.checks import DOUBT, Check, Outcome, judge
from tribrach.job.entries import CROSS, SIDE, workflow_of
from tribrach.job.point import COMPUTED, DESIGN, KINDS, MEASURED, Point
from tribrach.job.repeats import is_within
from tribrach.job.setup import Setup
from tribrach.job.shots import reduce
from tribrach.job.sightings import Place, Sighting, excess, less, locate
from tribrach_host.events import Event

if TYPE_CHECKING:
    from tribrach.job.checks import Settings
    from tribrach_host.record import Record

_ADVICE = "Check the id, the station and the target."


def _compare(settings: "Settings", place: Place, shot: Sighting, point: Point) -> list[Check]:
    checks: list[Check] = []
    title = "Point moved" if point.kind == MEASURED else f"Off the {KINDS[point.kind]}"
    if at := locate(settings, place, shot):
        off = length(at[0] - point.e, at[1] - point.n)
        is_within(checks, settings, off, less(at[2], point.h), title, _ADVICE)
    elif (place.e, place.n) != (point.e, point.n):
        bearing, reach = inverse((place.e, place.n), (point.e, point.n))
        if shot.hz is not None:
            aside = round(signed(shot.hz + place.orientation - bearing) * RADIAN * reach)
            limit = max(settings["tol_position"], round(settings["tol_face"] * RADIAN * reach))
            judge(checks, aside, limit, "Direction misses", _ADVICE)
        elif shot.distance:
            grid = to_grid(shot.distance, excess(settings, point.e, point.n, point.h))
            judge(checks, grid - reach, settings["tol_distance"], "Distance differs", _ADVICE)
    return checks


def _is_open(event: Event) -> bool:
    outcome, setup, role = event.outcome, event.setup, event.entry.get("role")
    if not (event.log and outcome and setup) or outcome.moved or role not in (SIDE, CROSS):
        return False
    return role == CROSS or setup.kind == "traverse" or not outcome.shift


def failures(record: "Record") -> Iterator[tuple[Event, Point, list[Check]]]:
    """What is in doubt already is not held against anything else."""
    points = record.job.points
    legs = {event.order for event in record.events if workflow_of(event.entry) == "traverse"}
    for event in filter(_is_open, record.events):
        assert event.outcome and event.setup
        point = points.get(record.current_id(event.outcome.id or "", event.ref))
        if not point or point.e is None or point.kind == DESIGN or event.order in legs:
            continue
        if point.kind == COMPUTED and record.at[point.ref].log:
            continue  # an intersection has judged its own directions
        place, others = points.place(event.setup.ref), [s.setup for s in point.sightings]
        alone = point.kind == MEASURED and others and set(others) == {event.setup.ref}
        if alone or not place or (point.ref == event.ref and event.outcome.distance):
            continue
        shot = reduce(copy(event.setup), _like(event.outcome), event.outcome.reading)
        if not shot or points.standing(shot) == DOUBT:
            continue
        checks = _compare(event.settings, place, shot, point)
        if checks and (point.astray or point.standing < DOUBT):
            yield event, point, checks


def _polar_source(record: "Record", setup: Setup) -> Setup | None:
    """The setup whose shot alone gave this one its station."""
    made = record.at.get(setup.mark)
    point = record.job.points.get(setup.station or "")
    source = made.setup if made and made.log and made.entry.get("role") == SIDE else None
    return source if source and point and point.kind == MEASURED and not source.workflow else None


def broken_chains(record: "Record", missed: set[int]) -> Iterator[tuple[Event, list[Setup]]]:
    """Open chains of a log's setups whose last does not fit control. `missed` has the refs of
    setups that have missed a control point in `failures`.

    The fault may be at any of them, back to one that control or several backsights have checked.
    """
    for event, setup in record.setups():
        trust = setup.trust
        failed = bool(trust.doubt and trust.doubt.measured) or DOUBT in trust.spans[2::3]
        failed = failed or any(check.is_evidence for check in setup.review(event.settings))
        tied = any(sight.control and sight.on for sight in setup.sights)
        if event.log and (setup.ref in missed or (failed and tied)):
            chain = [setup]
            while (source := _polar_source(record, chain[-1])) and not source.trust.redundant:
                if sum(sight.on for sight in source.sights) > 1:
                    break
                chain.append(source)
            if chain[1:]:
                yield event, chain


def _like(outcome: Outcome) -> Outcome:
    fresh = Outcome(outcome.kind, outcome.ref)
    fresh.ht = outcome.ht
    return fresh
