"""A point from a rangefinder's distance and compass, once the compass has been corrected."""

from tribrach.core import SurveyError
from tribrach.core.geometry import polar
from tribrach.core.reduction import reduce_slope, to_grid
from tribrach.core.units import exact_length, format_angle, parse_angle, parse_length
from tribrach.survey.checks import WARN, notice
from tribrach.survey.gnss import keep
from tribrach.survey.gnss_points import OWN_GRID, fix_points
from tribrach.survey.points import excess
from tribrach.survey.shots import side_shot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.job import Entry, Job

COMPASS = 57  # a compass is good to about 1°, or one part in this many


def role(origin: str, height: int, correction: int) -> str:
    """correction is grid bearing less compass reading; height is that of the eye over origin."""
    return "gnss range %s %s %s" % (
        format_angle(correction, "gon", 6),
        exact_length(height),
        origin,
    )


def offset(job: "Job", outcome: "Outcome", entry: "Entry", sighting: "list[Any]") -> None:
    """The point is the spot that was hit, so no target height counts."""
    shot: "Any" = outcome.reading
    if not hasattr(shot, "compass"):
        side_shot(job, job.setup, outcome, sighting, job.points.get(outcome.id or ""))  # type: ignore[arg-type]
        return
    _, _, correction, height, id = entry["role"].split(" ", 4)
    origin: "Any" = job.points.get(id)
    if not origin or origin.e is None:
        raise SurveyError("%s has no coordinates" % id)
    raw, distance = None, sighting[4]
    if shot.compass is None or not distance:
        lacks = "no compass bearing, or one of exactly 0" if distance else "no distance"
        outcome.checks.append(notice(WARN, "No coordinates", "The shot has %s." % lacks))
    else:
        distance = to_grid(distance, excess(job.settings, origin.e, origin.h))
        e, n = polar((origin.e, origin.n), shot.compass + parse_angle(correction), distance)
        h = None
        if origin.h is not None and shot.slope and shot.zenith is not None:
            h = origin.h + parse_length(height) + reduce_slope(shot.slope, shot.zenith)[1]
        at = outcome.position = e, n, h
        # A point taken from a fix follows a later calibration with it.
        found = getattr(origin, "on_site", False) and fix_points(job).calibration()
        national = getattr(origin, "raw", (OWN_GRID,))[-1] != OWN_GRID
        mark = -2 - distance // COMPASS if national else OWN_GRID
        raw = (found.to_national(at) if found else at) + (mark,)
    keep(job, outcome, entry, raw)
