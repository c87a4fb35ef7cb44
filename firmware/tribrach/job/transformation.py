"""The transformation between a site grid and the national grid."""

from tribrach.core import M, SurveyError, divide
from tribrach.core.geometry import length, signed
from tribrach.core.helmert import fit
from tribrach.job.checks import CHECKED, DOUBT, UNCHECKED, WARN, Check, judge
from tribrach.job.sightings import excess, less, plus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.job.checks import Position, Settings
    from tribrach.job.point import Point


_BEYOND = 500 * M


class Transformation:
    """From pairs of (national, site) points, each with id, e, n and h.

    scale is national length over site length, less one, in parts per billion. rotation is national
    bearing less site bearing, and shift national height less site height; with no shift, heights
    come out as None. residuals has (vE, vN, vH) for each pair, national less transformed. sigma is
    that of one coordinate, None with two pairs.
    """

    own = CHECKED  # its standing, by its fit and its points

    def __init__(self, pairs: "Sequence[Sequence[Any]]") -> None:
        self.ids = [(a.id, b.id) for a, b in pairs]
        plane = self._plane = fit([(b.e, b.n) for _, b in pairs], [(a.e, a.n) for a, _ in pairs])
        self.scale, self.rotation, self.sigma = plane.scale, signed(plane.rotation), plane.sigma
        self._near = pairs[0][0].e, pairs[0][0].n, pairs[0][0].h
        east, north = [divide(sum([getattr(a, k) for a, _ in pairs]), len(pairs)) for k in "en"]
        radius = max([length(a.e - east, a.n - north) for a, _ in pairs])
        # An error of the fit grows with the distance from the middle of its pairs.
        self.middle, self.reach = (east, north), min(3 * radius, radius + _BEYOND)
        steps = [less(a.h, b.h) for a, b in pairs]
        known = [step for step in steps if step is not None]
        self.shift = divide(sum(known), len(known)) if known else None
        self.residuals: "list[Position]" = [
            (v[0], v[1], less(step, self.shift)) for v, step in zip(plane.residuals, steps)
        ]

    def to_site(self, at: "Position") -> "Position":
        e, n = self._plane.backward(at[:2])
        return e, n, less(at[2], self.shift)

    def to_national(self, at: "Position") -> "Position":
        e, n = self._plane.forward(at[:2])
        return e, n, plus(at[2], self.shift)

    def outside(self, at: "Position") -> list[Check]:
        """For a national position that is too far from the pairs to be transformed."""
        checks: list[Check] = []
        away = length(at[0] - self.middle[0], at[1] - self.middle[1])
        advice = "It is far outside the site calibration. Add a pair near it."
        judge(checks, away, self.reach, "Off site", advice)
        return checks

    def standing(self, at: "Position") -> int:
        return DOUBT if self.outside(at) else self.own

    def review(self, settings: "Settings") -> list[Check]:
        """What speaks against it. A site grid may have national or ground scale."""
        checks: list[Check] = []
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
            checks.append(Check(WARN, "Only two pairs", "They always fit. Add a third."))
        return checks


def fitted(
    points: "Sequence[tuple[Point | None, Point | None]]", settings: "Settings", disputed: bool
) -> Transformation | None:
    """None without two pairs that give one."""
    known = [(a, b) for a, b in points if a and b and a.e is not None and b.e is not None]
    try:
        found = Transformation(known)
    except SurveyError:
        return None
    found.own = max([point.standing for pair in known for point in pair])
    for check in found.review(settings):
        found.own = max(found.own, DOUBT if check.is_evidence else UNCHECKED)
    if len(known) < 3 and (disputed or len(points) > len(known)):
        found.own = DOUBT
    return found
