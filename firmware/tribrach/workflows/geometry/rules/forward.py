"""Forward intersection, and the shift of an intersected peg to its design position (Odor)."""

from tribrach.core import FULL, HALF, SurveyError, cogo
from tribrach.core.geometry import components, inverse, length, signed
from tribrach.job.checks import judge
from tribrach.job.sightings import mean
from tribrach.workflows.geometry.rules.answer import Answer, Row


class _Ray:
    def __init__(self, station: tuple[int, int], bearing: int) -> None:
        self.station, self.bearing = station, bearing % FULL


def _intersect(answer: Answer, rays: list[_Ray], design: str | None) -> None:
    """From the two rays that cut most squarely. The others check the point."""
    pairs = [(a, b) for j, b in enumerate(rays) for a in rays[:j] if a.station != b.station]
    if not pairs:
        raise SurveyError("it takes sights from two different stations")
    a, b = min(pairs, key=lambda p: abs((p[0].bearing - p[1].bearing) % HALF - HALF // 2))
    point, cut = cogo.forward(a.station, a.bearing, b.station, b.bearing)
    rows = [answer.cut(cut, "Sight it from another station.")]
    limit = answer.job.settings["tol_position"]
    if len(rays) > 2:
        miss = 0
        for ray in rays:
            true, distance = inverse(ray.station, point)
            across, along = components(signed(ray.bearing - true), distance)
            miss = max(miss, length(across, along - distance))
        judge(answer.checks, miss, limit, "A sight misses", "Check the id and the setups.")
        rows.append(Row("Third sight", miss))
    answer.add(point, *rows)
    if design:
        wanted = answer.at(design)
        east, north = wanted[0] - point[0], wanted[1] - point[1]
        shift = length(east, north)
        answer.solutions[0].rows[:0] = answer.in_order(
            Row("Move " + ("west" if east < 0 else "east"), abs(east)),
            Row("Move " + ("south" if north < 0 else "north"), abs(north)),
        ) + [
            Row("To design", shift),
            Row("Over limit" if shift > limit else "Within limit", limit),
        ]


def bearings(
    answer: Answer, a: str, bearing_a: int, b: str, bearing_b: int, design: str | None
) -> None:
    rays = [_Ray(answer.at(a)[:2], bearing_a), _Ray(answer.at(b)[:2], bearing_b)]
    _intersect(answer, rays, design)


def sights(answer: Answer, id: str, design: str | None) -> None:
    points = answer.job.points
    point = points.get(id)
    seen = [s for s in point.sightings if s.hz is not None and s.distance != 0] if point else []
    rays = []
    for ref in sorted({sighting.setup for sighting in seen}):
        place = points.place(ref)
        if place:
            hz = mean([s for s in seen if s.setup == ref]).hz or 0
            rays.append(_Ray((place.e, place.n), hz + place.orientation))
    if len(rays) < 2:
        raise SurveyError("%s is sighted from %d of the 2 setups needed" % (id, len(rays)))
    _intersect(answer, rays, design)
