"""Geometry tools that work from shots: ties, remote heights and hidden points."""

from tribrach.core import M, SurveyError, indirect
from tribrach.core.geometry import components, length, signed
from tribrach.core.reduction import reduce_slope
from tribrach.job import corrections
from tribrach.job.checks import judge
from tribrach.job.sightings import Sighting, locate, plus
from tribrach.workflows.geometry.rules import own_shots
from tribrach.workflows.geometry.rules.answer import (
    GRADE,
    MOST_GAIN,
    SIGNED,
    Answer,
    Row,
    Solution,
)

_PLUMB = M // 5  # how far beside the prism a remote point may be sighted


def tie(answer: Answer, start: str, end: str) -> None:
    a, b = answer.at(start), answer.at(end)
    flat, slope, rise, grade = indirect.tie(a[:2], a[2], b[:2], b[2], answer.excess(a, b))
    answer.add_figures(
        Row("Ground", flat),
        Row("dH", rise, SIGNED),
        Row("Slope", slope),
        Row("Grade", grade, GRADE),
    )


def _still(sighting: Sighting | None, ref: int) -> Sighting:
    if not sighting or sighting.ref != ref:
        raise SurveyError("a shot was withdrawn. Measure it again")
    return sighting


def _last_sighting(answer: Answer, id: str, setup: int | None = None) -> Sighting:
    point = answer.job.points.get(id)
    for shot in reversed(point.sightings if point else []):
        if shot.distance and (setup is None or (shot.setup == setup and shot.zenith)):
            return answer.use(shot)
    raise SurveyError("%s was not measured%s" % (id, "" if setup is None else " from this setup"))


def remote(answer: Answer, id: str, ref: int) -> None:
    top = answer.use(_still(own_shots(answer.job).top, ref))
    base = _last_sighting(answer, id, top.setup)
    if base.dh is None:
        raise SurveyError("%s has no target height" % id)
    distance, zenith = base.distance or 0, base.zenith or 0
    slope = (distance << 24) // (abs(components(zenith, 1 << 24)[0]) or 1)
    _, ht = corrections.shot(answer.book, base.ref)
    ht = reduce_slope(slope, zenith)[1] - base.dh if ht is None else ht
    above, cut = indirect.remote_height(slope, zenith, ht, top.zenith or 0)
    across, along = components(signed((top.hz or 0) - (base.hz or 0)), distance)
    advice = "Put the prism plumb under the point."
    judge(answer.checks, length(across, along - distance), _PLUMB, "Beside the prism", advice)
    answer.cut(cut, "The sight is steep. Stand further back.")
    point, first = answer.job.points.get(id), Row("Above mark", above, SIGNED)
    if not point or point.e is None or point.h is None:
        answer.add_figures(first)
    else:
        e, n, h = point.e, point.n, point.h + above
        rows = [first, Row("H", h)] + answer.in_order(Row("E", e), Row("N", n))
        answer.solutions.append(Solution((e, n, h), rows))


def hidden(answer: Answer, id: str, right: int, out: int, up: int) -> None:
    prism = answer.at(id)
    place = answer.job.points.place(_last_sighting(answer, id).setup)
    if not place:
        raise SurveyError("the station of %s has no coordinates" % id)
    station, excess = (place.e, place.n), answer.excess(prism)
    answer.add(indirect.hidden_offset(station, prism[:2], prism[2], right, out, up, excess))


def rod(answer: Answer, spacing: int, tip: int, far_ref: int, near_ref: int) -> None:
    job = answer.job
    far, near = _still(own_shots(job).far, far_ref), _still(own_shots(job).near, near_ref)
    place = job.points.place(answer.use(far).setup)
    a, b = locate(job.settings, place, far), locate(job.settings, place, near)
    if far.setup != near.setup or not (place and a and b):
        raise SurveyError("measure both prisms from one oriented setup")
    outer, inner = (a[0], a[1], far.dh or 0), (b[0], b[1], near.dh or 0)
    (e, n, dh), off, gain = indirect.hidden_rod(outer, inner, spacing, tip, answer.excess(a, b))
    advice = "Hold the rod still, and measure both again."
    judge(answer.checks, off, job.settings["tol_distance"], "Prism spacing is off", advice)
    advice = "Use a shorter tip, or prisms further apart."
    judge(answer.checks, (gain + 99) // 100, MOST_GAIN, "Weak: errors grow", advice, "x")
    answer.add((e, n, plus(place.axis, dh)), Row("Spacing off", off, SIGNED))
