"""Topcon GTS-7: a keyword and its fields. A target's line comes before its measurement."""

import re
from functools import partial

from tribrach.core import SurveyError
from tribrach.core.geometry import signed
from tribrach.core.reduction import face_one
from tribrach.instruments.reading import Reading
from tribrach_host.formats.collector import tidy
from tribrach_host.formats.makers.notebook import Notebook

_TARGETS = ("BS", "FS", "SS")
_MEASUREMENTS = {"HV": 2, "SD": 3, "HD": 3}
_PASSED = ("GTS-700", "GTS-7", "JOB", "DATE", "NAME", "INST", "ATMOS", "TEMP", "CTL", "NOTE", "MLM")
_READ = ("UNITS", "SCALE", "STN", "XYZ", "BKB", "OFFSET", "PTL_OFF", "RES_OBS")
_SAME_ZERO = 50_000


def _split(text: str) -> tuple[str, list[str]]:
    keyword, rest = (*text.split(None, 1), "", "")[:2]
    return keyword.upper(), [field.strip() for field in rest.split(",")]


def _numbers(fields: list[str], count: int) -> list[str]:
    if len(fields) < count or any(fields[count:]):
        raise SurveyError(f"it should have {count} values, not {len(fields)}")
    return fields[:count]


class _Reader:
    def __init__(self, book: Notebook) -> None:
        self.book, self.units = book, book.units
        self.units.east_first = True
        self.subject = ""  # the keyword of the last line that named a point
        self.id = self.code = ""
        self.last: Reading | None = None
        self.stations: dict[tuple[int | None, int | None], str] = {}

    def name(self, keyword: str, fields: list[str]) -> None:
        book, units = self.book, self.units
        id, second, third = (*fields, "", "")[:3]
        self.subject, self.id, self.code, self.last = keyword, id, third, None
        if keyword == "STN":
            book.station(id, code=third)
            book.hi = units.height(second)
        elif keyword == "BKB":
            self.code = ""
            book.backsight(id, *map(units.direction, _numbers(fields, 3)[1:]))
        elif keyword in _TARGETS:
            book.ht = units.height(second)
            if keyword == "BS" and book.setup and not (book.setup.backsight or book.setup.shots):
                book.setup.backsight = tidy(id)

    def coordinates(self, fields: list[str]) -> None:
        book, at = self.book, self.units.position(*_numbers([*fields, ""], 3))
        if self.subject == "STN":
            first = self.stations.setdefault(at[:2], self.id)
            if first == self.id or not any(at[:2]):
                book.place_station(at)
            else:
                book.doubt(f"The coordinates of {self.id} are those of {first}, and are not used.")
        elif self.subject == "BKB":
            if self.id:
                book.point(self.id, at, measured=self.id in book.places)
        elif self.subject in _TARGETS:
            book.point(self.id, at, self.code, measured=True)
        elif self.subject != "RES_OBS":
            raise SurveyError("the line that names its point is missing")

    def measurement(self, keyword: str, fields: list[str]) -> None:
        book, units = self.book, self.units
        if self.subject == "RES_OBS":  # a sight of the instrument's own resection
            return
        if self.subject not in _TARGETS or self.last:
            raise SurveyError("the line that names its target is missing")
        h, second, third = (*_numbers(fields, _MEASUREMENTS[keyword]), "")[:3]
        hz = units.direction(h)
        if keyword == "HD":
            rise = units.length(third)
            self.last = book.shot(self.id, hz, None, None, units.distance(second), self.code)
            book.level_shot(self.last, rise, "axis")
        else:
            slope = units.distance(third)
            self.last = book.shot(self.id, hz, units.zenith(second), slope, None, self.code)
        self.check_circle(self.last)

    def check_circle(self, first: Reading) -> None:
        """Some instruments set their circle to the bearing, and the backsight then shows it."""
        setup = self.book.setup
        if not setup or not setup.turn or setup.circle is None or setup.shots[1:]:
            return
        bearing = setup.circle + setup.turn
        if first.id != setup.backsight or first.hz is None:
            self.book.note(
                "The circle is oriented by the BKB record alone: no shot to the backsight"
                " confirms that it was not set to the bearing."
            )
            return
        hz = face_one(first.hz, first.zenith or 0)[0]
        if abs(signed(hz - bearing)) < min(_SAME_ZERO, abs(signed(hz - setup.circle))):
            setup.circle, setup.turn, setup.shots[0].turn = hz, 0, 0

    def offset(self, fields: list[str]) -> None:
        if self.last and any(self.units.length(field) for field in fields):
            self.book.withdraw(lambda reading: reading is self.last)
            self.book.note(
                f"{self.id} is not used: it is an offset shot, and the directions of its offsets"
                f" ({', '.join(fields)}) are not certain."
            )

    def take(self, text: str) -> None:
        keyword, fields = _split(text)
        if keyword in ("STA", "HVD", "NEZ"):
            self.book.refuse(f"this is like Topcon GTS-7, but its {keyword} records are not read")
        if keyword == "UNITS":
            self.units.lengths = {"M": "m", "F": "ft"}.get(fields[0].upper())
            self.units.angles = {"D": "dms", "G": "gon"}.get((*fields, "")[1].upper())
        elif keyword == "SCALE":
            self.book.note_scale(fields[0])
        elif keyword in ("STN", "BKB", "RES_OBS", *_TARGETS):
            self.name(keyword, fields)
        elif keyword == "XYZ":
            self.coordinates(fields)
        elif keyword in _MEASUREMENTS:
            self.measurement(keyword, fields)
        elif keyword == "OFFSET":
            self.offset(fields)
        elif keyword not in (*_PASSED, *_READ) and (self.book.setup or re.search(r",-?\d", text)):
            raise SurveyError(f"{keyword[:20]!r} is not a keyword of GTS-7")

    def lose(self, text: str, following: str) -> None:
        keyword, fields = _split(text)
        known = keyword in (*_PASSED, *_READ, *_TARGETS, *_MEASUREMENTS)
        # A target's line has its measurement next, and a measurement has angles throughout.
        named = len(fields) > 1 and _split(following)[0] not in (*_MEASUREMENTS, "CTL")
        if keyword == "STN" or (not known and named and text.count(".") < 3):
            self.book.lose_station()
        elif keyword == "BKB":
            self.book.lose_circle()
        if keyword not in _MEASUREMENTS:
            self.subject = ""


def read(book: Notebook) -> None:
    reader, texts = _Reader(book), list(book.texts())
    for (number, text), (_, following) in zip(texts, [*texts[1:], (0, "")], strict=False):
        with book.trying(number, partial(reader.lose, text, following)):
            reader.take(text)
            named = _split(text)[0] in ("FS", "SS")
            if named and _split(following)[0] not in (*_MEASUREMENTS, "CTL", "XYZ", "NOTE"):
                book.note(f"{reader.id} has no measurement.")
