"""Finding points without holding them in RAM."""

from tribrach.core import SurveyError
from tribrach.store.journal import MAX_ENTRY, decode, unpack_line
from tribrach.survey import points
from tribrach.survey.book import named

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tribrach.store.journal import Journal
    from tribrach.survey.book import FieldBook
    from tribrach.survey.job import Job
    from tribrach.survey.points import Point

MAX_MATCHES = 30


def natural(id: str) -> tuple[str, int, str]:
    """Sorts K9 before K10."""
    stem = id.rstrip("0123456789")
    return stem, len(id), id


def search(job: "Job", text: str) -> list[str]:
    """The first ids, in natural order, that start with the text or whose code does."""
    found: list[tuple[str, int, str]] = []
    for id, data in job.index.scan(text.encode() or b"\n"):
        key = natural(id)
        if len(found) >= 2 * MAX_MATCHES and key > found[-1] or id < " ":
            continue
        if key in found:
            found.remove(key)
        if data and (id.startswith(text) or points.decode(id, data).code.startswith(text)):
            found.append(key)
            found.sort()
            del found[2 * MAX_MATCHES :]
    return [key[2] for key in found[:MAX_MATCHES]]


def backwards(journal: "Journal", end: int) -> "Iterator[tuple[int, list[str]]]":
    size = 512
    while end > 0:
        start = max(end - size, 0)
        lines = journal.read(start, end - start).split(b"\n")[1 if start else 0 : -1]
        if not lines:
            size *= 2
            if size > 2 * MAX_ENTRY or not start:
                end, size = start, 512
        for line in reversed(lines):
            end -= len(line) + 1
            fields = decode(line)
            if fields:
                yield end, fields


def walk(book: "FieldBook", ref: int, back: bool) -> "Iterator[tuple[int, Point]]":
    """(ref, point) in the order in which points got their ids, before or after the entry at ref."""
    journal = book.journal
    for at, fields in backwards(journal, ref) if back else journal.entries(ref):
        if book.progress:
            book.progress(at * 100 // journal.size)
        entry = named(fields)
        id, tag = entry.get("id"), fields[0]
        if tag == "A" and entry["key"] == "id":
            id = entry["value"]
        elif entry.get("workflow") == "levelling":
            id = entry.get("0")
        elif entry.get("role", "").startswith("levelling") and not id:
            try:
                id = book.job.read(unpack_line(entry["line"])).id
            except SurveyError:
                continue
        point = book.job.points.get(id) if id and at != ref else None
        if point and (
            point.ref == at or tag == "R" or (tag == "A" and "%x" % point.ref in entry["refs"])
        ):
            yield at, point
