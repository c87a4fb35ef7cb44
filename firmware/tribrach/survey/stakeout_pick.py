"""Which design point to stake next, found without holding the list in RAM."""

from tribrach.core import SurveyError
from tribrach.survey.points import DESIGN, STAKED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from tribrach.survey.book import FieldBook
    from tribrach.survey.points import Point

_CLOSE = 20  # entries


def _least(book: "FieldBook", rank: "Callable[[Point], Any]") -> "Point | None":
    """Of the design points that are not ticked off; None if all are."""
    points, best, lowest, candidate = book.job.points, None, None, None
    for candidate in points.candidates(DESIGN):
        if book.progress:
            book.progress(0)
        if candidate.e is None or candidate.flags & STAKED:
            continue
        value = rank(candidate)
        if lowest is None or value < lowest:
            point = points.get(candidate.id)
            if point and point.ref == candidate.ref and not point.flags & STAKED:
                best, lowest = point, value
    if not candidate:
        raise SurveyError("the job has no design points")
    return best


def _neighbour(book: "FieldBook", ref: int, sign: int) -> "Point | None":
    """The next design point if it lies close by in the journal, which saves a search of all."""
    if sign < 0:
        from tribrach.survey.browse import backwards
    entries: "Any" = backwards(book.journal, ref) if sign < 0 else book.journal.entries(ref)
    found = None
    for count, (at, fields) in enumerate(entries):
        if at != ref:
            point = book.job.points.get(fields[2]) if fields[0] == "P" else None
            if not point or point.ref != at or count > _CLOSE:
                break
            if point.kind == DESIGN and point.e is not None and not point.flags & STAKED:
                found = point
                break
    entries.close()
    return found


def next_after(book: "FieldBook", id: str, sign: int = 1) -> "Point | None":
    """In the journal's order, or with sign -1 against it, and round again from the other end."""
    last = book.job.points.get(id) if id else None
    ref = last.ref if last else -1
    near = _neighbour(book, ref, sign) if last else None
    if near:
        return near
    return _least(book, lambda point: (sign * point.ref <= sign * ref, sign * point.ref))


def nearest(book: "FieldBook", at: "Sequence[Any]") -> "Point | None":
    return _least(book, lambda p: ((p.e - at[0]) ** 2 + (p.n - at[1]) ** 2, p.ref))
