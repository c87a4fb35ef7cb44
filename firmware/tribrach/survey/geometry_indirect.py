"""Geometry tools that work from shots: ties, remote heights and hidden points."""

from tribrach.core import M, SurveyError, indirect
from tribrach.core.geometry import components, length, signed
from tribrach.core.reduction import reduce_slope
from tribrach.survey.checks import judge
from tribrach.survey.geometry import MOST_GAIN
from tribrach.survey.points import locate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.geometry import Answer, Row

_PLUMB = M // 5  # how far beside the prism a remote point may be sighted


def tie(answer: "Answer", start: str, end: str) -> None:
    a, b = answer.at(start), answer.at(end)
    flat, slope, rise, grade = indirect.tie(a[:2], a[2], b[:2], b[2], answer.excess(a, b))
    rows: "list[Row]" = [("Ground", flat, "L"), ("dH", rise, "S"), ("Slope", slope, "L")]
    answer.solutions.append((None, rows + [("Grade", grade, "G")]))


def _own_shot(answer: "Answer", role: str, ref: int) -> "list[Any]":
    sighting = answer.job.work.get("geometry", {}).get(role)
    if not sighting or sighting[1] != ref:
        raise SurveyError("a shot was withdrawn. Measure it again")
    return sighting


def _last_sighting(answer: "Answer", id: str, setup: int | None = None) -> "Any":
    point = answer.job.points.get(id)
    for sighting in reversed(point.sightings if point else []):
        if sighting[4] and setup in (None, sighting[0]) and (sighting[3] or setup is None):
            return sighting
    raise SurveyError("%s was not measured%s" % (id, "" if setup is None else " from this setup"))


def remote(answer: "Answer", id: str, ref: int) -> None:
    from tribrach.survey.corrections import shot

    top = _own_shot(answer, "top", ref)
    _, base, hz, zenith, distance, dh = _last_sighting(answer, id, top[0])
    if dh is None:
        raise SurveyError("%s has no target height" % id)
    slope = (distance << 24) // (abs(components(zenith, 1 << 24)[0]) or 1)
    ht = shot(answer.book, base)[1]
    ht = reduce_slope(slope, zenith)[1] - dh if ht is None else ht
    above, cut = indirect.remote_height(slope, zenith, ht, top[3])
    across, along = components(signed(top[2] - (hz or 0)), distance)
    advice = "Put the prism plumb under the point."
    judge(answer.checks, length(across, along - distance), _PLUMB, "Beside the prism", advice)
    answer.cut(cut, "The sight is steep. Stand further back.")
    point: "Any" = answer.job.points.get(id)
    rows: "list[Row]" = [("Above mark", above, "S")]
    if point.e is None or point.h is None:
        answer.solutions.append((None, rows))
    else:
        at = point.e, point.n, point.h + above
        rows += [("HEN"[i], at[i - 1], "L") for i in range(3)]
        answer.solutions.append((at, rows))


def hidden(answer: "Answer", id: str, right: int, out: int, up: int) -> None:
    prism = answer.at(id)
    place = answer.job.points.place(_last_sighting(answer, id)[0])
    if not place:
        raise SurveyError("the station of %s has no coordinates" % id)
    station, excess = (place[0], place[1]), answer.excess(prism)
    answer.add(indirect.hidden_offset(station, prism[:2], prism[2], right, out, up, excess))


def rod(answer: "Answer", spacing: int, tip: int, far_ref: int, near_ref: int) -> None:
    job = answer.job
    shots = _own_shot(answer, "far", far_ref), _own_shot(answer, "near", near_ref)
    place = job.points.place(shots[0][0])
    if shots[0][0] != shots[1][0] or not place:
        raise SurveyError("measure both prisms from one oriented setup")
    ends: "Any" = [locate(job.settings, place, s[2], s[4], s[5]) for s in shots]
    far, near = [(end[0], end[1], s[5]) for end, s in zip(ends, shots)]
    at, off, gain = indirect.hidden_rod(far, near, spacing, tip, answer.excess(*ends))
    advice = "Hold the rod still, and measure both again."
    judge(answer.checks, off, job.settings["tol_distance"], "Prism spacing is off", advice)
    advice = "Use a shorter tip, or prisms further apart."
    judge(answer.checks, (gain + 99) // 100, MOST_GAIN, "Weak: errors grow", advice, "x")
    height = None if place[2] is None else place[2] + at[2]
    answer.add((at[0], at[1], height), ("Spacing off", off, "S"))
