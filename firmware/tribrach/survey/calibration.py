"""The job's transformation between a site grid and the national grid.

job.work holds the pairs as [national id, its ref, site id, its ref]. Their coordinates are looked
up for each fit, so a corrected or adjusted point changes the transformation.
"""

from tribrach.core import SurveyError, divide
from tribrach.core.geometry import length, signed
from tribrach.core.helmert import fit
from tribrach.survey.checks import WARN, judge, notice
from tribrach.survey.points import excess
from tribrach.survey.renamed import trace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.survey.checks import Check, Outcome, Position, Settings
    from tribrach.survey.job import Entry, Job

MAX_PAIRS = 20


class Transformation:
    """From pairs of (national, site) points, each with id, e, n and h.

    scale is national length over site length, less one, in parts per billion. rotation is national
    bearing less site bearing, and shift national height less site height; with no shift, heights
    come out as None. residuals has (vE, vN, vH) for each pair, national less transformed. sigma is
    that of one coordinate, None with two pairs.
    """

    def __init__(self, pairs: "Sequence[Sequence[Any]]") -> None:
        self.ids = [(a.id, b.id) for a, b in pairs]
        plane = self._plane = fit([(b.e, b.n) for _, b in pairs], [(a.e, a.n) for a, _ in pairs])
        self.scale, self.rotation, self.sigma = plane.scale, signed(plane.rotation), plane.sigma
        self._near = pairs[0][0].e, pairs[0][0].h
        steps = [None if a.h is None or b.h is None else a.h - b.h for a, b in pairs]
        known = [step for step in steps if step is not None]
        shift = divide(sum(known), len(known) or 1)
        self.shift = shift if known else None
        self.residuals: "list[Position]" = [
            (v[0], v[1], None if step is None else step - shift)
            for v, step in zip(plane.residuals, steps)
        ]

    def to_site(self, at: "Sequence[Any]") -> "Position":
        e, n = self._plane.backward((at[0], at[1]))
        return e, n, None if at[2] is None or self.shift is None else at[2] - self.shift

    def to_national(self, at: "Sequence[Any]") -> "Position":
        e, n = self._plane.forward((at[0], at[1]))
        return e, n, None if at[2] is None or self.shift is None else at[2] + self.shift

    def review(self, settings: "Settings") -> "list[Check]":
        """What speaks against it. A site grid may have national or ground scale."""
        checks: "list[Check]" = []
        for title, key, values in (
            ("Pair does not fit", "tol_position", [length(v[0], v[1]) for v in self.residuals]),
            ("Height does not fit", "tol_height", [abs(v[2] or 0) for v in self.residuals]),
        ):
            value = max(values)
            advice = "Largest at %s. Check or drop a pair." % self.ids[values.index(value)][0]
            judge(checks, value, settings[key], title, advice)
        ppm = divide(self.scale, 1000)
        off = min(ppm, ppm - round(excess(settings, *self._near) * 1e6), key=abs)
        advice = "Check the pairs, and the job's projection."
        judge(checks, off, settings["tol_scale"], "Scale is off", advice, "ppm")
        if self.sigma is None:
            checks.append(notice(WARN, "Only two pairs", "They always fit. Add a third."))
        return checks


def pairs(job: "Job") -> "list[tuple[Any, Any]]":
    """The (national, site) points; None in place of one that the job has lost."""
    found = []
    for pair in job.work.get("calibration", ()):  # a comprehension would take stack
        found.append((trace(job, *pair[:2]), trace(job, *pair[2:])))  # noqa: PERF401
    return found


def transformation(job: "Job") -> Transformation | None:
    """None without two pairs that give one. It looks up every pair, so keep the result."""
    return fitted(pairs(job))


def fitted(points: "Sequence[tuple[Any, Any]]") -> Transformation | None:
    known = [(a, b) for a, b in points if a and b and a.e is not None and b.e is not None]
    if len(known) < 2:  # the fit would refuse too, but load its message deep in the stack
        return None
    try:
        return Transformation(known)
    except SurveyError:
        return None


def apply(job: "Job", outcome: "Outcome", entry: "Entry") -> None:
    """Actions: "pair" NATIONAL SITE, which replaces any pair with either point, and "drop" ID.

    A pair that ends in "gnss" was made to bring fixes into the site grid.
    """
    action, ids = entry["action"], (entry["0"], entry.get("1"))
    if action not in ("pair", "drop"):
        raise SurveyError("'%s' needs newer firmware" % action)
    kept = [
        row
        for row, pair in zip(job.work.get("calibration", ()), pairs(job))
        if not [i for i in (0, 1) if (pair[i].id if pair[i] else row[2 * i]) in ids]
    ]
    if action == "pair":
        if ids[0] == ids[1]:
            raise SurveyError("a pair is two points, one in each grid")
        if len(kept) >= MAX_PAIRS:
            raise SurveyError("at most %d pairs are used" % MAX_PAIRS)
        new: "list[Any]" = []
        for id in ids:
            point = job.points.get(id or "")
            if not point or point.e is None:
                raise SurveyError("%s has no coordinates" % id)
            new += [id, point.ref]
        kept.append(new)
        if entry.get("2") == "gnss":
            job.work["for_fixes"] = 1
    elif not kept:
        job.work.pop("for_fixes", None)
    job.work["calibration"] = kept
