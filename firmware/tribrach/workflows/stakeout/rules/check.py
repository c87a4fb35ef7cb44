"""Has the instrument drifted? A check shot moves no point, unless it is asked to orient anew."""

from tribrach.core import SurveyError
from tribrach.core.geometry import components, signed
from tribrach.core.setting_out import setting_out
from tribrach.job.checks import UNCHECKED, Outcome, judge
from tribrach.job.evidence import weigh
from tribrach.job.job import Job
from tribrach.job.point import COMPUTED, Point
from tribrach.job.setup import Setup
from tribrach.job.shots import conclude
from tribrach.job.sightings import Sighting, excess, less, mean
from tribrach.workflows.stakeout.rules.state import Drift, state
from tribrach.workflows.stakeout.rules.trials import station


def expected(job: Job, id: str) -> Sighting:
    """As a backsight was read at the start, or as a known point should read."""
    setup, place = job.setup, station(job)
    if not (place and setup):
        raise SurveyError("set up and orient first")
    sight = setup.sight(id)
    if sight and sight.on:
        then = mean(sight.shots).copy()
        then.distance = then.distance or sight.reach
        return then
    for seen in setup.trust.known:
        if seen.id == id:
            return seen.shot
    point = job.points.known(id)
    factor = excess(job.settings, (place.e + point.e) // 2, point.n, point.h)
    hz, distance = setting_out((place.e, place.n), place.orientation, (point.e, point.n), factor)
    return Sighting(setup.ref, 0, hz, None, distance, less(point.h, place.axis))


def take(job: Job, outcome: Outcome, now: Sighting | None) -> None:
    id, settings, checks = outcome.id or "", job.settings, outcome.checks
    outcome.kind, state(job).drift = "check", None
    if not now or now.hz is None:
        outcome.warn("No direction", "The shot has no Hz. Measure again.")
        return
    then, before = expected(job, id), len(checks)
    drift = Drift(id, now, signed(now.hz - (then.hz or 0)))
    drift.along, drift.up = less(now.distance, then.distance), less(now.dh, then.dh)
    reach = then.distance or now.distance
    drift.sideways = components(drift.turn, reach)[0] if reach else None
    title, advice = "Orientation drifted", "Level up, measure again, then orient anew."
    if drift.sideways is None or abs(drift.turn) > 10_000_000:
        judge(checks, drift.turn, settings["tol_face"], title, advice, "angle")
    else:
        judge(checks, drift.sideways, settings["tol_position"], title, advice)
    judge(checks, drift.along, settings["tol_distance"], "Distance changed", "Check the centring.")
    judge(checks, drift.up, settings["tol_height"], "Height changed", "Check HT and the tripod.")
    drift.level, state(job).drift = outcome.level, drift
    if job.setup:
        point = job.points.get(id)
        if not point:  # the target of a typed bearing
            point = Point(id, COMPUTED, 0)
            point.standing = UNCHECKED
        job.settle()
        weigh(job.setup, point, now, len(checks) == before)
        conclude(job, job.setup, outcome, 0)


def orient(job: Job, outcome: Outcome, ref: int) -> None:
    """A new setup at the same place, with the check as its backsight. Earlier points stay."""
    from tribrach.job.station import add_sight

    drift, old, place = state(job).drift, job.setup, station(job)
    if not old:
        raise SurveyError("there is no setup")
    for sight in old.sights:
        if sight.shots[0].ref == ref:  # a repair has made the check the old setup's backsight
            drift = Drift(sight.id, sight.shots[0], 0)
    setup = Setup(outcome.ref, "known", old.station)
    setup.hi, setup.hi_fixed = old.hi, old.hi_fixed
    setup.bearing, setup.first = old.bearing, old.first
    setup.mark, setup.trust.stale = old.mark, old.trust.stale
    setup.trust.inherited = old.trust.inherited if old.mark else old.standing(job.settings)
    if place:
        setup.given = place.e, place.n, less(place.axis, old.hi)
    job.open_setup(setup)
    # With its check withdrawn it stays unoriented: the old orientation is known to be wrong.
    if not (place and drift and (drift.sighting.setup, drift.sighting.ref) == (old.ref, ref)):
        raise SurveyError("its check shot is gone; sight a backsight")
    outcome.id, state(job).drift = drift.id, None
    backsight = drift.sighting.copy()
    backsight.setup = setup.ref
    add_sight(job, setup, outcome, backsight, job.points.get(drift.id))
    outcome.kind = "station"
    setup.accepted = 0 if setup.review(job.settings) else -1
