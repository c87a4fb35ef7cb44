"""The reference that chainages run along: a line, an arc or an alignment."""

from tribrach.core import SurveyError
from tribrach.core.units import exact_length, parse_length
from tribrach.job.checks import Check
from tribrach.job.entries import unknown
from tribrach.job.job import Job
from tribrach.job.point import DESIGN, Point
from tribrach.job.sightings import excess
from tribrach.workflows.alignment.rules import Alignment
from tribrach.workflows.stakeout.rules.state import AT, Reference, state

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tribrach.core.reference import Arc, Line
    from tribrach.job.entries import Entry

    Figure = Line | Arc | Alignment  # each has `place` and `locate`

_POINTS = {"line": 2, "arc": 2, "arc3": 3, "alignment": 0}


def describe(job: Job, kind: str, texts: "Sequence[str]") -> Reference:
    """From the ids of its points and an arc's radius, or a name. Raises if that makes none."""
    if kind not in _POINTS:
        raise unknown(kind)
    ids = list(texts[: _POINTS[kind]])
    places = [job.points.known(id).at for id in ids]
    radius = parse_length(texts[2]) if kind == "arc" else 0
    reference = Reference(kind, "-".join(ids) or texts[0], ids, places, radius)
    figure(job, reference)
    return reference


def define(job: Job, entry: "Entry") -> None:
    staking = state(job)
    staking.reference = staking.trial = None  # if this one fails, no earlier one may stand in
    texts = [entry[key] for key in "012" if key in entry]
    staking.reference = describe(job, entry["action"], texts)


def chosen(job: Job) -> Reference:
    reference = state(job).reference
    if not reference:
        raise SurveyError("choose a line, an arc or an alignment")
    return reference


def figure(job: Job, reference: Reference) -> "Figure":
    if reference.kind == "alignment":
        return Alignment(job, reference.name)
    from tribrach.core.reference import Line, arc_radius, arc_through

    first, last = reference.places[0], reference.places[-1]
    heights = first[2], last[2]
    scale = excess(job.settings, (first[0] + last[0]) // 2, first[1], first[2])
    if reference.kind == "arc3":
        return arc_through(first[:2], reference.places[1][:2], last[:2], heights, scale)
    if reference.kind == "arc":
        return arc_radius(first[:2], last[:2], reference.radius, heights, scale)
    return Line(first[:2], last[:2], heights, scale)


def has_moved(job: Job) -> list[Check]:
    """A line or an arc keeps the coordinates that its points had when it was defined."""
    reference, settings = chosen(job), job.settings
    if not reference.ids:
        return []
    from tribrach.job.doubts import moved

    used = zip(reference.ids, reference.places)
    advice = "The line has its old place. Define it again."
    return moved(job, used, settings["tol_stake"], settings["tol_stake_h"], advice)


def role_at(values: "Sequence[int]") -> str:
    """For (chainage, offset, up), and the shift of a stretch between station equations."""
    return AT + " ".join([exact_length(value) for value in values])


def values_of(role: str) -> list[int]:
    return [parse_length(text) for text in role[len(AT) :].split()]


def design_point(job: Job, role: str) -> Point:
    point = Point("", DESIGN, 0)
    line, values = figure(job, chosen(job)), values_of(role)
    point.e, point.n, point.h = line.place(*values[: 4 if isinstance(line, Alignment) else 3])
    return point


def interval(job: Job) -> int:
    return parse_length(job.typed.get("interval", "10"))


def first_chainage(job: Job) -> int:
    """0, or on an alignment its first whole interval."""
    line, size = figure(job, chosen(job)), interval(job)
    if not isinstance(line, Alignment):
        return 0
    first, last, _ = line.stretches[0]
    return min(-(-first // size) * size, last)


def step(job: Job, role: str, sign: int) -> str:
    """One interval on or back. An alignment's ends and station equations are stopped at."""
    values, line, size = values_of(role), figure(job, chosen(job)), interval(job)
    old = values[0]
    chainage = old + sign * size
    if isinstance(line, Alignment):
        stretches, on = line.stretches, sign > 0
        stretch = line.stretch(old, *values[3:])
        if (old - stretch[on]) * sign >= 0:
            at = stretches.index(stretch) + sign
            if not 0 <= at < len(stretches):
                raise SurveyError("the alignment ends here")
            stretch = stretches[at]
            old = stretch[not on]
        if old in stretch[:2]:
            chainage = (old * sign // size + 1) * size * sign
        chainage = min(max(chainage, stretch[0]), stretch[1])
        if len(stretches) > 1:
            values[3:] = [stretch[2]]
    return role_at([chainage] + values[1:])
