"""Gathers a reader's stations, backsights, shots and points, by rules that hold for all makers."""

import re
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from pathlib import Path

from tribrach.core import FULL, SurveyError
from tribrach.core.geometry import direction, signed
from tribrach.core.reduction import curvature
from tribrach.core.units import exact_length
from tribrach.instruments.reading import POINT, SHOT, STATION, Reading
from tribrach.job.sightings import GROSS_ANGLE
from tribrach_host.formats.collector import MAX_TEXT, text_fault, tidy
from tribrach_host.formats.makers.fieldfile import FieldFile, Hints, Record
from tribrach_host.formats.makers.source import Source
from tribrach_host.formats.makers.units import NOWHERE, At, Units


@dataclass
class Setup:
    line: int
    id: str | None = None
    at: At = NOWHERE
    code: str | None = None
    backsight: str | None = None
    circle: int | None = None  # its reading to the backsight
    turn: int | None = None  # the bearing of the circle's zero
    continued: bool = False
    lost: bool = False
    blind: bool = False  # its backsight record is damaged
    shots: list[Record] = field(default_factory=list)


def _reading(kind: str, id: str | None, at: At = NOWHERE, code: str | None = None) -> Reading:
    reading = Reading()
    reading.kind, reading.id, reading.code = kind, id, code
    reading.e, reading.n, reading.h = at
    return reading


def _id(text: str) -> str | None:
    id = tidy(text)
    if fault := text_fault("id", id):
        raise SurveyError(fault)
    return id or None


def zenith_for(distance: int, rise: int) -> int:
    """The zenith angle from which the engine gets this height difference back."""
    return direction(distance, rise - curvature(distance))


class Notebook(Source):
    """`hi` and `ht` hold until the reader changes them."""

    def __init__(self, path: Path | str, data: bytes, hints: Hints) -> None:
        super().__init__(path, data, hints.page)
        self._page = hints.page
        self.units = Units(hints, self.refuse, self.note_once)
        self.results_first = False  # a shot's coordinates may also come just before it
        self.hi: int | None = None
        self.ht: int | None = None
        self.setup: Setup | None = None
        self.places: dict[str, At] = {}  # the last coordinates that the file gave each id
        self.records: list[Record] = []
        self._setups: list[tuple[Setup, Record]] = []
        self._given: dict[str, Reading] = {}
        self._measured: Record | None = None
        self._scales: dict[str, int] = {}

    def note_scale(self, text: str) -> None:
        if re.fullmatch(r"[01]?\.\d+", text := text.strip()) and text.rstrip("0.") not in ("1", ""):
            self._scales.setdefault(text, self.line)

    def _code(self, text: str) -> str | None:
        code = tidy(text.replace("\t", " "))
        if len(code) > MAX_TEXT:
            code = code[:MAX_TEXT].rstrip()
            self.note(f"The code is cut to {MAX_TEXT} characters: {code!r}.")
        if fault := text_fault("code", code):
            self.note(f"The code is left out: {fault}.")
            return None
        return code or None

    def _open(self, setup: Setup) -> Setup:
        record = Record(setup.line, _reading(STATION, setup.id))
        self.records.append(record)
        self._setups.append((setup, record))
        self.setup, self._measured = setup, None
        return setup

    def _again(self) -> Setup:
        """The setup in hand if it has no shots yet, or else a new one on the same station."""
        old = self.setup or self._open(Setup(self.line))
        return self._open(replace(old, line=self.line, shots=[])) if old.shots else old

    def station(self, name: str, at: At = NOWHERE, code: str = "") -> None:
        """A record that repeats the station in hand leaves its circle as it is."""
        id, old = _id(name), self.setup
        setup = Setup(self.line, id, NOWHERE, self._code(code))
        if id and old and old.id == id and at[:2] in (old.at[:2], NOWHERE[:2]):
            setup = replace(
                old, line=self.line, shots=[], continued=old.continued or bool(old.shots)
            )
        self._open(setup)
        self.place_station(at)

    def place_station(self, at: At) -> None:
        """Coordinates for the station in hand. With none, those of the point that it stands on."""
        setup = self._again()
        given = self._given.get(setup.id or "")
        if at[0] is None:
            known = (given.e, given.n, given.h) if given and setup.at[0] is None else setup.at
            at = known[0], known[1], known[2] if at[2] is None else at[2]
        setup.at = at
        if setup.id and at[0] is not None:
            self.places[setup.id] = at
        if given and (given.e, given.n) == at[:2]:
            self._new_height(given, at[2])

    def _new_height(self, given: Reading, h: int | None) -> None:
        if h is not None and given.h not in (None, h):
            old, new = exact_length(given.h or 0), exact_length(h)
            self.doubt(
                f"The height of {given.id} changes from {old} to {new} m. The new one is used."
            )
            given.h = h

    def stand_on(self, name: str) -> None:
        """For a record that names its station, which may not be the one in hand."""
        if not self.setup or _id(name) not in (None, self.setup.id):
            self.hi = None if self.setup and self.setup.shots else self.hi
            blind = bool(self.setup and self.setup.blind and not self.setup.shots)
            self.station(name)
            if blind:  # the damaged record was this station's
                self.lose_circle()

    def change_hi(self, hi: int | None) -> None:
        """Where stations have no records, only this shows that the instrument was moved."""
        if self.setup and self.setup.shots and not self.setup.id and hi != self.hi:
            self.station("")
        self.hi = hi

    def lose_station(self) -> None:
        """What follows must not be computed from the station before."""
        if not (self.setup and self.setup.lost and not self.setup.shots):
            self._open(Setup(self.line, lost=True))
        self.hi = None

    def lose_circle(self) -> None:
        """The circle was set to something, so it must not be taken to read bearings."""
        self.backsight("", None, None)
        self._again().blind = True

    def lose_ht(self) -> None:
        self.ht = None

    def backsight(self, name: str, bearing: int | None, circle: int | None) -> None:
        """The circle is set anew. Either angle may be unknown."""
        id = _id(name)
        setup = self._again()
        setup.backsight, setup.circle = id, circle
        setup.continued = setup.blind = False
        setup.turn = None if bearing is None or circle is None else (bearing - circle) % FULL
        own = self.bearing_to(name)
        if own is not None and bearing is not None and abs(signed(own - bearing)) > GROSS_ANGLE:
            self.note(f"The bearing to {id} does not fit its coordinates, which are used instead.")

    def bearing_to(self, name: str) -> int | None:
        """From the station in hand, by the coordinates that the file has given so far."""
        e, n, _ = self.setup.at if self.setup else NOWHERE
        east, north, _ = self.places.get(tidy(name), NOWHERE)
        if e is None or n is None or east is None or north is None or (e, n) == (east, north):
            return None
        return direction(east - e, north - n)

    def shot(
        self,
        name: str,
        hz: int | None,
        zenith: int | None,
        slope: int | None = None,
        distance: int | None = None,
        code: str = "",
        turn: int | None = None,
    ) -> Reading:
        """`turn` makes a bearing of an Hz that is not on the setup's circle: 0 if it is one."""
        reading = _reading(SHOT, _id(name), NOWHERE, self._code(code))
        if hz is None and zenith is None and not slope:
            raise SurveyError("it has no angle")
        reading.hz, reading.zenith, reading.slope, reading.distance = hz, zenith, slope, distance
        reading.hi, reading.ht, reading.ht_missing = self.hi, self.ht, self.ht is None
        setup = self.setup or self._open(Setup(self.line))
        if turn is None:
            record = Record(self.line, reading, setup.turn or 0)
        else:
            record = Record(self.line, reading, turn, oriented=True)
        early = self._measured
        if early and early is self.records[-1] and early.reading.id == reading.id and slope:
            reading.e, reading.n, reading.h = early.reading.e, early.reading.n, early.reading.h
            del self.records[-1], self._given[reading.id or ""]
        setup.shots.append(record)
        self.records.append(record)
        return reading

    def level_shot(self, reading: Reading, rise: int | None, between: str | None) -> None:
        """Give a shot with a horizontal distance its height difference: `between` the "marks",
        from the "axis" to the prism, or None where the format leaves that open."""
        if rise is None or not reading.distance or reading.zenith is not None:
            return
        if between is None and (reading.hi or 0) != (reading.ht or 0):
            self.note_once(
                "Shots without a vertical angle get no height: the file does not say whether"
                " their height difference includes the instrument and target heights."
            )
            return
        reading.zenith = zenith_for(reading.distance, rise)
        if between == "marks":
            self.mark_to_mark(reading)

    def mark_to_mark(self, reading: Reading) -> None:
        """For a shot from which both heights have been taken out already."""
        reading.hi = reading.ht = reading.hi or 0
        reading.ht_missing = False

    def withdraw(self, unwanted: Callable[[Reading], bool]) -> None:
        def kept(records: list[Record]) -> list[Record]:
            return [r for r in records if r.reading.kind == STATION or not unwanted(r.reading)]

        self.records = kept(self.records)
        self._given = {id: given for id, given in self._given.items() if not unwanted(given)}
        for setup, _ in self._setups:
            setup.shots = kept(setup.shots)

    def point(self, name: str, at: At, code: str = "", measured: bool = False) -> None:
        """A `measured` one next to a shot with its id is the instrument's result for that shot."""
        id = _id(name)
        if at == NOWHERE:
            return
        if not id:
            raise SurveyError("the point has no id")
        last = self.records[-1].reading if self.records else Reading()
        known, given = self.places.get(id), self._given.get(id)
        if at[0] is not None:
            self.places[id] = at
        if measured and (last.kind, last.id, last.e) == (SHOT, id, None):
            if (last.slope or last.distance) and at[0] is not None:
                last.e, last.n, last.h = at
            last.code = last.code or self._code(code)
        elif given and at[0] is not None and (given.e, given.n) == at[:2]:
            self._new_height(given, at[2])
            given.h = at[2] if given.h is None else given.h
        elif at != known or not measured:
            record = Record(self.line, _reading(POINT, id, at, self._code(code)))
            self.records.append(record)
            self._given[id] = record.reading
            self._measured = record if measured and self.results_first and not given else None

    def _finish(self, setup: Setup, record: Record) -> list[Record]:
        """The station's record, and its backsight if that was not shot."""
        reading = record.reading
        reading.e, reading.n, reading.h = setup.at
        reading.code, reading.backsight = setup.code, setup.backsight
        reading.hi = setup.shots[0].reading.hi if setup.shots else None
        on_circle = not (setup.shots and setup.shots[0].oriented)
        # A bearing of zero from a station without coordinates is only a circle set to zero.
        bearing = (setup.turn or 0) + (setup.circle or 0)
        stated = setup.turn is not None and (setup.at[0] is not None or bearing % FULL != 0)
        record.oriented = stated or not on_circle
        record.continued, record.lost = setup.continued, setup.lost
        record.blind = setup.blind and on_circle
        targets = {shot.reading.id for shot in setup.shots if shot.reading.hz is not None}
        if (
            not targets
            or setup.backsight in {None, setup.id, *targets}
            or setup.circle is None
            or (setup.turn is None and not on_circle)
        ):
            return [record]
        sight = _reading(SHOT, setup.backsight)
        sight.hz, sight.hi, sight.ht_missing = setup.circle, reading.hi, True
        return [record, Record(setup.line, sight, setup.turn or 0, implied=True)]

    def close(self) -> FieldFile:
        stations = {id(record): self._finish(setup, record) for setup, record in self._setups}
        # Bearings, and readings of a circle that is not oriented, cannot share a setup.
        for setup, record in self._setups:
            for before, shot in zip(setup.shots, setup.shots[1:], strict=False):
                if setup.turn is None and before.oriented != shot.oriented:
                    again = Record(shot.line, copy(record.reading), oriented=shot.oriented)
                    again.blind = setup.blind and not shot.oriented
                    stations[id(shot)] = [again, shot]
        records = [new for old in self.records for new in stations.get(id(old), [old])]
        for scale, line in self._scales.items():
            self.line = line
            if any(setup.shots for setup, _ in self._setups):
                self.note(
                    f"The file's scale factor {scale} is not applied. To apply it, use the"
                    f" settings projection=fixed and scale={scale}."
                )
        names = ((r.line, name) for r in records for name in (r.reading.id, r.reading.code) if name)
        self._page.review(self.path, self.recoded, names)
        return FieldFile(records, self.damaged, self.notes, self.doubts, self.raw)
