"""What is left of an entry that was withdrawn: taking evidence away must not improve anything."""

from tribrach.core import MM, SurveyError
from tribrach.core.geometry import length
from tribrach.core.reduction import to_ground
from tribrach.core.units import parse_length
from tribrach.instruments.reading import POINT, SHOT, STATION, Reading
from tribrach.job.checks import UNCHECKED, Outcome
from tribrach.job.entries import NUMBERED, RAW, SIGHT, workflow_of
from tribrach.job.evidence import is_gross, is_repeat
from tribrach.job.job import Job
from tribrach.job.point import BURIED, COMPUTED, CONTROL, DESIGN, Point, decode
from tribrach.job.repeats import agrees
from tribrach.job.setup import Setup, Sight
from tribrach.job.shots import reduce
from tribrach.job.sightings import Sighting, excess, less, locate
from tribrach.job.trust import FAILED, SUSPECTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry

_MOST_DROPPED = 3


def _bury(job: Job, point: Point, entry: "Entry") -> None:
    if not job.points.get(point.id) and not job.index.get(BURIED + point.id):
        job.index.put(BURIED + point.id, entry["void"].encode() + b" " + point.encode())
        job.buried += point.e is not None or point.h is not None


def buried(job: Job, id: str, ref: int = 0) -> Point | None:
    """The withdrawn point of this id; with a ref, only if that entry came before the withdrawal."""
    when, _, data = job.index.get(BURIED + id).partition(b" ")
    return decode(id, data) if data and ref < int(when, 16) else None


def _misses(job: Job, setup: Setup, point: Point, shot: Sighting) -> bool:
    at, settings = locate(job.settings, setup.place(job.settings), shot), job.settings
    if not at or point.e is None or point.kind in (DESIGN, COMPUTED) or point.standing > UNCHECKED:
        return False
    return (
        length(at[0] - point.e, at[1] - point.n) > settings["tol_position"]
        or abs(less(at[2], point.h) or 0) > settings["tol_height"]
    )


def _reach(job: Job, setup: Setup, point: Point) -> int | None:
    """The distance that a shot to it should have."""
    place = setup.place(job.settings)
    if not place or point.e is None:
        return None
    factor = excess(job.settings, point.e, point.n, point.h)
    return to_ground(length(point.e - place.e, point.n - place.n), factor)


def _doubt(job: Job, setup: Setup, id: str, shot: Sighting, reach: int | None, since: int) -> None:
    """A check that passes shows that the failed one was a bad shot. Unless that had the target's
    very distance: then it was the circle or the height that was wrong, for a time."""
    off = less(shot.distance, reach)
    on_target = off is not None and abs(off) <= 2 * job.settings["sigma_distance"] + 2 * MM
    cause = "A failed check on %s was taken back." % id
    setup.trust.suspect(FAILED if on_target else SUSPECTED, cause, since, True)


def taken_back(job: Job, setup: Setup, point: Point, shot: Sighting, renamed: bool = False) -> None:
    """The shot no longer counts as a check on the point. If it was `renamed` it may have gone to
    another, unless it is about as long."""
    own = [s for s in point.sightings if s.setup == setup.ref]
    reach = own[0].distance if own else _reach(job, setup, point)
    if renamed and is_gross(less(shot.distance, reach) or 0, 0):
        return
    if not own:
        if _misses(job, setup, point, shot):
            _doubt(job, setup, point.id, shot, reach, setup.trust.good)
    elif is_repeat(own[0], shot) and not agrees([], job.settings, own, shot):
        _doubt(job, setup, point.id, shot, reach, own[0].ref + 1)


def after_corrections(
    job: Job, setup: Setup, outcome: Outcome, entry: "Entry", shot: Sighting, point: Point | None
) -> bool:
    """For a shot that has been given another id, that replaces its point, or whose point is gone.

    False if it went to a given point that was withdrawn since: it is to make no point then.
    """
    id, role, old = outcome.id or "", entry["role"], entry.get("number", "")
    if point and entry.get("replace"):
        taken_back(job, setup, point, shot)
    checked = job.points.get(old) if old and old != id and role != SIGHT and not point else None
    if checked:
        taken_back(job, setup, checked, shot, True)
    gone = None if point or role == NUMBERED else buried(job, id, outcome.ref)
    if not gone or (gone.e is None and gone.h is None):
        return True
    if role == SIGHT:
        _drop(setup, gone, shot)
        outcome.kind = "sight"
        outcome.fail("Not a known point", "%s is withdrawn. Restore or enter it." % id)
    else:
        taken_back(job, setup, gone, shot)
        outcome.warn("Point withdrawn", "Restore it, or enter it again.")
    return False


def _drop(setup: Setup, point: Point, shot: Sighting) -> None:
    sight = Sight(point.id, shot, None)
    sight.at = point.at
    setup.dropped = [s for s in setup.dropped if s.id != point.id][1 - _MOST_DROPPED :] + [sight]
    setup.unsolve(True)


def _shot(job: Job, setup: Setup, ref: int, entry: "Entry", id: str, reading: Reading) -> None:
    outcome, role = Outcome(SHOT, ref), entry["role"]
    outcome.ht = parse_length(entry["ht"]) if entry["ht"] else reading.ht or job.ht
    if "2" in entry or "ppm" in entry:
        from tribrach.job.targets import correct

        outcome.reading = reading
        correct(job, Setup(ref, ""), outcome, entry)  # its constant says nothing of the real setup
        outcome.checks = []
    shot, trust, sight = reduce(setup, outcome, reading), setup.trust, setup.sight(id)
    if not shot or shot.hz is None:
        return
    earlier = sight.shots if sight else [seen.shot for seen in trust.known if seen.id == id]
    point = None if role in (NUMBERED, RAW) else job.points.get(id)
    if earlier:
        if not agrees([], job.settings, earlier, shot):
            _doubt(job, setup, id, shot, earlier[0].distance, trust.good)
    elif role == SIGHT:
        if point and point.e is not None:
            _drop(setup, point, shot)
    elif point and not (setup.workflow and setup.workflow == workflow_of(entry)):
        taken_back(job, setup, point, shot)
    elif role != RAW and not workflow_of(entry):
        from tribrach.job.notice import notice

        before = trust.doubt.kind if trust.doubt else SUSPECTED
        notice(job.settings, setup, outcome, shot, False)
        if outcome.checks and trust.doubt and trust.doubt.shot == ref:
            trust.doubt.shot = 0  # it can be no backsight now
            if before <= SUSPECTED and not trust.doubt.turned:
                trust.doubt.kind = SUSPECTED


def take(job: Job, ref: int, entry: "Entry") -> None:
    """In the place of Job.apply."""
    tag, setup, workflow = entry["tag"], job.setup, workflow_of(entry)
    id, reading = entry.get("id", ""), Reading()
    try:
        if tag == "P":
            from tribrach.job.keyed import point_of

            _bury(job, point_of(ref, entry), entry)
        elif tag == "L":
            reading = job.read_entry(entry)
            id = id or reading.id or ""
            if reading.kind == SHOT and setup:
                _shot(job, setup, ref, entry, id, reading)
            if id and (not workflow or workflow == job.workflows.taker(reading.kind)):
                point = Point(id, COMPUTED, ref)
                if reading.kind == POINT:
                    point.kind = CONTROL
                    point.e, point.n, point.h = reading.e, reading.n, reading.h
                _bury(job, point, entry)
        if setup and (tag == "S" or reading.kind == STATION):
            setup.trust.suspect(SUSPECTED, "The setup after it was withdrawn.", ref)
        rules = job.workflows.rules(workflow) if workflow else None
        if rules and hasattr(rules, "withdrawn"):
            rules.withdrawn(job, ref, entry, reading)
    except SurveyError:
        pass  # it would have been refused
