"""Which design point to stake next, found without holding the list in RAM."""

from tribrach.core import SurveyError
from tribrach.job import browse
from tribrach.job.book import FieldBook
from tribrach.job.entries import named
from tribrach.job.job import Job
from tribrach.job.point import DESIGN, Point

_CLOSE = 20  # entries


def _found(job: Job, point: Point | None) -> Point | None:
    """None says that all design points are ticked off, so there must be some."""
    if not (point or browse.has_given(job, DESIGN)):
        raise SurveyError("the job has no design points")
    return point


def _neighbour(book: FieldBook, ref: int, sign: int) -> Point | None:
    """The next design point if it lies close by in the journal, which saves a search of all."""
    entries = book.journal.backwards(ref) if sign < 0 else book.journal.entries(ref)
    for count, (at, fields) in enumerate(entries):
        if at != ref:
            point = book.job.points.get(named(fields)["id"]) if fields[0] == "P" else None
            if not point or point.ref != at or count > _CLOSE:
                break
            if browse.is_open(point, DESIGN):
                return point
            book.progress(0)
    return None


def next_after(book: FieldBook, id: str, sign: int = 1) -> Point | None:
    """In the journal's order, or with sign -1 against it, and round again from the other end."""
    job, last = book.job, book.job.points.get(id)
    ref = last.ref if last else -1
    near = _neighbour(book, ref, sign) if last else None
    return near or _found(
        job, browse.least(job, DESIGN, lambda p: (sign * p.ref <= sign * ref, sign * p.ref))
    )


def nearest(book: FieldBook, e: int, n: int) -> Point | None:
    from tribrach.job.nearest import nearest as search

    return _found(book.job, search(book, e, n))
