"""A traverse's stations: the newest few in its state, all others in pages of the index.

Angles, legs and rises are also kept in longer runs, so that a closure needs few look-ups.
"""

import json
import struct

from tribrach.core import FULL, HALF
from tribrach.core.geometry import components
from tribrach.core.reduction import to_grid
from tribrach.job.job import Job
from tribrach.job.sightings import excess, less, plus
from tribrach.job.state import pack, unpack
from tribrach.workflows.traverse.rules.state import Occupation, Row, Traverse, name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tribrach.job.checks import Position

_PAGE, _RUN = 6, 60
_NONE = -0x7FFFFFFF


def _mean(a: int | None, b: int | None) -> int | None:
    return b if a is None else a if b is None else (a + b) // 2


class Rows:
    def __init__(self, job: Job, traverse: Traverse) -> None:
        self.job, self.traverse = job, traverse
        self._pages: dict[int, list[Row]] = {}

    def __len__(self) -> int:
        return self.traverse.stations

    def _key(self, kind: str, part: int) -> str:
        return "\x02%d%s%d" % (self.traverse.number, kind, part)

    def __getitem__(self, i: int) -> Row:
        if i >= self.traverse.paged:
            return self.traverse.tail[i - self.traverse.paged]
        if i // _PAGE not in self._pages:
            data = self.job.index.get(self._key("p", i // _PAGE))
            self._pages[i // _PAGE] = unpack([Row], json.loads(data))
        return self._pages[i // _PAGE][i % _PAGE]

    def add(self, id: str, ref: int) -> Row:
        row = Row(id, ref)
        self.traverse.tail.append(row)
        return row

    def occupation(self) -> Occupation:
        """The one in hand."""
        return self[self.traverse.at].occupations[-1 if self.traverse.again else 0]

    def ids(self, first: int, count: int) -> list[str]:
        return [name(self.job, self[i]) for i in range(first, first + count)]

    def can_move_on(self) -> bool:
        """Whether the last station that was set up on has its angle, and the leg beyond it."""
        head = self.traverse.head
        return head + 1 < len(self) and self[head].angle is not None and bool(self[head + 1].leg)

    def retire(self) -> None:
        """Move a page of rows out of the state, once the last station's shots cannot reach them."""
        traverse = self.traverse
        if traverse.head - traverse.paged > _PAGE:
            self._pages[traverse.paged // _PAGE] = traverse.tail[:_PAGE]
            traverse.paged += _PAGE
            del traverse.tail[:_PAGE]

    def save(self) -> None:
        """Write back the pages that were read."""
        index = self.job.index
        for page in sorted(self._pages):
            rows = self._pages.pop(page)
            index.put(self._key("p", page), json.dumps(pack(rows), separators=(",", ":")).encode())
            values = [_NONE if v is None else v for r in rows for v in (r.angle, r.leg, r.rise)]
            key, at = self._key("r", page * _PAGE // _RUN), page * _PAGE % _RUN * 12
            old, new = index.get(key), struct.pack("<18i", *values)
            if old[at : at + len(new)] != new:
                index.put(key, old[:at] + new + old[at + len(new) :])

    def each(self, first: int = 0, save: bool = False) -> "Iterator[Row]":
        """The rows in order, with one page in RAM at a time."""
        for i in range(first, len(self)):
            self.job.progress(i * 100 // len(self))
            yield self[i]
            if i % _PAGE == _PAGE - 1:
                if save:
                    self.save()
                self._pages = {}

    def figures(self) -> list[list[int | None]]:
        """[angles, legs, rises], each with a value or None for every row."""
        values: list[int | None] = []
        for run in range((self.traverse.paged + _RUN - 1) // _RUN):
            data = self.job.index.get(self._key("r", run))
            numbers = struct.unpack("<%di" % (len(data) // 4), data)
            values += [None if v == _NONE else v for v in numbers]
        for row in self.traverse.tail:
            values += [row.angle, row.leg, row.rise]
        return [values[k::3] for k in range(3)]

    def link(self, last: Row, row: Row) -> None:
        """Work out the leg from one station to the next, as the mean of both directions."""
        ground = _mean(last.fore, row.back)
        row.rise = _mean(last.fore_rise, less(0, row.back_rise))
        row.h = plus(last.h, row.rise)
        row.bearing = row.leg = row.e = row.n = None
        if not ground:
            return
        east = self.traverse.start[0] + (last.e or 0)
        if last.e is not None and last.bearing is not None and last.angle is not None:
            row.bearing = (last.bearing + last.angle - HALF) % FULL
            east += components(row.bearing, ground)[0] // 2
        factor = excess(self.job.settings, east, self.traverse.start[1], _mean(last.h, row.h))
        row.leg = to_grid(ground, factor)
        if row.bearing is not None:
            east, north = components(row.bearing, row.leg)
            row.e, row.n = plus(last.e, east), plus(last.n, north)

    def position(self, i: int, row: Row) -> "Position | None":
        """Before adjustment; None while the traverse has no bearing."""
        if self.traverse.is_end(i):
            return self.traverse.end
        e, n, _ = self.traverse.start
        return None if row.e is None or row.n is None else (e + row.e, n + row.n, row.h)
