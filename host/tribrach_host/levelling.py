"""A job's level lines as level books. Lengths are integers of 0.01 mm."""

from copy import deepcopy
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tribrach.survey import levelling, levelling_end
from tribrach.survey.job import Job
from tribrach.survey.levelling import BACK, BROKEN, FAILED, FORE, SIDE, UNJUDGED

if TYPE_CHECKING:
    from tribrach.survey.levelling import State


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

    @property
    def failed(self) -> bool:
        return self.verdict in (FAILED, UNJUDGED, BROKEN) or self.missed is not None


def _book(job: Job, line: "State", ended: bool) -> LevelBook:
    # A setup's backsight is filed with its foresight, and so after its intermediate sights.
    found = sorted(
        levelling_end.rows(job, line),
        key=lambda item: (item[0][6] + (item[0][0] == BACK), (BACK, SIDE, FORE).index(item[0][0])),
    )
    rows = []
    for (kind, id, reading, distance, height, *_), correction in found:
        back, side, fore = (reading if kind == column else None for column in (BACK, SIDE, FORE))
        adjusted = None if correction is None else height + correction
        rows.append(Sight(id, back, side, fore, distance, height, correction, adjusted))
    whole = levelling.figures(line)
    paced = whole.has_distances
    return LevelBook(
        line["start"], line["at"], rows, whole.setups, whole.sum_back, whole.sum_fore,
        whole.length if paced else line["length"], whole.balance if paced else None,
        line["known"], line["misclosure"], line["limit"], line["verdict"], line["missed"],
        ended, ended and line["used"],
    )  # fmt: skip


def level_books(job: Job) -> list[LevelBook]:
    """Every line in order, last the one in hand as it would be if it ended now."""
    work = job.work.get("levelling")
    if not work:
        return []
    books = [_book(job, levelling_end.ended(job, n + 1), True) for n in range(work["count"])]
    if line := deepcopy(work["line"]):
        levelling_end.conclude(job.settings, line, False)
        books.append(_book(job, line, False))
    return [book for book in books if book.rows]
