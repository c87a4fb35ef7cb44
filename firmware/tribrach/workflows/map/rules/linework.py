"""The lines between coded points. Each step of a generator here is short.

As in the host's drawings, control, design and surveyed points keep apart, an as-staked point joins
nothing, and a point with no position leaves a gap.
"""

from tribrach.job.book import FieldBook
from tribrach.job.job import Job
from tribrach.job.point import CONTROL, DESIGN, Point, decode
from tribrach.workflows.codes.rules import LINE, built_in, own
from tribrach.workflows.codes.rules.lines import Step, Strings
from tribrach.workflows.map.rules.records import runs
from tribrach.workflows.map.rules.sheet import Sheet, angle_at

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tribrach.workflows.map.rules.sheet import At

BATCH = 100  # points that are put in order at a time


class _Pen:
    """Draws one string. The side up to a point with an arc through it waits for the next point."""

    def __init__(self, sheet: Sheet, at: "At | None") -> None:
        self.sheet, self.first, self.last = sheet, at, at
        self.before: "At | None" = None  # the point before the last, if an arc goes through that
        self.waiting = False

    def go(self, at: "At | None", arc: bool = False) -> None:
        sheet, before, last = self.sheet, self.before, self.last
        if before and last and self.waiting:
            sheet.arc(before, last, angle_at(at, before, last) if at else 0)
        self.waiting = arc and not before
        if last and at and not self.waiting:
            sheet.arc(last, at, angle_at(before, last, at) if before else 0)
        self.before, self.last = last if arc else None, at


def _add(pens: dict[str, _Pen], sheet: Sheet, step: Step, name: str, at: "At | None") -> None:
    pen = pens.get(name)
    if pen and not step.begins:
        pen.go(at, step.arc)
    else:
        if pen:
            pen.go(None)
        pen = pens[name] = _Pen(sheet, at)
    if step.closes:
        pen.go(pen.first)
    if step.ends:
        pens.pop(name).go(None)


def _gather(
    job: Job, strings: Strings, after: tuple[int, str], batch: list[tuple[int, str]]
) -> "Iterator[None]":
    """Fill the batch with (ref, id) of the next points that have a line code."""
    for _, records in runs(job.index):
        yield
        for id, record in records:
            point = decode(id.decode(), record)
            codes = [strings.code(word) for word in point.code.split()]
            if [c for c in codes if c and c.kind == LINE] and (point.ref, point.id) > after:
                batch.append((point.ref, point.id))
                if len(batch) > BATCH + BATCH // 4:
                    batch.sort()
                    del batch[BATCH:]
            yield
    batch.sort()
    del batch[BATCH:]


def _is_peg(book: FieldBook, point: Point) -> bool:
    """By the role of its shot."""
    head = book.journal.read(point.ref, 48) if book.job.has_used("stakeout") else b""
    return b"\tstakeout point " in head or b"\tstakeout at " in head


def draw_lines(book: FieldBook, sheet: Sheet) -> "Iterator[None]":
    job, codes, after = book.job, [], (-1, "")
    for code in own(job):
        codes.append(code)
        yield
    codes = codes or built_in()
    groups = {kind: Strings(codes) for kind in (CONTROL, DESIGN, " ")}
    pens: dict[str, _Pen] = {}
    while True:
        batch: list[tuple[int, str]] = []
        yield from _gather(job, groups[" "], after, batch)
        for _, id in batch:
            point = job.points.get(id)
            if point and not _is_peg(book, point):
                group = point.kind if point.kind in groups else " "
                at = None if point.e is None else point.at
                for step in groups[group].steps(point.code):
                    _add(pens, sheet, step, group + step.string, at)
            yield
        if len(batch) < BATCH:
            break
        after = batch[-1]
    for pen in pens.values():
        pen.go(None)
