"""Geodimeter JOB and ARE: a `label=value` a line. Labels 2, 5 and 62 each begin a record."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from tribrach.core import FULL, HALF, SurveyError, divide
from tribrach.core.geometry import mean_angle, signed
from tribrach_host.formats.makers.notebook import Notebook
from tribrach_host.formats.makers.units import At

_STATION, _POINT, _BACKSIGHT = 2, 5, 62
_HI, _CODE, _HT, _REFERENCE, _UNITS = 3, 4, 6, 21, 23
_HZ, _V, _SLOPE, _LEVEL = 7, 8, 9, 11
_HZ_ONE, _V_ONE, _HZ_TWO, _V_TWO = 24, 25, 17, 18
_NORTH, _EAST, _HEIGHT = 37, 38, 39
_MEASURED = {_HZ, _V, _SLOPE, _LEVEL, _HZ_ONE, _V_ONE, _HZ_TWO, _V_TWO}
_ONCE = {*_MEASURED, _NORTH, _EAST, _HEIGHT}
_SAME_TARGET = 50_000  # the two faces differ by less
_LINE = re.compile(r" *(\d{1,3}) *= *(.*)")


@dataclass
class _Record:
    line: int
    opener: int | None  # None if its label was lost
    id: str = ""
    values: dict[int, str] = field(default_factory=dict)
    fault: str = ""
    may_be_station: bool = False


def _pairs(book: Notebook) -> Iterator[tuple[int, str]]:
    """Some programs put a whole record on one line. Label 0 is free text."""
    for number, text in book.texts():
        for pair in [text] if text.startswith("0=") else re.split(r"(?<=\S) +(?=\d{1,3}=)", text):
            yield number, pair
    if height := re.match(r" *[36] *=", book.cut):  # the one before must not stand in for it
        yield book.line, height[0]


def _records(book: Notebook) -> list[_Record]:
    records = [_Record(1, 0)]
    for number, text in _pairs(book):
        record, found = records[-1], _LINE.fullmatch(text.replace("\t", " "))
        if not found:
            fault = f"{text[:20]!r} is not like 5=101"
            if record.opener != 0 or "=" in text:
                records.append(_Record(number, None, fault=fault, may_be_station=True))
            continue
        label, value = int(found[1]), found[2]
        if label in (_STATION, _POINT, _BACKSIGHT):
            records.append(_Record(number, label, value))
            continue
        if label in _ONCE and label in record.values:
            record = _Record(number, None, fault="the line with its point's id is missing")
            records.append(record)
        record.may_be_station &= label not in _MEASURED
        late = label in (_HI, _HT) and label in record.values and _MEASURED & record.values.keys()
        if late:
            record = _Record(number, 0)  # it is for the shots to come
            records.append(record)
        record.values[label] = value
    return records


class _Reader:
    def __init__(self, book: Notebook) -> None:
        self.book, self.units = book, book.units
        self.units.east_first = True

    def set_units(self, code: str) -> None:
        """The meaning of any other code is not certain."""
        known = code.strip().endswith("12")
        self.units.lengths, self.units.angles = ("m", "dms") if known else (None, None)

    def position(self, values: dict[int, str]) -> At:
        return self.units.position(*(values.get(label, "") for label in (_EAST, _NORTH, _HEIGHT)))

    def faces(self, record: _Record) -> list[tuple[int | None, int | None]]:
        """(hz, zenith) in face I: the mean of both faces, or each of them if they disagree."""
        hz, v, hz_one, v_one, hz_two, v_two = (
            self.units.direction(record.values.get(label, ""))
            for label in (_HZ, _V, _HZ_ONE, _V_ONE, _HZ_TWO, _V_TWO)
        )
        if hz is not None and hz_one is not None:
            return [(hz, v_one if v is None else v)]  # the instrument's own mean
        hz, v = hz_one if hz is None else hz, v_one if v is None else v
        hz_two = None if hz_two is None else (hz_two + HALF) % FULL
        v_two = None if v_two is None else FULL - v_two
        pairs = [(a, b) for a, b in ((hz, hz_two), (v, v_two)) if a is not None and b is not None]
        if any(abs(signed(a - b)) > _SAME_TARGET for a, b in pairs):
            self.book.note(f"The two faces of {record.id} disagree, and are not meaned.")
            return [(hz, v), (hz_two, v_two)]
        turns, zeniths = ([a for a in pair if a is not None] for pair in ((hz, hz_two), (v, v_two)))
        zenith = divide(sum(zeniths), len(zeniths)) if zeniths else None
        return [(mean_angle(turns) if turns else None, zenith)]

    def target(self, record: _Record) -> None:
        book, units, values = self.book, self.units, record.values
        code, at = values.get(_CODE, ""), self.position(values)
        slope, level = (units.distance(values.get(label, "")) for label in (_SLOPE, _LEVEL))
        faces = self.faces(record)
        reference = units.direction(values.get(_REFERENCE, ""))
        if record.opener == _BACKSIGHT:
            book.point(record.id, at, measured=record.id in book.places)
            book.backsight(record.id, None, reference)
        elif faces == [(None, None)]:
            faces = [(reference, None)]
        elif reference is not None:
            book.note(f"The reference angle {values[_REFERENCE]} in a shot is not used.")
        if faces != [(None, None)] or (record.opener == _POINT and (slope or level)):
            for hz, zenith in faces:
                reading = book.shot(record.id, hz, zenith, slope, level, code)
                book.level_shot(reading, units.length(values.get(10, values.get(49, ""))), None)
        elif at == (None, None, None) and record.opener == _POINT:
            book.note(f"{record.id} has no measurement.")
        if record.opener == _POINT:
            book.point(record.id, at, code, measured=faces != [(None, None)])

    def take(self, record: _Record) -> None:
        book, units, values = self.book, self.units, record.values
        if _UNITS in values:
            self.set_units(values[_UNITS])
        if record.opener == _STATION:
            book.station(record.id, self.position(values), values.get(_CODE, ""))
            book.hi = None
            if _REFERENCE in values:
                book.backsight("", None, units.direction(values[_REFERENCE]))
        if _HT in values:
            book.ht = None  # also if it cannot be read
            book.ht = units.height(values[_HT])
        if _HI in values:
            book.hi = None
            book.hi = units.height(values[_HI])
        if record.fault:
            raise SurveyError(record.fault)
        if record.opener in (_POINT, _BACKSIGHT):
            self.target(record)
        elif _MEASURED & values.keys() and any(
            values[k].strip("0.") for k in _MEASURED if k in values
        ):
            book.damage("the line with its point's id is missing")

    def lose(self, record: _Record) -> None:
        if record.opener == _STATION or record.may_be_station:
            self.book.lose_station()
        elif record.opener == _BACKSIGHT:
            self.book.lose_circle()
        if record.opener is None and _HT not in record.values:
            self.book.lose_ht()


def read(book: Notebook) -> None:
    reader, records = _Reader(book), _records(book)
    # The code may come after the first values that it is for.
    reader.set_units(next((r.values[_UNITS] for r in records if _UNITS in r.values), ""))
    for record in records:
        with book.trying(record.line, partial(reader.lose, record)):
            reader.take(record)
