"""Repairs to the field book itself, for the keypad and the command line.

Each is one correction, so that one more undoes it.
"""

from tribrach.core import SurveyError
from tribrach.core.units import format_decimal, parse_decimal
from tribrach.instruments.reading import FIX, SHOT, STATION, Reading
from tribrach.job.book import FieldBook
from tribrach.job.changes import RUN, Changes, targets
from tribrach.job.checks import DOUBT, Unchanged
from tribrach.job.corrections import change, entry_at, since
from tribrach.job.entries import NUMBERED, PLAIN, SIDE, SIGHT, length_field, named, workflow_of
from tribrach.job.point import checked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


_AXES = {"e": 1, "n": 2, "h": 3}


def reading_of(book: FieldBook, entry: "Entry") -> Reading:
    """One that says nothing, for an entry that is no readable line."""
    try:
        return book.job.read_entry(entry) if entry["tag"] == "L" else Reading()
    except SurveyError:
        return Reading()


def _shot_at(book: FieldBook, ref: int, kinds: tuple[str, ...] = (SHOT,)) -> "Entry":
    entry = entry_at(book, ref)
    if entry.get("void"):
        raise SurveyError("that shot is withdrawn. Restore it first")
    if reading_of(book, entry).kind not in kinds:
        raise SurveyError("that entry is not a shot")
    return entry


def station_field(entry: "Entry", reading: Reading) -> str:
    """The field that names the station, if the entry opens a setup."""
    if "station" in entry:
        return "station"
    if entry["tag"] == "S" or reading.kind == STATION:
        return "id"
    return "1" if (entry.get("workflow"), entry.get("action")) == ("traverse", "start") else ""


def set_station(book: FieldBook, ref: int, id: str) -> None:
    """The setup that this entry opened stood on another point."""
    entry = entry_at(book, ref)
    reading = reading_of(book, entry)
    key, point = station_field(entry, reading), book.job.points.get(checked(id))
    if not key:
        raise SurveyError("a traverse's later station is the foresight of the one before")
    if id == (entry[key] or reading.id):
        raise Unchanged
    if entry.get("kind") == "free" and point:
        raise SurveyError("there is a point %s already" % id)
    # An instrument's record may bring its own coordinates, and a free station needs none.
    stood = book.job.points.get(entry[key]) if key == "station" else None
    if (stood and stood.ref < ref) or (entry.get("kind") != "free" and entry["tag"] != "L"):
        book.job.points.known(id)
    book.amend([ref], key, id)


def insert_setup(
    book: FieldBook, first: int, station: str, hi: int | None, sight: int, backsight: str
) -> None:
    """The instrument was set up anew before the shot `first`, and `sight` went to its backsight.

    A station that the job does not know is a free one, and needs more sights.
    """
    opening, back = _shot_at(book, first), _shot_at(book, sight)
    was = opening.get("station"), opening.get("hi"), back["role"], back["id"]
    if was == (station, length_field(hi), SIGHT, backsight):
        raise Unchanged
    known = book.job.points.known(backsight)
    if sight < first:
        raise SurveyError("the backsight comes before the setup")
    if checked(station) == backsight:
        raise SurveyError("the backsight cannot be the station")
    for point in (known, book.job.points.get(station)):
        if point and point.sightings and point.ref >= first:
            raise SurveyError("%s was measured only afterwards" % point.id)
    for _, fields in book.journal.entries(first, sight):
        if fields[0] == "S":
            raise SurveyError("another setup lies between the two shots")
    refs = "%x,%x" % (first, sight)
    book.append(("A", book.now(), refs, "insert", station, length_field(hi), backsight))
    book.recompute()


def is_logged_only(book: FieldBook, entry: "Entry", kind: str) -> bool:
    """Whether a line of this kind is a measurement that its role keeps from being a point."""
    ordinary = entry.get("role") in (PLAIN, NUMBERED, SIDE)
    return kind in (SHOT, FIX) and not (
        ordinary or workflow_of(entry) == book.job.workflows.taker(FIX)
    )


def make_point(book: FieldBook, ref: int, id: str) -> None:
    """Append only, so that several can share one recompute."""
    entry = _shot_at(book, ref, (SHOT, FIX))
    point = book.job.points.get(entry["id"]) if entry["id"] else None
    if not is_logged_only(book, entry, SHOT) or (point and point.ref == ref):
        raise SurveyError("that shot is a point already")
    if book.job.points.get(checked(id)):
        raise SurveyError("there is a point %s already" % id)
    book.append(("A", book.now(), "%x" % ref, "point", id))


def make_sight(book: FieldBook, ref: int, id: str) -> None:
    """The shot went to this known point, and is to orient its setup."""
    entry = _shot_at(book, ref)
    book.job.points.known(id)
    if (entry["role"], entry["id"]) == (SIGHT, id):
        raise Unchanged
    book.amend([ref], "sight", id)


def prism_field(tenths: int) -> str:
    """A prism constant in 0.1 mm, as a correction holds it."""
    if abs(tenths) > 9990:
        raise SurveyError("a prism constant is at most 999 mm")
    return format_decimal(tenths, 1, 10)


def ppm_field(text: str) -> str:
    """An atmospheric correction, as a correction holds it."""
    tenths = parse_decimal(text, 10)
    if abs(tenths) > 2500:
        raise SurveyError("the air gives at most 250 ppm")
    return format_decimal(tenths, 1, 10)


def _has(book: FieldBook, entry: "Entry", reading: Reading, key: str) -> str:
    if key == "ppm" or (key == "prism" and ("2" in entry or entry.get("1"))):
        return entry.get(key, "")
    if key == "prism":
        from tribrach.job.prisms import constant

        # To confirm a constant that has been queried is a change too.
        point, setup = book.job.points.get(entry["id"]), book.job.setup
        queried = (point and point.own == DOUBT) or (setup and setup.trust.odd)
        own = prism_field(10 * constant(str((reading.words or {}).get(51))))
        return entry.get(key, "" if queried else own)
    return entry[key] or (length_field(reading.ht) if key == "ht" else reading.code or "")


def set_run(book: FieldBook, first: int, last: int, key: str, value: str) -> None:
    """Give every shot from one to another a target height, a prism constant, a ppm or a code."""
    first, last = min(first, last), max(first, last)
    made = since(book, first)
    for ref, fields in book.journal.entries(first, last + 1):
        entry = made.apply(ref, named(fields))
        reading = reading_of(book, entry)
        if reading.kind in (SHOT, FIX) and _has(book, entry, reading, key) != value:
            book.amend([first, last], RUN + key, value)
            return
        book.progress(0)
    raise Unchanged


def restore(book: FieldBook, ref: int) -> None:
    """Bring back what was withdrawn, and all that was withdrawn in the same breath."""
    entry = entry_at(book, ref)
    if not entry.get("void"):
        raise Unchanged
    refs = targets(entry_at(book, int(entry["void"], 16), Changes()))
    id = entry.get("id", "")
    point = (
        book.job.points.get(id) if entry["tag"] == "P" or entry.get("role") == NUMBERED else None
    )
    if point and point.ref > ref and entry["tag"] == "P":
        raise SurveyError("there is another point %s now" % id)
    if point and point.ref > ref:  # its number has gone to a later shot
        book.append(("A", book.now(), "%x" % ref, "id", book.job.free_id(id)))
    change(book, refs, "void", "")


def _with_other_axes(book: FieldBook, ref: int, entry: "Entry") -> list[int]:
    """A point's east, north and height are corrected by one entry each, in that order."""
    found = [ref]
    for sign, others in (-1, book.journal.backwards(ref)), (1, book.journal.entries(ref)):
        axis = _AXES.get(entry["key"], 0)
        for at, fields in others if axis else ():
            other = named(fields)
            step = (_AXES.get(other.get("key", ""), axis) - axis) * sign
            if at != ref and (other.get("refs") != entry["refs"] or step <= 0):
                break
            found, axis = found + [at] * (at != ref), axis + step * sign
    return found


def undo(book: FieldBook, ref: int) -> None:
    """Take back the correction at ref; or, if that has been done, make it again."""
    entry = entry_at(book, ref)
    if entry["tag"] == "R":
        if book.job.points.get(entry["old"]) or not book.job.points.get(entry["id"]):
            raise SurveyError("the ids have changed since. Rename the point")
        book.write("R", book.now(), entry["id"], entry["old"])
    elif entry["tag"] != "A":
        raise SurveyError("that entry is not a correction")
    elif entry["key"] == "undo":
        undo(book, targets(entry)[0])
    else:
        for each in _with_other_axes(book, ref, entry):
            # The second ref sends the replay back to where the correction began to count.
            refs = "%x,%x" % (each, min(targets(entry)))
            book.append(("A", book.now(), refs, "undo", "" if entry.get("undone") else "1"))
        book.recompute()
