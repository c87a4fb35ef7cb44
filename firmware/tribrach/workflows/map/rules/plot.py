"""Plots the job on a sheet, in steps: given points first, then lines, and last the shots.

A shot has to be read from the journal again, which takes ten times as long as a given point.
"""

from tribrach.job.book import FieldBook
from tribrach.job.point import CONTROL, DESIGN, MEASURED, STAKED, Point, decode
from tribrach.store.index import PARTS
from tribrach.workflows.map.rules.linework import draw_lines
from tribrach.workflows.map.rules.records import runs
from tribrach.workflows.map.rules.sheet import MIDDLE_X, MIDDLE_Y, Sheet

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from tribrach.workflows.map.rules.records import Run

GIVEN, LINES, SHOTS = "points", "lines", "shots"
NEAREST = 12  # points to pick from

_TRIANGLE, _SQUARE, _DOT = b"\x20\x38\x26\x38\x20", b"\x1c\x14\x1c", b"\x08"
_CROSS, _PLUS = b"\x14\x08\x14", b"\x08\x1c\x08"
_SYMBOLS = {CONTROL: _TRIANGLE, DESIGN: _SQUARE, MEASURED: _DOT}


def grow(box: list[int], at: "Sequence[int]") -> None:
    """Widen [west, south, east, north], which is empty at first, to hold a place."""
    e, n = at[0], at[1]
    if not box:
        box += [e, n, e, n]
    elif not (box[0] <= e <= box[2] and box[1] <= n <= box[3]):
        box[:] = [min(box[0], e), min(box[1], n), max(box[2], e), max(box[3], n)]


class Plot:
    """It holds for the job as it is now. What it learns makes the next sheet quicker."""

    stage, percent = GIVEN, 0

    def __init__(self, book: FieldBook) -> None:
        self.book, self.job = book, book.job
        self.near: list[tuple[int, str]] = []  # (pixels from the middle, squared; id), in order
        self._boxes: "dict[tuple[str, Run], list[int]]" = {}  # around the points of each run
        self._done: "set[tuple[str, Run]]" = set()  # the runs whose boxes are whole
        self._coded = False

    def extent(self) -> list[int]:
        """The box around the points that have been read so far."""
        whole: list[int] = []
        for box in self._boxes.values():
            if box:
                grow(whole, box)
                grow(whole, box[2:])
        return whole

    def steps(self, sheet: Sheet, shots: bool) -> "Iterator[None]":
        yield from self._points(sheet, GIVEN)
        if self._coded:
            self.stage = LINES
            yield from draw_lines(self.book, sheet)
        if shots:
            yield from self._points(sheet, SHOTS)

    def _points(self, sheet: Sheet, stage: str) -> "Iterator[None]":
        self.stage = stage
        for run, records in runs(self.job.index):
            self.percent = 100 - (run[0] + 1) * 100 // len(PARTS)
            key = stage, run
            box, known = self._boxes.setdefault(key, []), key in self._done
            wanted = not known or (box and sheet.shows(box))
            yield
            for id, record in records:
                # Its standing is in the upper bits of a record's kind.
                shot = record[0] & 31 == ord(MEASURED) & 31
                if stage == GIVEN and not (known or self._coded) and len(record) > 6:
                    self._coded = bool(decode("", record).code)
                point = None
                if wanted and shot == (stage == SHOTS):
                    point = self.job.points.get(id.decode(), record)
                if point and point.e is not None:
                    if not known:
                        grow(box, (point.e, point.n))
                    self._draw(sheet, point)
                yield
            self._done.add(key)

    def _draw(self, sheet: Sheet, point: Point) -> None:
        x, y = sheet.place((point.e, point.n))
        done = point.kind == DESIGN and point.flags & STAKED
        if sheet.stamp(x, y, _CROSS if done else _SYMBOLS.get(point.kind, _PLUS)):
            away, near = (x - MIDDLE_X) ** 2 + (y - MIDDLE_Y) ** 2, self.near
            if len(near) < NEAREST or away < near[-1][0]:
                near.append((away, point.id))
                near.sort()
                del near[NEAREST:]
