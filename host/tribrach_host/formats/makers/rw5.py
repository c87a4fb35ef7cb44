"""Carlson and TDS RW5: fields with a tag of two characters, and a note after `--`."""

import re
from functools import partial

from tribrach.core import FULL, HALF, SurveyError
from tribrach_host.formats.makers.notebook import Notebook
from tribrach_host.formats.makers.units import At

_SHOTS = ("SS", "TR", "OB", "SK", "BD", "BR", "FD", "FR", "RB", "RF")
_POINTS = ("SP", "AP", "GS", "GK")
_READ = ("MO", "OC", "LS", "BK", "DP", "GPS", *_SHOTS, *_POINTS)
# Steps towards a shot or a point that has a record of its own, and what bears on neither.
_PASSED = (
    "JB AT CF DE DL FC MD OE OF RD RE RS SD SL SR SU AH BL BP CG CS CT CV DG DT EE EP EQ ES GO GP"
    " GR GT HA PE PJ RP RX ST VA G0 G1 G2 G3 G4"
)
_BEARING = re.compile(r"([NS]) *([\d.]+) *([EW])")
_Tags = dict[str, str]


def _tags(text: str) -> _Tags:
    body, _, note = text.partition(",--")
    tags = {"--": note.rstrip(",")}
    for field in filter(None, (field.strip() for field in body.split(",")[1:])):
        tag = field[0] if re.match(r"[NE](?![A-Z])", field) else field[:2]
        if not tag.isalpha() or not tag.isupper() or tag in tags:
            raise SurveyError(f"the field {field[:20]!r} has no tag of its own")
        tags[tag] = field[len(tag) :].strip()
    return tags


class _Reader:
    def __init__(self, book: Notebook) -> None:
        self.book, self.units = book, book.units
        self.units.east_first = True
        self.south = 0
        self.has_mode = False
        self.ahead: tuple[str, str] | None = None  # the last traverse shot's station and target
        self.fix = ""  # the GNSS point that the notes in hand are about
        self.ungridded: dict[str, int] = {}

    def mode(self, tags: _Tags) -> None:
        self.units.lengths = {"0": "ft", "1": "m", "2": "usft"}.get(tags.get("UN", ""))
        self.units.angles = {"0": "dms", "1": "gon"}.get(tags.get("AU", ""))
        self.south = HALF * (tags.get("AD") == "1")
        self.book.note_scale(tags.get("SF", ""))
        if tags.get("EO", "").strip("-+0."):
            self.book.note_once(f"The file's EDM offset of {tags['EO']} is not applied.")

    def position(self, tags: _Tags) -> At:
        return self.units.position(tags.get("E", ""), tags.get("N", ""), tags.get("EL", ""))

    def azimuth(self, text: str) -> int | None:
        value = self.units.direction(text)
        return None if value is None else (value + self.south) % FULL

    def stand_on(self, id: str) -> None:
        """A traverse shot may move the instrument on without another record."""
        book, old, hi = self.book, self.book.setup, self.book.hi
        book.stand_on(id)
        if book.setup is not old:
            book.hi = hi
            if self.ahead and self.ahead[1] == id and not (book.setup and book.setup.blind):
                book.backsight(self.ahead[0], book.bearing_to(self.ahead[0]), 0)

    def direction(self, tags: _Tags) -> tuple[int | None, int | None]:
        """(hz, turn), as Notebook.shot takes them."""
        angle = self.units.direction
        if "AZ" in tags:
            return angle(tags["AZ"]), self.south
        if "BR" in tags:
            if not (found := _BEARING.fullmatch(tags["BR"])):
                raise SurveyError(f"{tags['BR'][:20]!r} is not a bearing such as N12.3456E")
            value = (angle(found[2]) or 0) * (1 if found[1] + found[3] in ("NE", "SW") else -1)
            return (value + HALF * (found[1] == "S")) % FULL, 0
        back = (self.book.setup.circle if self.book.setup else 0) or 0
        for tag, start, sign in (("AL", 0, -1), ("DR", HALF, 1), ("DL", HALF, -1)):
            if (other := angle(tags.get(tag, ""))) is not None:
                return (back + start + sign * other) % FULL, None
        return angle(tags.get("AR", "")), None

    def shot(self, kind: str, tags: _Tags) -> None:
        book, units = self.book, self.units
        if "OP" not in tags or not {"FP", "BP"} & tags.keys():
            raise SurveyError("it does not name its station and its target")
        target = tags.get("FP", tags.get("BP", ""))
        self.stand_on(tags["OP"])
        hz, turn = self.direction(tags)
        zenith = units.elevation(tags["VA"]) if "VA" in tags else units.zenith(tags.get("ZE", ""))
        if kind in ("BR", "FR") and zenith is None and hz is not None:
            hz = (hz + HALF) % FULL
        slope, level = units.distance(tags.get("SD", "")), units.distance(tags.get("HD", ""))
        rise = units.length(tags.get("CE", ""))
        ht = units.height(tags["HR"]) if "HR" in tags else book.ht
        reading = book.shot(target, hz, zenith, slope, level, tags["--"], turn)
        reading.ht, reading.ht_missing = ht, ht is None
        book.level_shot(reading, rise, None)
        if kind == "TR":
            self.ahead = tags["OP"], target

    def backsight(self, tags: _Tags) -> None:
        book, id = self.book, tags.get("BP", "")
        if "BC" not in tags:
            raise SurveyError("it has no circle reading")
        self.stand_on(tags.get("OP", ""))
        bearing, circle = self.azimuth(tags.get("BS", "")), self.units.direction(tags["BC"])
        book.backsight(id, book.bearing_to(id) if bearing is None else bearing, circle or 0)

    def comment(self, text: str) -> None:
        if text.startswith("MO,") and not self.has_mode:
            self.mode(_tags(text))
        elif text.startswith("TS Scale:"):
            self.book.note_scale(text.partition(":")[2])
        elif text.startswith("GS,PN"):
            self.take(text)
        elif self.fix and (found := re.search(r"STATUS: ?(\w+)", text)):
            if not found[1].upper().startswith("FIXED"):
                self.book.doubt(f"{self.fix} is a GNSS point whose solution was {found[1]}.")
            self.fix = ""

    def take(self, text: str) -> None:
        book, kind = self.book, text.partition(",")[0].strip()
        if text.startswith("--"):
            self.comment(text[2:])
            return
        if kind in _PASSED.split() or not text.strip(", "):
            return
        if kind not in _READ:
            if re.fullmatch("[A-Z]{2}", kind) and not re.search(",(?:OP|H[IR]|PN|UN)", text):
                book.note_once(f"Records of the type {kind} are not read.")
                return
            raise SurveyError(f"{kind[:20]!r} is not a record of RW5")
        tags = _tags(text)
        id = tags.get("PN", "")
        if kind == "MO":
            self.has_mode = True
            self.mode(tags)
        elif kind == "OC":
            book.station(tags.get("OP", id), self.position(tags), tags["--"])
        elif kind == "LS":
            if not {"HI", "HR"} & tags.keys():
                raise SurveyError("it has no height")
            book.hi = self.units.height(tags["HI"]) if "HI" in tags else book.hi
            book.ht = self.units.height(tags["HR"]) if "HR" in tags else book.ht
        elif kind == "BK":
            self.backsight(tags)
        elif kind == "DP":
            book.withdraw(lambda reading: reading.id == id)
            book.note(f"{id} is not used up to here: it was deleted on the collector.")
        elif kind == "GPS":
            self.fix, self.ungridded[id] = id, book.line
        elif kind in _POINTS:
            book.point(id, self.position(tags), tags["--"], kind == "SP")
            self.ungridded.pop(id, None)
        else:
            self.shot(kind, tags)

    def lose(self, text: str) -> None:
        """What the damaged line may have changed."""
        book = self.book
        if text.startswith("OC") or re.search(r",OP[^,]*,N ", text):
            book.lose_station()
        elif text.startswith("BK") or re.search(",B[SC]", text):
            book.lose_circle()
        elif text.startswith("LS") or re.search(",H[IR]", text):
            book.hi = book.ht = None


def read(book: Notebook) -> None:
    reader = _Reader(book)
    for number, text in book.texts():
        with book.trying(number, partial(reader.lose, text.strip())):
            reader.take(text.strip())
    for id, book.line in reader.ungridded.items():
        book.note(f"{id} is not used: the file has its latitude and longitude, but no grid values.")
