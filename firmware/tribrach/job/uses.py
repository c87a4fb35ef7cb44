"""What would be lost with a point or an entry."""

from tribrach.job import dependents
from tribrach.job.book import FieldBook
from tribrach.job.entries import SIGHT, named, workflow_of
from tribrach.job.point import STAKED, Point
from tribrach.job.repairs import reading_of, station_field
from tribrach.store.entry import decode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry

_CHUNK = 2048
_SELF_EVIDENT = "station", "office"


def _workflows(book: FieldBook, point: Point) -> list[str]:
    """Those whose entries name the point. Only such entries are read, as most do not."""
    found: list[str] = []
    field, journal, start = ("\t%s" % point.id).encode(), book.journal, point.ref
    while start < journal.size:
        book.progress(start * 100 // journal.size)
        data = journal.read(start, _CHUNK)
        size = data.rfind(b"\n") + 1 or len(data)
        for line in data[:size].split(b"\n") if field in data else ():
            fields = decode(line) if field + b"\t" in line + b"\t" else None
            entry = named(fields) if fields else {}
            name = workflow_of(entry)
            own = entry.get("id") == point.id and point.sightings
            if name and name not in found and not own:
                found.append(name)
        start += size or _CHUNK
    return found


def describe(book: FieldBook, point: Point) -> str:
    """A sentence."""
    job = book.job
    on = [
        setup.station or "?"
        for setup in dependents.each(job)
        if point.ref in [ref for _, ref in setup.rests_on()]
    ]
    parts = ["the setup%s on %s" % ("s" if on[1:] else "", ", ".join(on))] if on else []
    parts += ["its peg"] if point.flags & STAKED else []
    parts += ["the " + name for name in _workflows(book, point) if name not in _SELF_EVIDENT]
    if not parts:
        return "Nothing else depends on it."
    return "It is needed by %s." % " and ".join(parts)


def describe_entry(book: FieldBook, ref: int, entry: "Entry") -> str:
    reading = reading_of(book, entry)
    if station_field(entry, reading):
        return "Every shot of this setup loses its coordinates."
    if entry.get("role") == SIGHT:
        return "It orients its setup, whose points will move or lose their coordinates."
    point = book.job.points.get(entry.get("id") or reading.id or "")
    if point and point.ref == ref:
        return describe(book, point)
    if workflow_of(entry) and not entry.get("role", "").endswith(" check"):
        return "The %s is computed again without it." % workflow_of(entry)
    return "No point depends on it. If it is a failed check, its doubt stays."
