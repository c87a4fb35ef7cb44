"""Finding points without holding them in RAM."""

from tribrach.core import SurveyError
from tribrach.job.book import FieldBook
from tribrach.job.entries import named, workflow_of
from tribrach.job.job import Job
from tribrach.job.point import STAKED, Point, decode
from tribrach.store.index import PARTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from tribrach.job.entries import Entry

MAX_MATCHES = 30


def _parts(job: Job) -> "Iterator[int]":
    """Those of the index, with the progress shown."""
    for part in PARTS:
        job.progress(part * 100 // len(PARTS))
        yield part


def natural(id: str) -> tuple[str, int, str]:
    """Sorts K9 before K10."""
    stem = id.rstrip("0123456789")
    return stem, len(id), id


def search(job: Job, text: str) -> list[str]:
    """The first ids, in natural order, that start with the text or whose code does."""
    found: list[tuple[str, int, str]] = []
    percent = count = 0

    def take(id: str, data: bytes) -> None:
        nonlocal count
        count += 1
        if not count % 50:
            job.progress(percent)
        key = natural(id)
        if len(found) >= 2 * MAX_MATCHES and key > found[-1] or id < " ":
            return
        if key in found:
            found.remove(key)
        if data and (id.startswith(text) or decode(id, data).code.startswith(text)):
            found.append(key)
            found.sort()
            del found[2 * MAX_MATCHES :]

    for part in _parts(job):
        percent = part * 100 // len(PARTS)
        job.index.scan(part, text.encode() or b"\n", take)
    return [key[2] for key in found[:MAX_MATCHES]]


def is_open(point: Point | None, kind: str) -> bool:
    """Whether it is a given point of this kind, with coordinates, and not ticked off."""
    if not point or point.kind != kind or point.sightings:
        return False
    return point.e is not None and not point.flags & STAKED


def has_given(job: Job, kind: str) -> bool:
    """Whether the job has, or once had, a point of this kind."""
    letter, found = kind.encode(), set()
    for part in _parts(job):
        job.index.scan(part, b"\t" + letter, lambda id, data: found.add((id >= " ", data[:1])))
        if (True, letter) in found:
            return True
    return False


def least(job: Job, kind: str, rank: "Callable[[Point], Any]") -> Point | None:
    """The given point of a kind, and not ticked off, whose rank is the least and not None."""
    best, lowest = None, None
    ranks: "dict[str, Any]" = {}  # of those in one part that would beat `best`

    def take(id: str, data: bytes) -> None:
        ranks.pop(id, None)  # a later record outdates an earlier one
        point = decode(id, data) if id >= " " and data[:1] == kind.encode() else None
        value = rank(point) if point and is_open(point, kind) else None
        if value is not None and (lowest is None or value < lowest):
            ranks[id] = value
        if point and not point.ref % 50:
            job.progress(percent)

    for part in _parts(job):
        percent = part * 100 // len(PARTS)
        job.index.scan(part, b"\t" + kind.encode(), take)
        for value, id in sorted([(value, id) for id, value in ranks.items()]):
            point = job.points.get(id)
            if point and is_open(point, kind) and rank(point) == value:
                best, lowest = point, value
                break
        ranks.clear()
    return best


def by_distance(e: int, n: int) -> "Callable[[Point], tuple[int, int]]":
    """A rank for `least`."""
    return lambda point: ((point.e - e) ** 2 + (point.n - n) ** 2, point.ref)


def _id_given(book: FieldBook, entry: "Entry") -> str | None:
    """The id that an entry may have given to a point."""
    if entry["tag"] == "A":
        return entry["value"] if entry["key"] == "id" else None
    if entry["tag"] == "W":
        return entry.get("0")
    if workflow_of(entry) and not entry["id"]:
        try:
            return book.job.read_entry(entry).id
        except SurveyError:
            pass
    return entry.get("id")


def walk(book: FieldBook, ref: int, back: bool) -> "Iterator[tuple[int, Point]]":
    """(ref, point) in the order in which points got their ids, before or after the entry at ref."""
    journal = book.journal
    for at, fields in journal.backwards(ref) if back else journal.entries(ref):
        book.progress(at * 100 // journal.size)
        entry = named(fields)
        id, tag = _id_given(book, entry), entry["tag"]
        point = book.job.points.get(id) if id and at != ref else None
        if point and (
            point.ref == at or tag == "R" or (tag == "A" and "%x" % point.ref in entry["refs"])
        ):
            yield at, point
