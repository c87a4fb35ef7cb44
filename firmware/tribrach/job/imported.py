"""In a log, nobody can measure again. So a repeat that only draws a warning joins its mean."""

from tribrach.job.checks import IN_DOUBT, WARN, Outcome, worst
from tribrach.job.job import Job
from tribrach.job.point import MAX_SIGHTINGS
from tribrach.job.repeats import agrees
from tribrach.job.setup import Setup
from tribrach.job.sightings import Sighting


def mean_anyway(job: Job, setup: Setup, outcome: Outcome, sighting: Sighting) -> None:
    """For a shot that has just been left out of its point or its sight."""
    point = job.points.get(outcome.id or "")
    if not point or setup.astray or worst(outcome.checks) != WARN:
        return
    sight = setup.sight(point.id) if outcome.kind == "sight" else None
    kept = sight.shots if sight else point.sightings
    earlier, wide = [s for s in kept if s.setup == setup.ref], dict(job.settings)
    for key in ("tol_position", "tol_height", "tol_face"):
        wide[key] *= 3
    if not earlier or len(kept) >= MAX_SIGHTINGS or not agrees([], wide, earlier, sighting):
        return
    kept.append(sighting)
    if sight:
        setup.changed()
    else:
        job.points.put(point)
    outcome.moved = False
    for check in outcome.checks:
        if check.title != IN_DOUBT:
            check.advice = "The shots are meaned."
