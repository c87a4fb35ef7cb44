"""A job's level lines as level books. Lengths are integers of 0.01 mm."""

from copy import deepcopy
from dataclasses import dataclass

from tribrach.job.job import Job
from tribrach.workflows.levelling.rules import ending
from tribrach.workflows.levelling.rules.state import (
    BACK,
    BROKEN,
    FAILED,
    FORE,
    SIDE,
    UNJUDGED,
    Line,
    Row,
    level_work,
)


@dataclass
class Sight:
    """One staff reading; the mean of two in a BFFB line. An unnamed turning point's id is ""."""

    id: str
    back: int | None
    intermediate: int | None
    fore: int | None
    distance: int | None
    height: int
    correction: int | None
    adjusted: int | None


@dataclass
class LevelBook:
    start: str
    end: str
    rows: list[Sight]
    setups: int
    sum_back: int
    sum_fore: int
    length: int | None  # None if a distance is missing and no length was given
    balance: int | None  # backsight distances less foresight distances
    known: int | None  # the closing height
    misclosure: int | None  # known less levelled
    limit: int | None
    verdict: str  # passed, failed, open, unjudged (the limit needs a length) or broken
    missed: str | None  # a known height on the way that the line did not meet
    ended: bool
    stored: bool  # whether its heights are points of the job
    datum: str  # known; assumed, if they count from a level's 0; or tied, if they did at first

    @property
    def failed(self) -> bool:
        return self.verdict in (FAILED, UNJUDGED, BROKEN) or self.missed is not None


def _order(row: Row) -> tuple[int, int]:
    """A setup's backsight is filed with its foresight, and so after its intermediate sights."""
    return row.setups + (row.sight.key == BACK), (BACK, SIDE, FORE).index(row.sight.key)


def ordered_rows(job: Job, line: Line) -> list[tuple[Row, int | None]]:
    """With their corrections."""
    return sorted(ending.rows(job, line), key=lambda item: _order(item[0]))


def _book(job: Job, line: Line, ended: bool) -> LevelBook:
    rows = []
    for row, correction in ordered_rows(job, line):
        seen, height = row.sight, row.height
        back, side, fore = (seen.reading if seen.key == key else None for key in (BACK, SIDE, FORE))
        adjusted = None if correction is None else height + correction
        rows.append(Sight(seen.id, back, side, fore, seen.distance, height, correction, adjusted))
    whole, verdict = line.figures, line.concluded
    paced = whole.has_distances
    return LevelBook(
        line.start, line.at, rows, whole.setups, whole.sum_back, whole.sum_fore,
        whole.length if paced else line.length, whole.balance if paced else None,
        line.known, verdict.misclosure, verdict.limit, verdict.name, line.missed,
        ended, ended and line.used, "assumed" if line.datum else "tied" if line.tied else "known",
    )  # fmt: skip


def level_lines(job: Job) -> list[tuple[Line, bool]]:
    """Each in order, and whether it has ended. The one in hand is as if it ended now."""
    if not job.has_used("levelling"):
        return []
    lines = [(ending.ended(job, n + 1), True) for n in range(level_work(job).count)]
    if line := deepcopy(level_work(job).line):
        ending.conclude(job.settings, line, False)
        lines.append((line, False))
    return lines


def level_books(job: Job) -> list[LevelBook]:
    books = (_book(job, *each) for each in level_lines(job))
    return [book for book in books if book.rows]
