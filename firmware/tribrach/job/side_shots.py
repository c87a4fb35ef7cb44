"""An ordinary shot: a new point, or a check on one that the job has."""

from tribrach.core.geometry import length
from tribrach.job.checks import DOUBT, Outcome, judge
from tribrach.job.evidence import is_gross, is_repeat, weigh
from tribrach.job.notice import notice
from tribrach.job.point import COMPUTED, DESIGN, KINDS, MAX_SIGHTINGS, MEASURED, Point
from tribrach.job.repeats import KEPT, agrees, is_within
from tribrach.job.setup import Setup
from tribrach.job.shots import conclude, own_standing
from tribrach.job.sightings import Sighting, less, locate
from tribrach.job.trust import FAILED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.job import Job


def _repeated(job: "Job", setup: Setup, outcome: Outcome, new: Sighting, point: Point) -> bool:
    """A point of this very setup. It shows what has happened since its first shot."""
    earlier = [s for s in point.sightings if s.setup == new.setup]
    first, trust = earlier[0], setup.trust
    outcome.moved = not agrees(outcome.checks, job.settings, earlier, new)
    if not outcome.moved:
        if trust.doubt and first.ref < trust.doubt.since and not outcome.checks:
            trust.lift(outcome.ref)
    elif is_repeat(first, new):
        trust.suspect(FAILED, "%s measures differently now." % point.id, first.ref + 1)
    return not outcome.moved


def _again(
    job: "Job", setup: Setup, outcome: Outcome, sighting: Sighting, point: Point, asked: bool
) -> bool:
    """Compare a shot with the point that has its id; True if it is to be kept with the point.

    Unless the crew `asked` for that, a miss by metres is only an id that is used twice.
    """
    # The host compares the shots of a log's traverse once that is adjusted.
    at = None if job.imported and setup.caveat else outcome.position
    checks, settings = outcome.checks, job.settings
    if at and point.e is not None:
        outcome.shift = at[0] - point.e, at[1] - point.n, less(at[2], point.h)
    if point.kind == MEASURED and [s for s in point.sightings if s.setup == sighting.setup]:
        return _repeated(job, setup, outcome, sighting, point)
    if at and point.e is None and not point.sightings:
        up = less(at[2], point.h)
        judge(checks, up, settings["tol_height"], "Height differs", "Its height stays.")
        advice = "It has only a height. To keep the position, give the shot another id."
        outcome.warn("Position not stored", advice)
        outcome.moved = True
    if outcome.shift:
        east, north, up = outcome.shift
        off, title, why = length(east, north), "Point moved", KEPT
        if point.kind != MEASURED:
            title, why = "Off the " + KINDS[point.kind], "Its coordinates stay. Check id and setup."
        outcome.moved = not is_within(checks, settings, off, up, title, why)
        reused = point.kind == MEASURED and not asked and is_gross(off, 0)
        if point.kind not in (DESIGN, COMPUTED) and not reused:
            weigh(setup, point, sighting, not outcome.moved)
    return point.kind == MEASURED


def _place(job: "Job", setup: Setup, outcome: Outcome, sighting: Sighting) -> bool:
    """Work out the shot's position. False if it is to make no point."""
    shot = outcome.reading
    outcome.position = locate(job.settings, setup.place(job.settings), sighting)
    if sighting.hz is not None and sighting.distance is not None:
        if shot.e is not None and shot.n is not None:
            from tribrach.job.own_frame import check_coordinates

            check_coordinates(job, setup, outcome, sighting, shot.e, shot.n)
        elif setup.astray and setup.own_frame and not setup.sights:
            outcome.position = None
            outcome.warn("No coordinates", "The station is in doubt. Set up again.")
            return False
        owner = setup.workflow if setup.caveat else ""
        later = owner and job.workflows.rules(owner).side_shot(job, outcome, sighting)
        later = later or job.imported  # the host names a log's setups that are not placed
        if not (outcome.position or later or (setup.inserted and not setup.solution)):
            outcome.warn("No coordinates", "Stored as read. Set up and orient.")
    elif shot.slope or shot.distance:
        outcome.warn("No coordinates", "An angle is missing. Measure again.")
    return True


def side_shot(
    job: "Job",
    setup: Setup,
    outcome: Outcome,
    sighting: Sighting,
    point: Point | None,
    asked: bool = False,
    recallable: bool = False,
) -> None:
    """Make the shot part of its point, if it agrees with it."""
    id, own = outcome.id or "", own_standing(outcome)
    if not _place(job, setup, outcome, sighting):
        return
    joins = not point or _again(job, setup, outcome, sighting, point, asked)
    if outcome.position and not (point or job.imported):
        notice(job.settings, setup, outcome, sighting)
    conclude(job, setup, outcome, own)
    if not point:
        setup.trust.note(id, sighting)
        if sighting.distance:
            job.typed.pop("mark", None)  # a line's mark is for one point
        if recallable:
            job.points.put_shot(id, sighting, job.code, own)
            return
        point = Point(id, MEASURED, outcome.ref)
    elif outcome.moved and point.kind == MEASURED and not joins:
        point.own = DOUBT  # one of its two shots is wrong, and nothing says which
        job.points.put(point)
    if joins and len(point.sightings) < MAX_SIGHTINGS:
        point.code, point.own = point.code or job.code, max(point.own, own)
        point.sightings.append(sighting)
        job.points.put(point)
