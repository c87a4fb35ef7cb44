"""Nikon RAW, as Nikon, Spectra, Trimble M3 and Ruide write it. The units are in its comments."""

import re
from functools import partial

from tribrach.core import FULL, HALF, SurveyError
from tribrach.core.geometry import signed
from tribrach.core.reduction import face_one
from tribrach.job.sightings import GROSS_ANGLE
from tribrach_host.formats.makers.notebook import Notebook

_POINTS = ("UP", "MP", "CC", "RE", "MC")
_SHOTS = {"SS": 2, "F1": 2, "F2": 2, "CP": 3, "SO": 3}  # the place of the target height
_TIME = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: [AP]M)?")
_LENGTHS = {r"met(re|er)s?|m": "m", r".*\bus\b.*|us-?f.*": "usft", r".*(feet|foot|ft).*": "ft"}
_ANGLES = {
    r"ddd\.?mmss|dms": "dms",
    r"gons?|grads?": "gon",
    r"dec.*": "deg",
    r"mils?( ?6400)?": "mil",
}
_SAME_ZERO = 50_000


def _named(names: dict[str, str], text: str) -> str | None:
    return next((unit for name, unit in names.items() if re.fullmatch(name, text)), None)


class _Reader:
    def __init__(self, book: Notebook) -> None:
        self.book, self.units = book, book.units
        self.bearings: bool | None = None  # Hz is oriented already
        self.south = 0
        self.quick = self.resection = False
        self.setting_up = False  # only F1 and F2 have come since the station's record
        self.early = 0  # what the circle was turned by after they were read

    def comment(self, text: str) -> None:
        book, units = self.book, self.units
        key, _, value = (part.strip() for part in text.lower().partition(":"))
        if key == "dist units":
            if "in" in re.findall("[a-z]+", value) or "inch" in value:
                book.refuse("feet and inches are not read; download in metres or decimal feet")
            units.lengths = _named(_LENGTHS, value)
        elif key == "angle units":
            units.angles = _named(_ANGLES, value)
        elif key == "coord order":
            units.east_first = {"nez": False, "enz": True}.get(value)
        elif key in ("zero va", "va"):
            if value not in ("zenith", "horizon", "horizontal", "compass"):
                book.refuse(f"vertical angles from {value!r} are not read")
            units.from_horizon = value != "zenith"
        elif key == "zero azimuth":
            self.south = HALF * (value == "south")
            if self.south:
                book.note_once("Azimuths count from south here. Check the points' directions.")
        elif key == "ha raw data":
            self.bearings = {"azimuth": True, "ha zero to bs": False}.get(value)
        elif key.startswith("ha set in quick"):
            self.quick = True
        elif key.startswith("start of resection"):
            self.resection = True
        elif key.startswith("ti "):
            self.m3_comment(text)

    def m3_comment(self, text: str) -> None:
        """An M3 writes no station record. Its heights and its circle are in comments."""
        book = self.book
        if found := re.search(r"\bih +(\S+)", text):
            book.change_hi(self.units.height(found[1]))
        if re.match(r"TI +(HOLD|Hz=0)", text) and book.setup:
            book.backsight("", None, None)

    def station(self, fields: list[str]) -> None:
        book, units = self.book, self.units
        if len(fields) < 8 or any(fields[8:]):
            raise SurveyError(f"a station record has 8 fields, not {len(fields)}")
        bearing, circle = map(units.direction, fields[6:8])
        book.station(fields[1])
        book.hi = units.height(fields[5])
        if self.bearings is None and bearing != circle:
            book.note_once("The file does not say what Hz counts from. It is taken as the circle.")
        if self.bearings:
            circle = bearing
        known = bearing is not None and not (self.quick and book.setup and not any(book.setup.at))
        book.backsight(fields[3], (bearing or 0) + self.south if known else None, circle)
        if self.bearings and bearing is None and book.setup:
            book.setup.turn = self.south
        self.setting_up, self.early = True, 0
        self.quick = self.resection = False

    def shot(self, fields: list[str]) -> None:
        book, units, kind = self.book, self.units, fields[0]
        values, rest = fields[_SHOTS[kind] :][:4], fields[_SHOTS[kind] + 4 :]
        if len(values) < 4:
            raise SurveyError("fields are missing")
        if rest and (not rest[0] or _TIME.fullmatch(rest[0])):
            del rest[0]
        elif any(rest[1:]) or (rest and re.search(r"\d:\d\d", rest[0])):
            raise SurveyError(f"{rest[0][:20]!r} is not a time, so its fields do not line up")
        book.ht = units.height(values[0])
        slope, hz = units.distance(values[1]), units.direction(values[2])
        zenith = units.zenith(values[3])
        face = kind in ("F1", "F2")
        self.setting_up &= face
        self.resection &= face
        if self.resection or (face and not fields[1] and not slope):
            return  # it belongs to the station's record
        turn = self.early_turn(fields[1], hz, zenith) if self.setting_up else 0
        if turn is None:
            book.note(f"{fields[1]} is not used: it may have been read before the circle was set.")
            return
        book.shot(fields[1], hz, zenith, slope, None, ",".join(rest).strip(","))
        book.records[-1].turn = (book.records[-1].turn + turn) % FULL

    def early_turn(self, id: str, hz: int | None, zenith: int | None) -> int | None:
        """The backsight is logged as it was read, and the circle is set after that."""
        setup = self.book.setup
        if not setup or hz is None:
            return 0
        hz = face_one(hz, zenith or 0)[0]
        if id == setup.backsight and setup.circle is not None:
            off = signed(setup.circle - hz)
            if not setup.shots or abs(off - self.early) > _SAME_ZERO:
                self.early = off
            return self.early
        bearing = self.book.bearing_to(id)
        if bearing is None or setup.turn is None:
            return None if abs(self.early) > _SAME_ZERO else 0
        off = bearing - hz - setup.turn
        return next((t for t in (self.early, 0) if abs(signed(off - t)) < GROSS_ANGLE), None)

    def take(self, text: str) -> None:
        fields = [field.strip() for field in text.split(",")]
        kind = fields[0]
        if kind == "CO":
            self.comment(",".join(fields[1:]).rstrip(","))
        elif kind == "ST":
            self.station(fields)
        elif kind in _SHOTS:
            self.shot(fields)
        elif kind in _POINTS:
            if len(fields) < 5 or any(fields[7:]) and "." not in fields[3] + fields[4]:
                raise SurveyError("its fields do not line up")
            at = self.units.position(*(*fields, "")[3:6])
            self.book.point(fields[1], at, ",".join(fields[6:]).strip(","), kind == "CC")
        elif kind[:1] == "*" and kind[1:] in (*_SHOTS, *_POINTS):
            self.book.note(f"{(*fields, '')[1]} is not used: the instrument marked it with *.")
        elif any(fields):
            raise SurveyError(f"{kind[:20]!r} is not a record of Nikon RAW")

    def lose(self, text: str) -> None:
        kind = text.partition(",")[0].strip()
        if (
            kind == "ST"
            or "ST," in text[2:]
            or (kind not in ("CO", *_SHOTS, *_POINTS) and text.count(",") > 3 and ":" not in text)
        ):
            self.book.lose_station()


def read(book: Notebook) -> None:
    reader = _Reader(book)
    for number, text in book.texts():
        with book.trying(number, partial(reader.lose, text)):
            reader.take(text)
