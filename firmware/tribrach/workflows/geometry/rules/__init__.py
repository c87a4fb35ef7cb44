"""The shots that geometry tools take for themselves. The role is "geometry" and the shot's name."""

from tribrach.core import SurveyError
from tribrach.core.reduction import reduce_slope
from tribrach.job.checks import Outcome
from tribrach.job.job import Job
from tribrach.job.sightings import Sighting
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


class OwnShots(State):
    """The latest to a remote point, and to each prism of a rod, with dh to the target's centre."""

    FIELDS = "top", "far", "near"
    SHAPES = {"top": Sighting, "far": Sighting, "near": Sighting}

    top: Sighting | None = None
    far: Sighting | None = None
    near: Sighting | None = None


def own_shots(job: Job) -> OwnShots:
    return job.work("geometry", OwnShots)


def shot(job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting | None) -> None:
    _, _, name = entry["role"].partition(" ")
    if not sighting or sighting.hz is None or sighting.zenith is None:
        raise SurveyError("the shot needs both angles")
    if name != "top":
        if not (outcome.reading.slope and job.setup):
            raise SurveyError("the shot needs a slope distance")
        _, rise = reduce_slope(outcome.reading.slope, sighting.zenith)
        sighting.dh = rise + (outcome.hi or 0) - (job.setup.hi or 0)
    if name in ("top", "far", "near"):
        setattr(own_shots(job), name, sighting)
