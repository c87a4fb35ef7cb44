"""What is left of an entry that was withdrawn: taking evidence away must not improve anything."""

from tribrach.core import SurveyError
from tribrach.core.geometry import length
from tribrach.core.units import parse_length
from tribrach.instruments.reading import POINT, SHOT, STATION, Reading
from tribrach.job.checks import UNCHECKED, Outcome
from tribrach.job.entries import NUMBERED, RAW, SIGHT, workflow_of
from tribrach.job.evidence import is_repeat
from tribrach.job.job import Job
from tribrach.job.point import BURIED, COMPUTED, CONTROL, DESIGN, Point, decode
from tribrach.job.repeats import agrees
from tribrach.job.setup import Setup, Sight
from tribrach.job.shots import reduce
from tribrach.job.sightings import Sighting, less, locate
from tribrach.job.trust import SUSPECTED
from tribrach.store.entry import unpack_line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry

_MOST_DROPPED = 3
_UNDONE = "A failed check on %s was undone."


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


def shot_to_buried(job: Job, setup: Setup, outcome: Outcome, shot: Sighting, role: str) -> bool:
    """Whether the shot went to a given point that has been withdrawn since. It makes no point."""
    point = buried(job, outcome.id or "", outcome.ref)
    if not point or (point.e is None and point.h is None):
        return False
    if role == SIGHT:
        _drop(setup, point, shot)
        outcome.kind = "sight"
        outcome.fail("Not a known point", "%s is withdrawn. Restore or enter it." % point.id)
        return True
    if _misses(job, setup, point, shot):
        cause = "It missed %s, now withdrawn." % point.id
        setup.trust.suspect(SUSPECTED, cause, setup.trust.good)
    outcome.warn("Point withdrawn", "To keep the position, give the shot another id.")
    return True


def _drop(setup: Setup, point: Point, shot: Sighting) -> None:
    sight = Sight(point.id, shot, None)
    sight.at = point.at
    setup.dropped = [s for s in setup.dropped if s.id != point.id][1 - _MOST_DROPPED :] + [sight]
    setup.unsolve(True)


def _shot(job: Job, setup: Setup, ref: int, entry: "Entry", id: str, reading: Reading) -> None:
    outcome, role = Outcome(SHOT, ref), entry["role"]
    outcome.ht = parse_length(entry["ht"]) if entry["ht"] else reading.ht or job.ht
    shot, trust, sight = reduce(setup, outcome, reading), setup.trust, setup.sight(id)
    if not shot or shot.hz is None:
        return
    earlier = sight.shots if sight else [seen.shot for seen in trust.known if seen.id == id]
    point = None if role in (NUMBERED, RAW) else job.points.get(id)
    if earlier:
        failed = not agrees([], job.settings, earlier, shot)
    elif role == SIGHT:
        if point and point.e is not None:
            _drop(setup, point, shot)
        return
    elif setup.workflow and setup.workflow == workflow_of(entry):
        return
    elif point:
        own = [s for s in point.sightings if s.setup == setup.ref]
        if own and is_repeat(own[0], shot) and not agrees([], job.settings, own, shot):
            trust.suspect(SUSPECTED, _UNDONE % id, own[0].ref + 1)
        failed = not own and _misses(job, setup, point, shot)
    else:
        from tribrach.job.notice import notice

        before = trust.doubt and trust.doubt.kind
        if role != RAW and not workflow_of(entry):
            notice(job.settings, setup, outcome, shot, False)
        if outcome.checks and trust.doubt and (before or 0) <= SUSPECTED:
            trust.doubt.kind, trust.doubt.shot = SUSPECTED, 0
        return
    if failed:
        trust.suspect(SUSPECTED, _UNDONE % id, trust.good)


def take(job: Job, ref: int, entry: "Entry") -> None:
    """In the place of Job.apply."""
    tag, setup, workflow = entry["tag"], job.setup, workflow_of(entry)
    id, reading = entry.get("id", ""), Reading()
    try:
        if tag == "P":
            from tribrach.job.keyed import point_of

            _bury(job, point_of(ref, entry), entry)
        elif tag == "L":
            reading = job.read(unpack_line(entry["line"]))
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
