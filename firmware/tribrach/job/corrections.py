"""Corrections to a point, for the keypad and the command line. Each is a new journal entry."""

from tribrach.core import SurveyError
from tribrach.core.units import exact_length
from tribrach.instruments.reading import Reading
from tribrach.job import changes
from tribrach.job.book import FieldBook
from tribrach.job.changes import Changes
from tribrach.job.checks import Unchanged
from tribrach.job.entries import length_field, named, optional_length, point_entry
from tribrach.job.point import ADJUSTED, BURIED, MEASURED, STATION, Point, checked
from tribrach.job.point import decode as decode_point
from tribrach.store.entry import MAX_ENTRY, decode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tribrach.job.entries import Entry


def since(book: FieldBook, ref: int) -> Changes:
    return changes.read(book, ref, book.journal.size) or Changes()


def entry_at(book: FieldBook, ref: int, made: Changes | None = None) -> "Entry":
    """With its corrections."""
    fields = decode(book.journal.read(ref, MAX_ENTRY // 2).split(b"\n")[0])
    if not fields:
        raise SurveyError("its journal entry is damaged")
    return (made or since(book, ref)).apply(ref, named(fields))


def shot(book: FieldBook, ref: int, made: Changes | None = None) -> tuple[Reading, int | None]:
    """A recent shot's reading, and the target height that it was given."""
    entry = entry_at(book, ref, made)
    reading = book.job.read_entry(entry)
    return reading, optional_length(entry["ht"]) if entry["ht"] else reading.ht


def change(book: FieldBook, refs: "Sequence[int]", key: str, value: str) -> None:
    """Correct a field of these entries, unless they have that value."""
    made = since(book, min(refs))
    for ref in refs:
        entry = entry_at(book, ref, made)
        old = entry.get(key, "")
        if key == "ht" and not old and "line" in entry:
            old = length_field(shot(book, ref, made)[1])
        if old != value or (key == "ht" and book.job.queried and "corrected" not in entry):
            book.amend(refs, key, value)
            return
    raise Unchanged


def reentry(book: FieldBook, entry: "Sequence[str]") -> "Sequence[str] | None":
    """For a point's entry: the correction that puts it in the place of a withdrawn point of its id.

    All that rested on that point then comes back.
    """
    _, kind, id, e, n, h, code = entry[:7]
    _, _, data = book.job.index.get(BURIED + id).partition(b" ")
    if not data:
        return None
    return "A", book.now(), "%x" % decode_point(id, data).ref, "given", kind, e, n, h, code


def enter(book: FieldBook, entry: "Sequence[str]") -> None:
    again = reentry(book, entry)
    if again:
        book.append(again)
        book.recompute()
    else:
        book.write(*entry)


def find(book: FieldBook, id: str) -> Point:
    point = book.job.points.get(id)
    if not point:
        raise SurveyError("there is no point %s" % id)
    return point


def _refs(point: Point) -> list[int]:
    return [sighting.ref for sighting in point.sightings] or [point.ref]


def is_given(book: FieldBook, point: Point) -> bool:
    """Whether its coordinates were typed or imported, and so can be corrected."""
    return not point.sightings and entry_at(book, point.ref)["tag"] == "P"


def rename(book: FieldBook, id: str, new: str) -> None:
    find(book, id)
    if new == id:
        raise Unchanged
    if book.job.points.get(checked(new)):
        raise SurveyError("there is a point %s already" % new)
    book.write("R", book.now(), id, new)


def withdraw(book: FieldBook, id: str) -> None:
    """What was computed from the point loses its coordinates."""
    if find(book, id).kind in (STATION, ADJUSTED):
        raise SurveyError("%s is a station; its setup depends on it" % id)
    done: list[int] = []
    point = book.job.points.get(id)
    # An earlier entry for the id, or a shot that disagreed, would otherwise take its place.
    while point and point.ref not in done and point.kind not in (STATION, ADJUSTED):
        done.append(point.ref)
        book.amend(_refs(point), "void", "1")
        point = book.job.points.get(id)


def poles(book: FieldBook, point: Point) -> list[tuple[int | None, list[int]]]:
    """(target height, refs) for the shots that share a setup and a target height."""
    made = since(book, point.ref)
    found: dict[tuple[int, int | None], list[int]] = {}
    for sighting in point.sightings:
        _, ht = shot(book, sighting.ref, made)
        found.setdefault((sighting.setup, ht), []).append(sighting.ref)
    return sorted([(ht, refs) for (_, ht), refs in found.items()], key=lambda pole: pole[1])


def set_target_height(book: FieldBook, id: str, ht: int, refs: "Sequence[int]" = ()) -> None:
    """Without refs, of all the point's shots, which must be of one standing of the pole."""
    point = find(book, id)
    if point.kind != MEASURED:
        raise SurveyError("%s was not measured" % id)
    if not refs and point.sightings[1:] and poles(book, point)[1:]:
        raise SurveyError("%s has shots from several setups or heights; choose one shot" % id)
    change(book, refs or _refs(point), "ht", exact_length(ht))


def set_id(book: FieldBook, ref: int, id: str) -> None:
    """Give a shot to another point, which it does not replace as it may have replaced its own."""
    entry = entry_at(book, ref)
    if entry["id"] == id:
        raise Unchanged
    if entry.get("replace"):
        book.append(("A", book.now(), "%x" % ref, "replace", ""))
    book.amend([ref], "id", id)


def set_code(book: FieldBook, id: str, code: str) -> None:
    point = find(book, id)
    if point.code == code:
        raise Unchanged
    book.amend(_refs(point), "code", checked(code, "code"))


def set_coordinates(book: FieldBook, id: str, at: "Sequence[int | None]") -> None:
    """Everything that was computed from the point follows."""
    point = find(book, id)
    if not is_given(book, point):
        raise SurveyError("%s was not typed or imported; correct its shots" % id)
    if tuple(at) == point.at:
        raise Unchanged
    entry = named(point_entry(point.kind, id, at))
    for key, old, new in zip("enh", point.at, at):
        if new != old:
            book.append(("A", book.now(), "%x" % point.ref, key, entry[key]))
    book.recompute()
