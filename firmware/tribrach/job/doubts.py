"""Why a setup is in doubt, in words; and what a change has done to things that were settled."""

from tribrach.core.geometry import length
from tribrach.job.checks import DOUBT, IN_DOUBT, WARN, Check
from tribrach.job.job import Job
from tribrach.job.setup import Setup
from tribrach.job.sightings import less

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from tribrach.job.checks import Position, Settings


def cause(job: Job, setup: Setup) -> str:
    """Why it is not simply checked or unchecked; nothing if it is."""
    trust = setup.trust
    if trust.doubt and trust.doubt.standing == DOUBT:
        return trust.doubt.cause
    if trust.stale:
        return "One of its known points has moved."
    if trust.inherited == DOUBT:
        return "Its %s is in doubt." % (setup.workflow or "station or backsight")
    if setup.graded(job.settings) == DOUBT:
        return "%s." % ([check.title for check in setup.review(job.settings)] + ["Its sights"])[0]
    return trust.doubt.cause if trust.doubt else ""


def reminder(job: Job, setup: Setup) -> Check:
    """For each shot of a setup in doubt. It names the points that the doubt reaches back to."""
    trust, advice = setup.trust, cause(job, setup)
    if trust.doubt and trust.doubt.since <= trust.good and trust.count:
        ids = [seen.id for seen in trust.recent[-trust.count :]]
        if trust.count > len(ids):
            ids = ["%s to %s, %d points" % (trust.first, ids[-1], trust.count)]
        advice += " In doubt too: %s." % ", ".join(ids)
    return Check(WARN, IN_DOUBT, advice)


def moved(
    job: Job, used: "Iterable[tuple[str, Position]]", plan: int, height: int, advice: str
) -> list[Check]:
    """For the first (id, position) whose point is somewhere else now. A limit of 0 is none."""
    for id, (e, n, h) in used:
        point = job.points.get(id)
        if point and point.e is not None:
            shift, up = length(point.e - e, point.n - n), less(point.h, h) or 0
            for off, limit in ((shift, plan), (up, height)):
                if 0 < limit < abs(off):
                    return [Check(WARN, id + " has moved", advice, off, limit)]
        job.progress(100)
    return []


def worse(job: Job, old: Setup | None, settings: "Settings") -> list[Check]:
    """The checks of the accepted setup that are new, or have changed by more than their limit."""
    setup = job.setup
    if not (old and setup and setup.accepted and setup.ref == old.ref):
        return []

    def is_like(seen: Check, new: Check) -> bool:
        change = abs((seen.value or 0) - (new.value or 0))
        return seen.title == new.title and change <= (new.limit or 0)

    return [
        new
        for new in setup.review(job.settings)
        if not [seen for seen in old.review(settings) if is_like(seen, new)]
    ]
