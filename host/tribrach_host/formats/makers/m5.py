"""A total station's M5. Its shots read bearings; the sights that set it up do not."""

import re
from functools import partial

from tribrach.core import FULL, SurveyError
from tribrach.core.geometry import direction, signed
from tribrach.core.reduction import face_one
from tribrach.job.sightings import GROSS_ANGLE
from tribrach_host.formats.makers import dini
from tribrach_host.formats.makers.m5_lines import Line, parse_all
from tribrach_host.formats.makers.notebook import Notebook
from tribrach_host.formats.makers.units import At

_MEASURED = {"SD", "HD", "Hz", "V1", "V2", "V3", "V4"}
_SIGHTS = ("A", "B", "C", "D", "E")  # the codes of a station's known points
_WITHIN_PROGRAM = ("", "INPUT", "PR", "DR")


def _label(info: str) -> tuple[str, str]:
    """(id, code)"""
    if len(info) == 7:  # R4 and R5
        return info[3:].strip(), info[:3].strip()
    if len(info) == 27 and info[18] != " " and not (info[:7] + info[24:]).strip():  # Elta
        return info[:19].strip(), info[19:].strip()
    if len(info) == 27 and info[26] != " " and " " in info[14:16]:  # M3
        return info[15:].strip(), info[:15].strip()
    return " ".join(info.split()), ""


def _plan(line: Line) -> tuple[int, int] | None:
    """(Y, X)"""
    y, x = line.length("Y"), line.length("X")
    if (y is None) != (x is None):
        raise SurveyError("it has only one of X and Y")
    return None if y is None or x is None else (y, x)


def _is_y_east(lines: list[Line]) -> bool | None:
    """The axes are a setting. Shots that come with their coordinates show it."""
    votes, station, before, setting = [], None, None, None
    for line in lines:
        line.book.line = line.number
        try:
            at, hz = _plan(line), line.book.units.direction(line.in_angle("Hz"))
            zenith = line.book.units.direction(line.in_angle("V1"))
        except SurveyError:
            continue
        setting = line.values.get("05", (setting,))[0]
        if hz is not None and line.values.keys() & {"SD", "HD"}:
            before = line.info, face_one(hz, zenith or 0)[0]
        elif at and before and before[0] == line.info:
            if station and at != station:
                y, x = at[0] - station[0], at[1] - station[1]
                fits = [
                    abs(signed(direction(*d) - before[1])) < GROSS_ANGLE for d in ((y, x), (x, y))
                ]
                votes += [fits[0]] * (fits[0] != fits[1])
            before = None
        elif at and _label(line.info)[1] == "S":
            station = at
    if votes:
        return votes.count(True) >= votes.count(False)
    return True if setting == "1" else None


class _Reader:
    def __init__(self, book: Notebook, y_east: bool | None) -> None:
        self.book, self.units, self.y_east = book, book.units, y_east
        self.held: list[tuple[Line, int | None]] = []  # sights of a station to come, with their ht
        self.placed = False  # that station has come
        self.turn: int | None = None

    def position(self, line: Line) -> At:
        units, h = self.units, line.length("Z")
        if line.values.keys() >= {"N", "E"}:
            return line.length("E"), line.length("N"), h
        if not (at := _plan(line)):
            return None, None, h
        y, x = at
        if self.y_east is not None:
            return (y, x, h) if self.y_east else (x, y, h)
        names = list(line.values)
        return *units.ordered(*(at if names.index("Y") < names.index("X") else (x, y))), h

    def zenith(self, line: Line) -> int | None:
        if other := line.values.keys() & {"V2", "V3", "V4"}:
            raise SurveyError(f"{min(other)} is not a zenith angle; set the instrument to V1")
        return self.units.direction(line.in_angle("V1"))

    def point(self, line: Line, turn: int = 0, code: str | None = None) -> None:
        book, units = self.book, self.units
        id, own = _label(line.info)
        code, at = own if code is None else code, self.position(line)
        if line.values.keys() & _MEASURED:
            slope = units.distance(line.in_length("SD"))
            level = units.distance(line.in_length("HD"))
            hz, rise = units.direction(line.in_angle("Hz")), line.length("h")
            reading = book.shot(id, hz, self.zenith(line), slope, level, code, turn)
            book.level_shot(reading, rise, None)
        elif at == (None, None, None) and line.values:
            book.note(f"{id} is not used: it has only {', '.join(line.values)}.")
        book.point(id, at, code, measured=True)

    def sight(self, line: Line) -> None:
        """One that placed the station in hand. It was read before the circle was turned."""
        book, id = self.book, _label(line.info)[0]
        hz = self.units.direction(line.in_angle("Hz"))
        if hz is None:
            return
        bearing = (face_one(hz, self.zenith(line) or 0)[0] + (self.turn or 0)) % FULL
        known = book.bearing_to(id)
        turned = (
            self.turn is not None if known is None else abs(signed(known - bearing)) < GROSS_ANGLE
        )
        if known is None and not line.values.keys() & {"SD", "HD"}:
            if turned:
                book.backsight(id, bearing, bearing)
        elif turned:
            self.point(line, self.turn or 0, "")
        else:
            book.note(f"The sight to {id} is not used: it was read before the circle was set.")

    def release(self) -> None:
        """With no station after them, they were shots that only had such a code."""
        book, number, ht = self.book, self.book.line, self.book.ht
        held, self.held = self.held, []
        if self.turn is not None and not self.placed:
            book.note(
                "The circle was oriented before this line, but the station's line is missing."
            )
            book.lose_station()
            held = []
        for line, pole in held:
            book.ht = pole
            with book.trying(line.number):
                if self.placed:
                    self.sight(line)
                else:
                    self.point(line)
        book.line, book.ht, self.placed, self.turn = number, ht, False, None

    def station(self, line: Line) -> None:
        book, id, at = self.book, _label(line.info)[0], self.position(line)
        if at[0] is None and book.setup:  # its height, from a sight to a benchmark
            self.held = [] if not self.placed else self.held
            book.place_station(at)
            return
        if self.placed:
            self.release()
        for sight, _ in self.held:
            with book.trying(sight.number):
                name = _label(sight.info)[0]
                if name != id:
                    book.point(name, self.position(sight), measured=name in book.places)
        book.line = line.number
        book.station(id, at)
        book.backsight("", 0, 0)
        self.placed = True

    def text(self, line: Line) -> None:
        book, units, text = self.book, self.units, line.info.strip()
        if "Om" in line.values:
            self.turn = units.direction(line.in_angle("Om"))
        if text not in _WITHIN_PROGRAM:
            self.release()
        if re.match("HOLD|Hz=0", text) and book.setup:
            book.note("The circle is set by hand here. Later shots are taken as bearings.")
        if "Z" in line.values and book.setup:
            book.place_station((None, None, line.length("Z")))

    def take(self, line: Line) -> None:
        book, code = self.book, _label(line.info)[1]
        if "th" in line.values:
            book.ht = self.units.height(line.in_length("th"))
        if "ih" in line.values:
            book.change_hi(self.units.height(line.in_length("ih")))
        if "m" in line.values:
            book.note_scale(line.values["m"][0])
        last = book.records[-1].reading if book.records else None
        if not line.is_point:
            self.text(line)
        elif code in _SIGHTS:
            if self.placed:
                self.release()
            self.held.append((line, book.ht))
        elif (
            code == "S"
            and not line.values.keys() & _MEASURED
            and not (last and (last.id, last.code, last.e) == (*_label(line.info), None))
        ):
            self.station(line)
        else:
            self.release()
            self.point(line)

    def lose(self, text: str) -> None:
        """What the damaged line may have changed."""
        if re.search(r"[ \d]S [^|]*\|", text) and "Hz" not in text:
            self.held = []
            self.book.lose_station()
        if "th " in text:
            self.book.ht = None
        if "ih " in text:
            self.book.hi = None


def read(book: Notebook) -> None:
    texts = list(book.texts())
    lines = parse_all(book, texts)
    whole = [line for line in lines if isinstance(line, Line)]
    reader = None if dini.is_level(whole) else _Reader(book, _is_y_east(whole))
    for (number, text), line in zip(texts, lines, strict=True):
        with book.trying(number, partial(reader.lose, text) if reader else None):
            if isinstance(line, SurveyError):
                raise line
            if line and reader:
                reader.take(line)
    if reader:
        reader.release()
    else:
        dini.read(book, whole)
