"""What a correction, a sync or an adjustment has done to things that were settled before it."""

from tribrach.core.geometry import length
from tribrach.job.checks import WARN, Check
from tribrach.job.job import Job
from tribrach.job.setup import Setup
from tribrach.job.sightings import less

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from tribrach.job.checks import Position, Settings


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


def setup_moved(job: Job) -> list[Check]:
    """A setup keeps the coordinates that its points had when it was made."""
    setup, settings = job.setup, job.settings
    if not setup or not setup.keypad or setup.workflow:
        return []
    used = [(sight.id, sight.at) for sight in setup.sights if sight.on and sight.at]
    if setup.given:
        used.insert(0, (setup.station or "", setup.given))
    advice = "The setup has its old place. Set up again."
    return moved(job, used, settings["tol_position"], settings["tol_height"], advice)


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
