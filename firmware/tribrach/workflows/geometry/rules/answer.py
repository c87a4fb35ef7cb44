"""What a geometry tool gives back."""

from tribrach.core.cogo import WEAK
from tribrach.core.geometry import components
from tribrach.job.book import FieldBook
from tribrach.job.checks import CHECKED, Check, judge
from tribrach.job.sightings import Sighting, excess

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.job.checks import Position

MOST_GAIN = 3
LENGTH, SIGNED, ANGLE, AREA, GRADE, TEXT, BEARING = range(7)  # a grade is in millionths


class Row:
    def __init__(self, label: str, value: "Any", kind: int = LENGTH) -> None:
        self.label, self.value, self.kind = label, value, kind


class Solution:
    """The first rows are shown largest."""

    def __init__(self, at: "Position | None", rows: list[Row]) -> None:
        self.at, self.rows = at, rows


class Answer:
    sigma = 0  # how well its point is known, where the tool can say
    standing = CHECKED  # the worst of the points and shots that it has used

    def __init__(self, book: FieldBook) -> None:
        self.book, self.job = book, book.job
        self.solutions: list[Solution] = []
        self.checks: list[Check] = []

    def at(self, id: str) -> "Position":
        self.job.progress(0)
        point = self.job.points.known(id)
        self.standing = max(self.standing, point.standing)
        return point.at

    def use(self, shot: Sighting) -> Sighting:
        self.standing = max(self.standing, self.job.points.standing(shot))
        return shot

    def excess(self, *ends: "Position") -> float:
        """Grid scale less one, in the middle of these positions."""
        heights = [h for _, _, h in ends if h is not None]
        height = sum(heights) // len(heights) if heights else None
        east = sum([e for e, _, _ in ends]) // len(ends)
        return excess(self.job.settings, east, ends[0][1], height)

    def add(self, at: "tuple[int, int] | Position", *rows: Row) -> None:
        """A solution that is a point."""
        point = at[0], at[1], at[-1] if len(at) > 2 else None
        shown = [Row(axis, value) for axis, value in zip("ENH", point) if value is not None]
        self.solutions.append(Solution(point, self.in_order(*shown[:2]) + shown[2:] + list(rows)))

    def in_order(self, east: Row, north: Row) -> list[Row]:
        return [north, east] if self.job.settings["order"] == "NE" else [east, north]

    def add_figures(self, *rows: Row) -> None:
        """A solution that is not."""
        self.solutions.append(Solution(None, list(rows)))

    def cut(self, angle: int, advice: str = "Choose lines that cut more squarely.") -> Row:
        """Warn of lines that cut at a sharp angle."""
        if angle < WEAK:
            gain = 1 + 1_000_000 // max(components(angle, 1_000_000)[0], 1002)
            judge(self.checks, gain, MOST_GAIN, "Weak: errors grow", advice, "x")
        return Row("Cut", angle, ANGLE)
