"""The nearest of thousands of design points, quickly enough to wait for.

It goes through the list of their cells that Points keeps, and looks up only those that could win.
"""

from math import sqrt
from struct import unpack_from

from tribrach.job.book import FieldBook
from tribrach.job.browse import by_distance, is_open, least
from tribrach.job.entries import named
from tribrach.job.point import DESIGN, Point
from tribrach.job.points import CELL, CELLS, RENAMED, TICKS

_TRIES = 3  # the list still has the points that were replaced, and each may cost a try
_ERROR = 2  # cells, in a distance between two cells


class _Refs:
    """A set of them in little RAM: one bit for 16 bytes of journal, as no entry is shorter."""

    def __init__(self) -> None:
        self._pages: dict[int, bytearray] = {}

    def add(self, ref: int) -> None:
        if ref >> 12 not in self._pages:
            self._pages[ref >> 12] = bytearray(32)
        self._pages[ref >> 12][ref >> 7 & 31] |= 1 << (ref >> 4 & 7)

    def __contains__(self, ref: int) -> bool:
        page = self._pages.get(ref >> 12)
        return page is not None and page[ref >> 7 & 31] >> (ref >> 4 & 7) & 1 == 1


class _Sieve:
    """`close` gets (distance in cells, ref) for those within `reach`, which shrinks."""

    def __init__(self, e: int, n: int, closed: _Refs) -> None:
        self.east, self.north, self.closed = e >> CELL, n >> CELL, closed
        self.reach = 1 << 32
        self.close: list[tuple[int, int]] = []

    def take(self, data: bytes, size: int) -> None:
        east, north, reach = self.east, self.north, self.reach
        left, right = east - reach, east + reach
        values = unpack_from("<%di" % (size // 4), data)
        # By index: a tuple for each point would take MicroPython ten times as long.
        for i in range(0, len(values), 3):
            if left <= values[i] <= right and -reach <= values[i + 1] - north <= reach:
                x, y = values[i] - east, values[i + 1] - north
                if values[i + 2] in self.closed:
                    continue
                away = int(sqrt(x * x + y * y))
                self.close.append((away, values[i + 2]))
                reach = min(reach, away + 3 * _ERROR)
                left, right = east - reach, east + reach
        self.reach = reach
        self.close = [each for each in self.close if each[0] <= reach]


def _point_of(book: FieldBook, ref: int, renamed: bool) -> Point | None:
    """The design point that an entry made, if it is still there and open."""
    points = book.job.points
    for _, fields in book.journal.entries(ref, ref + 1):
        id = named(fields).get("id", "")
        point = points.trace(id, ref) if renamed else points.get(id)
        if point and point.ref == ref and is_open(point, DESIGN):
            return point
    return None


def nearest(book: FieldBook, e: int, n: int) -> Point | None:
    """Of the design points that are not ticked off."""
    job, closed, rank = book.job, _Refs(), by_distance(e, n)

    def tick_off(data: bytes, size: int) -> None:
        for ref in unpack_from("<%di" % (size // 4), data):
            closed.add(ref)

    def beats_all(point: Point, cells: int) -> bool:
        """Those that are so many cells away, or more."""
        return rank(point)[0] < (max(cells - _ERROR, 0) << CELL) ** 2

    if not job.index.has_lists:
        return least(job, DESIGN, rank)
    job.index.read_list(TICKS, tick_off)
    for _ in range(_TRIES):
        job.progress(50)
        sieve = _Sieve(e, n, closed)
        job.index.read_list(CELLS, sieve.take)
        if not sieve.close:
            return None
        best = None
        for away, ref in sorted(sieve.close):
            if best and beats_all(best, away):
                return best
            point = _point_of(book, ref, RENAMED in closed)
            if not point:
                closed.add(ref)
            elif not best or rank(point) < rank(best):
                best = point
            job.progress(90)
        if best and beats_all(best, sieve.reach):
            return best
    return least(job, DESIGN, rank)
