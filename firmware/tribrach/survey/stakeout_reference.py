"""The reference that chainages run along: a line, an arc or an alignment."""

from tribrach.core import SurveyError
from tribrach.core.units import exact_length, parse_length
from tribrach.survey.points import DESIGN, Point, excess
from tribrach.survey.stakeout import AT, state

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.survey.job import Entry, Job

_POINTS = {"line": 2, "arc": 2, "arc3": 3, "alignment": 0}


def describe(job: "Job", kind: str, texts: "Sequence[str]") -> "list[Any]":
    """[kind, name, positions, radius], or SurveyError if that makes no reference."""
    if kind not in _POINTS:
        raise SurveyError("'%s' needs newer firmware" % kind)
    ids, places = texts[: _POINTS[kind]], []
    for id in ids:
        point = job.points.get(id)
        if not point or point.e is None:
            raise SurveyError("%s has no coordinates" % id)
        places.append([point.e, point.n, point.h])
    radius = parse_length(texts[2]) if kind == "arc" else 0
    described = [kind, "-".join(ids) or texts[0], places, radius]
    _build(job, *described)
    return described


def define(job: "Job", entry: "Entry") -> None:
    work = state(job)
    work["reference"] = work["trial"] = None  # if this one fails, no earlier one may stand in
    texts = [entry[key] for key in "012" if key in entry]
    work["through"] = texts
    work["reference"] = describe(job, entry["action"], texts)


def _build(job: "Job", kind: "Any", name: "Any", places: "Any", radius: "Any") -> "Any":
    if kind == "alignment":
        from tribrach.survey.alignment import Alignment

        return Alignment(job, name)
    from tribrach.core.reference import Line, arc_radius, arc_through

    first, last = places[0], places[-1]
    plan = [(at[0], at[1]) for at in places]
    rest = (first[2], last[2]), excess(job.settings, (first[0] + last[0]) // 2, first[2])
    if kind == "arc3":
        return arc_through(plan[0], plan[1], plan[2], *rest)
    if kind == "arc":
        return arc_radius(plan[0], plan[1], radius, *rest)
    return Line(plan[0], plan[1], *rest)


def reference(job: "Job") -> "Any":
    """It has `place` and `locate`, as core.reference.Line."""
    described = state(job).get("reference")
    if not described:
        raise SurveyError("choose a line, an arc or an alignment")
    return _build(job, *described)


def role_at(values: "Sequence[int]") -> str:
    """For (chainage, offset, up)."""
    return AT + " ".join([exact_length(value) for value in values])


def values_of(role: str) -> list[int]:
    return [parse_length(text) for text in role[len(AT) :].split()]


def design_point(job: "Job", role: str) -> Point:
    point = Point("", DESIGN, 0)
    point.e, point.n, point.h = reference(job).place(*values_of(role))
    return point


def interval(job: "Job") -> int:
    return parse_length(job.typed.get("interval", "10"))


def step(job: "Job", role: str, sign: int) -> str:
    """One interval on or back. An alignment's ends are stopped at."""
    values, line = values_of(role), reference(job)
    old = values[0]
    values[0] += sign * interval(job)
    if state(job)["reference"][0] == "alignment":
        if old in (line.start, line.end) and old % interval(job):
            values[0] = (old // interval(job) + (sign > 0)) * interval(job)
        values[0] = min(max(values[0], line.start), line.end)
        if values[0] == old:
            raise SurveyError("the alignment ends here")
    return role_at(values)
