"""What the geometry tools share, and the shots that they take for themselves."""

from tribrach.core import SurveyError
from tribrach.core.cogo import WEAK
from tribrach.core.geometry import components
from tribrach.core.reduction import reduce_slope
from tribrach.survey.checks import judge
from tribrach.survey.points import excess

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.survey.book import FieldBook
    from tribrach.survey.checks import Check, Outcome
    from tribrach.survey.job import Entry, Job

    # (label, value, kind). The kind is L length, S signed length, A angle, Q area, G grade in
    # millionths, or T text.
    Row = tuple[str, Any, str]

MOST_GAIN = 3


class Answer:
    """A tool's result. Each solution is (position or None, rows); the first row is its key."""

    sigma = 0

    def __init__(self, book: "FieldBook") -> None:
        self.book, self.job = book, book.job
        self.solutions: "list[tuple[Any, list[Row]]]" = []
        self.checks: "list[Check]" = []

    def at(self, id: str) -> "tuple[int, int, Any]":
        point = self.job.points.get(id)
        if not point or point.e is None:
            raise SurveyError("%s has no coordinates" % id)
        return point.e, point.n, point.h

    def excess(self, *ends: "Sequence[Any]") -> float:
        """Grid scale less one, in the middle of these positions."""
        heights = [end[2] for end in ends if end[2] is not None]
        height = sum(heights) // len(heights) if heights else None
        return excess(self.job.settings, sum([end[0] for end in ends]) // len(ends), height)

    def add(self, at: "Sequence[Any]", *rows: "Row") -> None:
        """A solution that is a point."""
        at = at[0], at[1], at[2] if len(at) > 2 else None
        shown = [("ENH"[i], at[i], "L") for i in range(3) if at[i] is not None]
        self.solutions.append((at, shown + list(rows)))

    def cut(self, angle: int, advice: str = "Choose lines that cut more squarely.") -> "Row":
        """Warn of lines that cut at a sharp angle."""
        if angle < WEAK:
            gain = 1 + 1_000_000 // max(components(angle, 1_000_000)[0], 1002)
            judge(self.checks, gain, MOST_GAIN, "Weak: errors grow", advice, "x")
        return "Cut", angle, "A"


def shot(job: "Job", outcome: "Outcome", entry: "Entry", sighting: "list[Any]") -> None:
    """Keep the latest shot of each role, with its height taken to the target's centre."""
    reading: "Any" = outcome.reading
    role = entry["role"][9:]
    if sighting[2] is None or sighting[3] is None:
        raise SurveyError("the shot needs both angles")
    if role != "top":
        if not reading.slope:
            raise SurveyError("the shot needs a slope distance")
        setup: "Any" = job.setup
        sighting[5] = reduce_slope(reading.slope, sighting[3])[1]
        sighting[5] += (outcome.hi or 0) - (setup.hi or 0)
    job.work.setdefault("geometry", {})[role] = sighting
