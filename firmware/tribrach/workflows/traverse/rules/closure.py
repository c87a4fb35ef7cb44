"""How a traverse closes, judged by the job's limits."""

from math import sqrt

from tribrach.core import FULL, HALF, SurveyError, traverse_limits
from tribrach.core.geometry import RADIAN, direction, length
from tribrach.core.reduction import to_grid
from tribrach.core.traverse import Traverse as Figures
from tribrach.job.job import Job
from tribrach.job.sightings import excess
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import Traverse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tribrach.job.checks import Position


class Closure:
    """figures is the core's traverse, up to the last station that has its leg.

    offset is the station of its first angle. Without `oriented`, its bearings are arbitrary.
    limits, exceeded and verdict are as in core.traverse_limits.
    """

    def __init__(self, job: Job, traverse: Traverse) -> None:
        self.traverse, self.settings = traverse, job.settings
        self.figures = self._compute(*Rows(job, traverse).figures())
        self.limits = self._limits()
        self.exceeded = traverse_limits.exceeded(self.figures, self.limits)
        self.verdict = traverse_limits.verdict(self.figures, self.limits)

    def _compute(self, angles: "list[Any]", legs: "list[Any]", rises: "list[Any]") -> Figures:
        traverse, settings = self.traverse, self.settings
        start, end, back, tie = traverse.start, traverse.end, traverse.bearing, traverse.reference
        if len(legs) > 1 and (legs[-1] is None or angles[-2] is None):
            end = None
            del angles[-1], legs[-1], rises[-1]
        legs, rises, last = legs[1:], rises[1:], angles.pop()
        if not legs:
            raise SurveyError("no leg is measured yet")
        if None in legs or None in angles:
            raise SurveyError("an angle or a distance is missing")
        fore = first = None
        self.oriented = back is not None or bool(end and end[:2] != start[:2])
        if end and tie and last is not None:
            angles.append(last)
            if tie.at:
                fore, self.oriented = direction(tie.at[0] - end[0], tie.at[1] - end[1]), True
            else:
                first, back = ((back or 0) + angles[0]) % FULL, None
        self.offset = int(back is None)
        heights = start[2], end[2] if end else None
        if None not in rises and heights[0] is None and heights[1] is not None:
            heights = heights[1] - sum(rises), None

        def figures() -> Figures:
            return Figures(
                start[:2], angles[self.offset :], legs, end[:2] if end else None, back, fore,
                first or 0, None if None in rises else rises, *heights,
            )  # fmt: skip

        if traverse.bearing is None and self.oriented and settings["projection"] in ("utm", "gk"):
            # Until now, every leg had to be reduced with the scale at the start.
            east, near = start[0], excess(settings, start[0], start[1], 0)
            for i, ahead in enumerate([at[0] for _, at, _ in figures().adjusted()]):
                there = excess(settings, (east + ahead) // 2, start[1], 0)
                legs[i] = to_grid(legs[i], there - near)
                east = ahead
        return figures()

    def _limits(self) -> dict[str, int]:
        settings, figures = self.settings, self.figures
        rule = settings["traverse_rule"]
        if rule == "own":
            own = settings["traverse_a"], settings["traverse_b"], settings["traverse_ratio"]
            limits = traverse_limits.custom(figures, *own)
        elif rule == "salonen":
            sigma_angle, _, _ = self.accuracy()
            limits = traverse_limits.salonen(figures, settings["traverse_accuracy"], sigma_angle)
        else:
            limits = traverse_limits.baden_wuerttemberg(figures, int(rule[2]))
        a, b = settings["traverse_height_a"], settings["traverse_height_b"]
        limits.update(traverse_limits.height(figures, a, b))
        return limits

    @property
    def least_ratio(self) -> int | None:
        """The limit of the linear misclosure as the n of 1:n, where the rule has one."""
        limit = self.limits.get("linear")
        if limit and self.settings["traverse_rule"] == "own":
            return self.settings["traverse_ratio"]
        return self.figures.total // limit if limit else None

    def accuracy(self) -> tuple[int, int, int]:
        """Sigmas of an angle and a distance, centring included, and the ppm."""
        settings, figures = self.settings, self.figures
        centring = settings["sigma_centring"]
        swing = centring * len(figures.legs) / (figures.total * RADIAN)
        angle = round(sqrt(2.0 * (settings["sigma_angle"] ** 2 + swing * swing)))
        return angle, length(settings["sigma_distance"], centring), settings["sigma_ppm"]

    def forecast(self) -> tuple[int, int]:
        """Point errors to expect: at the last station, and at the middle after adjustment."""
        return self.figures.forecast(*self.accuracy())

    def stations(self) -> "Iterator[tuple[Position, int | None, int | None]]":
        """Adjusted, for each station: (position, bearing back, bearing forward)."""
        figures, end = self.figures, self.traverse.end
        at = figures.start[0], figures.start[1], figures.start_height
        back, first = self.traverse.bearing, None
        for bearing, (e, n), h in figures.adjusted():
            yield at, back, bearing
            at, back = (e, n, h), (bearing + HALF) % FULL
            first = bearing if first is None else first
        if at[2] is None and figures.end and end:
            at = at[0], at[1], end[2]
        yield at, back, first if figures.fore is None and figures.is_loop else figures.fore
