"""Volumes from cross-sections."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from scipy.integrate import simpson, trapezoid

from tribrach.core import M, SurveyError

Line = Sequence[tuple[int, int]]  # (offset, height) from left to right; a wall repeats its offset


@dataclass(frozen=True)
class Section:
    chainage: int
    cut: float
    fill: float


def _ends(line: Line, left: int, right: int) -> tuple[float, float]:
    """The heights at both sides of a strip in which the line does not bend."""
    index = bisect_right(line, left, key=lambda vertex: vertex[0])
    (x0, h0), (x1, h1) = line[index - 1], line[index]
    slope = (h1 - h0) / (x1 - x0)
    return h0 + slope * (left - x0), h0 + slope * (right - x0)


def section(chainage: int, ground: Line, design: Line) -> Section:
    """The areas between two lines, over the width of the design."""
    if len(design) < 2 or design[0][0] == design[-1][0]:
        raise SurveyError("the design needs heights at two offsets")
    start, end = design[0][0], design[-1][0]
    if not ground or ground[0][0] > start or ground[-1][0] < end:
        raise SurveyError("the ground does not span the width of the design")
    cut = fill = 0.0
    for left, right in pairwise(sorted({x for x, _ in (*ground, *design) if start <= x <= end})):
        (g0, g1), (d0, d1) = _ends(ground, left, right), _ends(design, left, right)
        low, high = sorted((g0 - d0, g1 - d1))
        half = (right - left) / 2 / M**2
        if low < 0 < high:
            cut += half * high**2 / (high - low)
            fill += half * low**2 / (high - low)
        else:
            cut += half * max(low + high, 0)
            fill += half * max(-low - high, 0)
    return Section(chainage, cut, fill)


def _columns(sections: Sequence[Section]) -> tuple[list[float], list[float], list[float]]:
    if len(sections) < 2 or any(a.chainage >= b.chainage for a, b in pairwise(sections)):
        raise SurveyError("a volume needs two sections or more, in order of chainage")
    return [s.chainage / M for s in sections], [s.cut for s in sections], [s.fill for s in sections]


def end_areas(sections: Sequence[Section]) -> tuple[float, float]:
    """(cut, fill) from the mean of each two neighbouring areas."""
    chainages, cut, fill = _columns(sections)
    return float(trapezoid(cut, x=chainages)), float(trapezoid(fill, x=chainages))


def prismoidal(sections: Sequence[Section]) -> tuple[float, float] | None:
    """(cut, fill) by Simpson's rule.

    None for two sections, or where an interval is over twice its neighbour: the rule would then
    give some section a negative weight.
    """
    chainages, cut, fill = _columns(sections)
    steps = [b.chainage - a.chainage for a, b in pairwise(sections)]
    if len(steps) < 2 or any(max(pair) > 2 * min(pair) for pair in pairwise(steps)):
        return None
    return float(simpson(cut, x=chainages)), float(simpson(fill, x=chainages))
