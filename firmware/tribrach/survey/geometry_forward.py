"""Forward intersection, and the shift of an intersected peg to its design position (Odor)."""

from tribrach.core import FULL, HALF, SurveyError, cogo
from tribrach.core.geometry import components, inverse, length, signed
from tribrach.survey.checks import judge
from tribrach.survey.points import mean

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.geometry import Answer, Row


def _intersect(answer: "Answer", rays: "list[Any]", design: str | None) -> None:
    """From the two (station, bearing) that cut most squarely. The others check the point."""
    pairs = [(i, j) for j in range(len(rays)) for i in range(j) if rays[i][0] != rays[j][0]]
    if not pairs:
        raise SurveyError("it takes sights from two different stations")
    i, j = min(pairs, key=lambda p: abs((rays[p[0]][1] - rays[p[1]][1]) % HALF - HALF // 2))
    point, cut = cogo.forward(rays[i][0], rays[i][1], rays[j][0], rays[j][1])
    rows: "list[Row]" = [answer.cut(cut, "Sight it from another station.")]
    limit = answer.job.settings["tol_position"]
    if len(rays) > 2:
        miss = 0
        for station, bearing in rays:
            true, distance = inverse(station, point)
            across, along = components(signed(bearing - true), distance)
            miss = max(miss, length(across, along - distance))
        judge(answer.checks, miss, limit, "A sight misses", "Check the id and the setups.")
        rows.append(("Third sight", miss, "L"))
    answer.add(point, *rows)
    if design:
        wanted = answer.at(design)
        east, north = wanted[0] - point[0], wanted[1] - point[1]
        shift = length(east, north)
        answer.solutions[0][1][:0] = [
            ("Move " + ("west" if east < 0 else "east"), abs(east), "L"),
            ("Move " + ("south" if north < 0 else "north"), abs(north), "L"),
            ("To design", shift, "L"),
            ("Over limit" if shift > limit else "Within limit", limit, "L"),
        ]


def bearings(
    answer: "Answer", a: str, bearing_a: int, b: str, bearing_b: int, design: str | None
) -> None:
    rays = [(answer.at(a)[:2], bearing_a % FULL), (answer.at(b)[:2], bearing_b % FULL)]
    _intersect(answer, rays, design)


def sights(answer: "Answer", id: str, design: str | None) -> None:
    points = answer.job.points
    point = points.get(id)
    seen = [s for s in point.sightings if s[2] is not None and s[4] != 0] if point else []
    rays = []
    for ref in sorted({sighting[0] for sighting in seen}):
        place = points.place(ref)
        if place:
            hz = mean([s for s in seen if s[0] == ref])[0]
            rays.append(((place[0], place[1]), (hz + place[3]) % FULL))
    if len(rays) < 2:
        raise SurveyError("%s is sighted from %d of the 2 setups needed" % (id, len(rays)))
    _intersect(answer, rays, design)
