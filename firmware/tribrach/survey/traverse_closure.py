"""How a traverse closes, judged by the job's limits."""

from math import sqrt

from tribrach.core import FULL, HALF, SurveyError
from tribrach.core import traverse_limits as rules
from tribrach.core.geometry import RADIAN, direction, length
from tribrach.core.reduction import to_grid
from tribrach.core.traverse import Traverse
from tribrach.survey.points import excess
from tribrach.survey.traverse_rows import Rows

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tribrach.survey.job import Job
    from tribrach.survey.traverse_rows import State


class Closure:
    """traverse is the core's, up to the last station that has its leg.

    offset is the station of its first angle. Without `oriented`, its bearings are arbitrary.
    limits, exceeded and verdict are as in core.traverse_limits.
    """

    def __init__(self, job: "Job", state: "State") -> None:
        self.state, settings = state, job.settings
        self.settings = settings
        angles, legs, rises = Rows(job, state).figures()
        start, end, back, tie = state["start"], state["end"], state["back"], state["ties"][1]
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
            if tie[2] is None:
                first, back = ((back or 0) + angles[0]) % FULL, None
            else:
                fore, self.oriented = direction(tie[2] - end[0], tie[3] - end[1]), True
        self.offset = int(back is None)
        heights = [start[2], end and end[2]]
        if None not in rises and heights[0] is None and heights[1] is not None:
            heights = [heights[1] - sum(rises), None]
        given: "Any" = (
            (start[0], start[1]), angles[self.offset :], legs, end and (end[0], end[1]), back,
            fore, first or 0, None if None in rises else rises, heights[0], heights[1],
        )  # fmt: skip
        traverse = Traverse(*given)
        if state["back"] is None and self.oriented and settings["projection"] in ("utm", "gk"):
            # Until now, every leg had to be reduced with the scale at the start.
            east, near = start[0], excess(settings, start[0], 0)
            for i, middle in enumerate([at[0] for _, at, _ in traverse.adjusted()]):
                legs[i] = to_grid(legs[i], excess(settings, (east + middle) // 2, 0) - near)
                east = middle
            traverse = Traverse(*given)
        self.traverse = traverse
        rule = settings["traverse_rule"]
        if rule == "own":
            own = [settings["traverse_" + key] for key in ("a", "b", "ratio")]
            limits = rules.custom(traverse, *own)
        elif rule == "salonen":
            limits = rules.salonen(traverse, settings["traverse_accuracy"], self.accuracy()[0])
        else:
            limits = rules.baden_wuerttemberg(traverse, int(rule[2]))
        a, b = settings["traverse_height_a"], settings["traverse_height_b"]
        limits.update(rules.height(traverse, a, b))
        self.limits = limits
        self.exceeded = rules.exceeded(traverse, limits)
        self.verdict = rules.verdict(traverse, limits)

    @property
    def least_ratio(self) -> int | None:
        """The limit of the linear misclosure as the n of 1:n, where the rule has one."""
        limit = self.limits.get("linear")
        if limit and self.settings["traverse_rule"] == "own":
            return self.settings["traverse_ratio"]
        return self.traverse.total // limit if limit else None

    def accuracy(self) -> tuple[int, int, int]:
        """Sigmas of an angle and a distance, centring included, and the ppm."""
        settings, traverse = self.settings, self.traverse
        centring = settings["sigma_centring"]
        swing = centring * len(traverse.legs) / (traverse.total * RADIAN)
        angle = round(sqrt(2.0 * (settings["sigma_angle"] ** 2 + swing * swing)))
        return angle, length(settings["sigma_distance"], centring), settings["sigma_ppm"]

    def forecast(self) -> tuple[int, int]:
        """Point errors to expect: at the last station, and at the middle after adjustment."""
        return self.traverse.forecast(*self.accuracy())

    def stations(self) -> "Iterator[tuple[list[Any], int | None, int | None]]":
        """Adjusted, for each station: (position, bearing back, bearing forward)."""
        traverse = self.traverse
        at = [traverse.start[0], traverse.start[1], traverse.start_height]
        back, first = self.state["back"], None
        for bearing, (e, n), h in traverse.adjusted():
            yield at, back, bearing
            at, back = [e, n, h], (bearing + HALF) % FULL
            first = bearing if first is None else first
        if at[2] is None and traverse.end:
            at[2] = self.state["end"][2]
        yield at, back, first if traverse.fore is None and traverse.is_loop else traverse.fore
