"""Corrections to a point, for the keypad and the command line. Each is a new journal entry."""

from tribrach.core import SurveyError
from tribrach.core.units import MAX_REACH, exact_length
from tribrach.store.journal import MAX_ENTRY, decode, unpack_line
from tribrach.survey.book import named
from tribrach.survey.job import optional_length
from tribrach.survey.points import ADJUSTED, MEASURED, STATION, checked
from tribrach.survey.replay import corrections

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.instruments.reading import Reading
    from tribrach.survey.book import FieldBook
    from tribrach.survey.job import Entry
    from tribrach.survey.points import Point
    from tribrach.survey.replay import Changes


def _text(value: int | None) -> str:
    return "" if value is None else exact_length(value)


def point_entry(
    kind: str, id: str, at: "Sequence[int | None]", code: str = "", sigma: int = 0
) -> tuple[str, ...]:
    """The entry that gives a point its coordinates."""
    if abs(at[2] or 0) > MAX_REACH:
        raise SurveyError("a height is at most 20,000 m")
    fields = ("P", kind, checked(id), _text(at[0]), _text(at[1]), _text(at[2]))
    return fields + (checked(code, "code"),) + ((exact_length(sigma),) if sigma else ())


def _entry(book: "FieldBook", ref: int) -> "Entry":
    fields = decode(book.journal.read(ref, MAX_ENTRY // 2).split(b"\n")[0])
    if not fields:
        raise SurveyError("its journal entry is damaged")
    return named(fields)


def shot(book: "FieldBook", ref: int) -> "tuple[Reading, int | None]":
    """A recent shot's reading, and the target height that it was given."""
    return _shot(book, ref, corrections(book, ref, book.journal.size) or {})


def _shot(book: "FieldBook", ref: int, changes: "Changes") -> "tuple[Reading, int | None]":
    entry = _entry(book, ref)
    entry.update(changes.get(ref, {}))
    reading = book.job.read(unpack_line(entry["line"]))
    return reading, optional_length(entry["ht"]) if entry["ht"] else reading.ht


def find(book: "FieldBook", id: str) -> "Point":
    point = book.job.points.get(id)
    if not point:
        raise SurveyError("there is no point %s" % id)
    return point


def _refs(point: "Point") -> list[int]:
    return [sighting[1] for sighting in point.sightings] or [point.ref]


def is_given(book: "FieldBook", point: "Point") -> bool:
    """Whether its coordinates were typed or imported, and so can be corrected."""
    return not point.sightings and _entry(book, point.ref)["tag"] == "P"


def rename(book: "FieldBook", id: str, new: str) -> None:
    find(book, id)
    if book.job.points.get(checked(new)):
        raise SurveyError("there is a point %s already" % new)
    book.write("R", book.now(), id, new)


def withdraw(book: "FieldBook", id: str) -> None:
    """What was computed from the point loses its coordinates."""
    point: "Any" = find(book, id)
    if point.kind in (STATION, ADJUSTED):
        raise SurveyError("%s is a station; its setup depends on it" % id)
    done: list[int] = []
    # An earlier entry for the id, or a shot that disagreed, would otherwise take its place.
    while point and point.ref not in done and point.kind not in (STATION, ADJUSTED):
        done.append(point.ref)
        book.amend(_refs(point), "void", "1")
        point = book.job.points.get(id)


def poles(book: "FieldBook", point: "Point") -> "list[tuple[int | None, list[int]]]":
    """(target height, refs) for the shots that share a setup and a target height."""
    changes = corrections(book, point.ref, book.journal.size) or {}
    found: "dict[tuple[int, int | None], list[int]]" = {}
    for sighting in point.sightings:
        ht = _shot(book, sighting[1], changes)[1]
        found.setdefault((sighting[0], ht), []).append(sighting[1])
    return sorted([(key[1], refs) for key, refs in found.items()], key=lambda pole: pole[1])


def set_target_height(book: "FieldBook", id: str, ht: int, refs: "Sequence[int]" = ()) -> None:
    """Without refs, of all the point's shots, which must be of one standing of the pole."""
    point = find(book, id)
    if point.kind != MEASURED:
        raise SurveyError("%s was not measured" % id)
    if not refs and point.sightings[1:] and poles(book, point)[1:]:
        raise SurveyError("%s has shots from several setups or heights; choose one shot" % id)
    book.amend(refs or _refs(point), "ht", exact_length(ht))


def set_id(book: "FieldBook", ref: int, id: str) -> None:
    """Give a shot to another point, which it does not replace as it may have replaced its own."""
    if (corrections(book, ref, book.journal.size) or {}).get(ref, {}).get("replace"):
        book.append(("A", book.now(), "%x" % ref, "replace", ""))
    book.amend([ref], "id", id)


def set_code(book: "FieldBook", id: str, code: str) -> None:
    book.amend(_refs(find(book, id)), "code", checked(code, "code"))


def set_coordinates(book: "FieldBook", id: str, at: "Sequence[int | None]") -> None:
    """Everything that was computed from the point follows."""
    point = find(book, id)
    if not is_given(book, point):
        raise SurveyError("%s was not typed or imported; correct its shots" % id)
    fields = point_entry(point.kind, id, at)
    for i, old in enumerate((point.e, point.n, point.h)):
        if at[i] != old:
            book.append(("A", book.now(), "%x" % point.ref, "enh"[i], fields[3 + i]))
    book.recompute()
