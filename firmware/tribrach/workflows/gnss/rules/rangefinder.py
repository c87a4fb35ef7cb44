"""A point from a rangefinder's distance and compass, once the compass has been corrected."""

from tribrach.core.geometry import polar
from tribrach.core.reduction import reduce_slope, to_grid
from tribrach.core.units import exact_length, format_angle, parse_angle, parse_length
from tribrach.instruments.fix import Range
from tribrach.job.checks import UNCHECKED, Outcome
from tribrach.job.job import Job
from tribrach.job.point import Fixed
from tribrach.job.sightings import Sighting, excess
from tribrach.workflows.gnss.rules.fixes import keep

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry

COMPASS = 57  # a compass is good to about 1°, or one part in this many


def role(origin: str, height: int, correction: int) -> str:
    """correction is grid bearing less compass reading; height is that of the eye over origin."""
    return "gnss range %s %s %s" % (
        format_angle(correction, "gon", 6),
        exact_length(height),
        origin,
    )


def offset(job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting) -> None:
    """The point is the spot that was hit, so no target height counts."""
    shot = outcome.reading
    if job.setup and not isinstance(shot, Range):
        from tribrach.job.side_shots import side_shot

        side_shot(job, job.setup, outcome, sighting, job.points.get(outcome.id or ""))
        return
    _, _, correction, height, id = entry["role"].split(" ", 4)
    origin = job.points.known(id)
    fixed, distance = None, sighting.distance
    if shot.compass is None or not distance:
        lacks = "no compass bearing, or one of exactly 0" if distance else "no distance"
        outcome.warn("No coordinates", "The shot has %s." % lacks)
    else:
        distance = to_grid(distance, excess(job.settings, origin.e, origin.n, origin.h))
        e, n = polar((origin.e, origin.n), shot.compass + parse_angle(correction), distance)
        h = None
        if origin.h is not None and shot.slope and shot.zenith is not None:
            h = origin.h + parse_length(height) + reduce_slope(shot.slope, shot.zenith)[1]
        at = outcome.position = e, n, h
        # A point taken from a fix follows a later calibration with it.
        fit = job.points.calibration() if origin.on_site else None
        national = bool(origin.fixed and origin.fixed.national)
        fixed = Fixed(fit.to_national(at) if fit else at, national, distance // COMPASS)
    outcome.standing = max(origin.standing, UNCHECKED)  # nothing checks a compass
    keep(job, outcome, entry, fixed, outcome.standing)
