"""Which sight would help a free station most."""

from tribrach.core.danger_circle import best_addition
from tribrach.job.browse import least
from tribrach.job.free_station import accuracy, sights
from tribrach.job.job import Job
from tribrach.job.point import CONTROL, Point
from tribrach.job.station import Result


def suggest(job: Job, result: Result) -> tuple[str, int] | None:
    """(id, point error with it) of the job's control point that would help most."""
    setup, found = job.setup, result.solution
    if not (setup and found):
        return None
    taken, sigmas = sights(result), accuracy(job.settings)
    with_distance = any(ray.distance is not None for ray in result.rays)

    def error_with(point: Point) -> int | None:
        candidates = [] if setup.sight(point.id) else [(point.id, point.e, point.n)]
        best = best_addition((found.e, found.n), taken, candidates, sigmas, with_distance)
        job.progress(0)
        return best[1] if best else None

    point = least(job, CONTROL, error_with)
    return (point.id, error_with(point) or 0) if point else None
