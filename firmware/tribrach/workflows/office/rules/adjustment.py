"""A network adjustment that the host has accepted. Each entry names it by its number.

Its first entries say how the job stood when it was adjusted. If a correction has changed that,
the adjustment lapses as a whole, and the job is as if it had not been made.
"""

import json

from tribrach.core import MM
from tribrach.core.geometry import signed
from tribrach.core.units import parse_angle
from tribrach.job.checks import CHECKED, Outcome
from tribrach.job.dependents import renewed
from tribrach.job.entries import optional_length, unknown
from tribrach.job.job import SETUPS, Job
from tribrach.job.point import ADJUSTED, MEASURED, STATION, Fixed
from tribrach.job.setup import Setup
from tribrach.job.sightings import Place
from tribrach.job.state import State, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.job.entries import Entry

LAPSED = "Adjustment lapsed"
_SAME_TURN = 600  # 1 mm in 100 m


class Adjustments(State):
    FIELDS = "open", "accepted"

    open = ""  # the number of the one whose entries are being taken
    accepted = 0  # the ref at which the last one that holds was complete


def adjustments(job: Job) -> Adjustments:
    return job.work("office", Adjustments)


def _position(entry: "Entry") -> "list[Any]":
    return [optional_length(entry[key]) for key in "234"]


def _differ(now: "Sequence[int | None]", then: "Sequence[int | None]") -> bool:
    """By more than the controller's arithmetic differs from the host's."""
    for a, b in zip(now, then):
        if (a is None) != (b is None) or abs((a or 0) - (b or 0)) > MM:
            return True
    return False


def _has_changed(job: Job, entry: "Entry") -> bool:
    if entry["action"] == "had point":
        point = job.points.get(entry["1"])
        return not point or _differ(point.at, _position(entry))
    place = job.points.place(int(entry["1"], 16))
    if not (place and entry["5"]):
        return bool(place or entry["5"])
    turn = signed(place.orientation - parse_angle(entry["5"]))
    return abs(turn) > _SAME_TURN or _differ((place.e, place.n, place.axis), _position(entry))


def _move_point(job: Job, entry: "Entry") -> None:
    point = job.points.get(entry["1"])
    if point:
        point.e, point.n, point.h = _position(entry)
        point.sightings, point.own = [], int(entry["5"])
        if point.kind == STATION:
            point.kind = ADJUSTED
        elif point.kind == MEASURED and point.e is not None:
            point.fixed = Fixed(point.at, False)
        job.points.put(point)


def _move_setup(job: Job, entry: "Entry") -> None:
    """Its side shots follow. Doubts that it has had for a time stay."""
    ref, (e, n, axis), standing = int(entry["1"], 16), _position(entry), int(entry["6"])
    place = Place(e, n, axis, parse_angle(entry["5"]), 1, optional_length(entry["7"]))
    data = job.index.get("%s%08x" % (SETUPS, ref))
    is_open = job.setup and job.setup.ref == ref
    setup = job.setup if is_open else unpack(Setup, json.loads(data)) if data else None
    if not setup:
        job.points.set_place(ref, place, [standing] + job.points.standings(ref)[1:])
        return
    fresh, trust = renewed(job, setup)[0], setup.trust
    setup.given, setup.mark, setup.sights = fresh.given, fresh.mark, fresh.sights
    if not setup.sights:
        setup.given = e, n, None if axis is None or place.hi is None else axis - place.hi
        setup.preset = place.orientation
    setup.unsolve(True)
    setup.review(job.settings)
    setup.solved, setup.solution = True, place
    trust.inherited, trust.stale, trust.redundant = standing, False, standing == CHECKED
    if not is_open:
        job.store_setup(setup)


def take(job: Job, outcome: Outcome, entry: "Entry") -> None:
    state, action = adjustments(job), entry["action"]
    if action == "adjust":
        job.settle()
        state.open = entry["0"]
        if entry["2"]:
            outcome.fail("Adjustment overridden", "It failed its test, or had a suspect.")
    elif state.open != entry["0"]:
        return  # it was undone, or has lapsed
    elif action in ("had point", "had setup"):
        if _has_changed(job, entry):
            state.open = ""
            outcome.warn(LAPSED, "The job was changed under it. Adjust it again.")
            job.doubts = [check for check in job.doubts if check.title != LAPSED] + outcome.checks
    elif action == "point":
        _move_point(job, entry)
    elif action == "setup":
        _move_setup(job, entry)
    elif action == "done":
        state.open, state.accepted, job.moved = "", outcome.ref, 1
        job.doubts = [check for check in job.doubts if check.title != LAPSED]
    elif action != "omit":
        raise unknown(action)
