"""Setups whose known points have moved since, and computing them again.

A setup keeps the coordinates that its points had when it was made. A correction is replayed, so it
follows that. An adjustment, a site calibration or a point that is replaced leaves it behind.
"""

import json

from tribrach.core import M
from tribrach.core.geometry import length
from tribrach.job.checks import CHECKED, DOUBT, WARN, Check
from tribrach.job.job import SETUPS, Job
from tribrach.job.setup import Setup
from tribrach.job.sightings import Place, Sighting, less, locate
from tribrach.job.state import pack, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from tribrach.job.checks import Settings

    Shift = tuple[int, int]  # in plan and in height, without sign


_USUAL = 50 * M  # the length of the shots to come


def each(job: Job, first: int = 0) -> "Iterator[Setup]":
    """Those that rest on known points, in order, from this ref on. The open one is itself."""
    for key in job.index.keys(b"\n" + SETUPS.encode(), lambda key, _: key[:1] == SETUPS):
        job.progress(50)
        if int(key[1:], 16) >= first:
            yield unpack(Setup, json.loads(job.index.get(key)))
    if job.setup and job.setup.rests_on():
        yield job.setup


def shift(old: "Sequence[Any]", new: "Sequence[Any]") -> "Shift":
    return length(new[0] - old[0], new[1] - old[1]), abs(less(new[2], old[2]) or 0)


def renewed(job: Job, setup: Setup) -> "tuple[Setup, dict[str, Shift]]":
    """A copy of the setup on today's coordinates, and its points that have moved by 0.5 mm."""
    fresh: Setup = unpack(Setup, pack(setup))
    moved, fresh.trust.inherited = {}, CHECKED
    for id, ref in setup.rests_on():
        point, sight = job.points.trace(id, ref), fresh.sight(id)
        if not point or point.e is None:
            continue
        old = sight.at if sight else fresh.given
        if sight:
            sight.at, sight.ref = point.at, point.ref
        else:  # a height that only the instrument gave stays
            fresh.mark = point.ref
            fresh.given = point.e, point.n, old[2] if old and point.h is None else point.h
        if old and max(shift(old, point.at)) >= 50:
            moved[point.id] = shift(old, point.at)
        fresh.trust.inherited = max(fresh.trust.inherited, point.standing)
    return fresh, moved


def is_apart(settings: "Settings", old: Place | None, new: Place | None, shot: Sighting) -> bool:
    """Whether two places of a setup put a shot out of tolerance of each other."""
    a, b = locate(settings, old, shot), locate(settings, new, shot)
    if not (a and b):
        return a is not b
    plan, height = shift(a, b)
    return plan > settings["tol_position"] or height > settings["tol_height"]


def _save(job: Job, setup: Setup) -> None:
    if setup is not job.setup:
        job.store_setup(setup)
        job.spill()


def review(job: Job, first: int = 0) -> None:
    """Points made from this ref on have moved, or have another standing. Mark what that spoils."""
    settings, stale, name = job.settings, 0, ""
    for setup in each(job, first):
        trust, old = setup.trust, setup.place(settings)
        fresh, moved = renewed(job, setup)
        was, trust.stale, setup.mark = trust.stale, False, fresh.mark
        for sight, now in zip(setup.sights, fresh.sights):
            sight.ref = now.ref
        if moved and old and (trust.far or setup is job.setup):
            fresh.unsolve()
            new = fresh.place(settings)
            shots = Sighting(0, 0, 0, None, 0, 0), trust.far or Sighting(0, 0, 0, None, _USUAL, 0)
            trust.stale = bool([shot for shot in shots if is_apart(settings, old, new, shot)])
        inherited = fresh.trust.inherited
        if not (trust.redundant and trust.inherited == CHECKED and inherited < DOUBT):
            trust.inherited = inherited
        if trust.stale and not was:
            trust.vouched = False
            stale, name = stale + 1, name or min(moved)
        _save(job, setup)
    if stale:
        advice = "%d setup%s on it, and did not follow. Their points are in doubt."
        advice %= stale, "s rest" if stale > 1 else " rests"
        job.stale = [Check(WARN, name + " has moved", advice)]


def follow(job: Job) -> None:
    """Solve each again whose points have moved. Its own points move too, and setups on those."""
    job.stale = []
    for setup in each(job):
        fresh, moved = renewed(job, setup)
        if moved:
            was_flawed = setup.graded(job.settings) == DOUBT
            setup.given, setup.mark, setup.sights = fresh.given, fresh.mark, fresh.sights
            setup.unsolve(True)
            if setup.graded(job.settings) == DOUBT and not was_flawed:
                setup.accepted = 0  # what was accepted was another result
        setup.trust.inherited, setup.trust.stale = fresh.trust.inherited, False
        _save(job, setup)
