"""A point that was sighted from several stations, and never with a distance."""

from tribrach.core import FULL, HALF, SurveyError, divide
from tribrach.core.cogo import forward
from tribrach.core.geometry import RADIAN, inverse, length, signed, sincos
from tribrach.core.reduction import rise_over, to_ground
from tribrach.job.checks import DOUBT, UNCHECKED, Outcome, judge
from tribrach.job.entries import optional_length
from tribrach.job.job import Job
from tribrach.job.point import COMPUTED, Point
from tribrach.job.sightings import Place, Sighting, excess, less, mean, plus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Settings


class _Ray:
    def __init__(self, place: Place, shots: list[Sighting], ht: int | None) -> None:
        self.place, self.shots, self.ht = place, shots, ht
        self.start = place.e, place.n
        self.bearing = ((mean(shots).hz or 0) + place.orientation) % FULL

    def height(self, settings: "Settings", reach: int) -> int | None:
        place = self.place
        reach = to_ground(reach, excess(settings, place.e, place.n, place.axis))
        shots = [shot.copy() for shot in self.shots if (shot.zenith or 0) % HALF]
        for shot in shots:
            shot.dh = rise_over(reach, shot.zenith or 0)
        return less(plus(place.axis, mean(shots).dh), self.ht) if shots else None


def _meet(rays: list[_Ray]) -> tuple[int, int, float] | None:
    """Least squares, as the weighted mean of each pair's cut (Jacobi).

    The third value is the point error that 1 radian in each direction would cause.
    """
    first, east, north, total = None, 0.0, 0.0, 0.0
    for i, a in enumerate(rays):
        for b in rays[:i]:
            try:
                e, n = forward(a.start, a.bearing, b.start, b.bearing)[0]
            except SurveyError:
                continue
            first = first or (e, n)
            reaches = [length(e - ray.start[0], n - ray.start[1]) / 1e7 for ray in (a, b)]
            weight = (sincos(signed(a.bearing - b.bearing))[0] / reaches[0] / reaches[1]) ** 2
            east, north = east + (e - first[0]) * weight, north + (n - first[1]) * weight
            total += weight
    if not (first and total):
        return None
    e, n = first[0] + round(east / total), first[1] + round(north / total)
    nearness = sum([(1e7 / length(e - ray.start[0], n - ray.start[1])) ** 2 for ray in rays])
    return e, n, 1e7 * (nearness / total) ** 0.5


def intersect(job: Job, outcome: Outcome, id: str, poles: list[str]) -> None:
    """poles has the target height from each of its setups, in their order."""
    outcome.id, settings, old = id, job.settings, job.points.get(id)
    if not old or old.e is not None:
        return  # a correction has taken its shots away, or given it a distance
    rays, standing = [], old.own
    setups = sorted({shot.setup for shot in old.sightings})
    for i, ref in enumerate(setups):
        place = job.points.place(ref)
        shots = [s for s in old.sightings if s.setup == ref and s.hz is not None]
        if place and shots:
            ht = optional_length(poles[i]) if len(poles) == len(setups) else None
            rays.append(_Ray(place, shots, ht))
            standing = max(standing, job.points.standing(shots[0]))
    found = _meet(rays)
    if not found:
        outcome.warn("No coordinates", "The directions to it do not meet.")
        return
    point = Point(id, COMPUTED, old.ref, old.code)
    point.e, point.n, spread = found
    heights, worst, limit = [], 0, settings["tol_position"]
    for ray in rays:
        bearing, reach = inverse(ray.start, (point.e, point.n))
        worst = max(worst, abs(round(signed(bearing - ray.bearing) * RADIAN * reach)))
        heights.append(ray.height(settings, reach))
    judge(outcome.checks, worst, limit, "Directions miss", "They do not meet in one point.")
    known = [h for h in heights if h is not None]
    advice = "It gets no height. Check the id and the target heights."
    if known and judge(
        outcome.checks, max(known) - min(known), settings["tol_height"], "Heights differ", advice
    ):
        point.h = divide(sum(known), len(known))
    point.sigma = round(min(spread * settings["sigma_angle"] * RADIAN, 1e9))
    judge(outcome.checks, point.sigma, limit, "Weak intersection", "That is its standard error.")
    point.own = DOUBT if outcome.checks else standing if rays[2:] else max(standing, UNCHECKED)
    outcome.position, outcome.standing = point.at, point.own
    job.points.put(point)
