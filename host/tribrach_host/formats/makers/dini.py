"""A DiNi level's M5, as the records that a Leica level would give for the same readings.

A line's closing height, which GSI has no record for, is a POINT after its last foresight.
"""

import re

from tribrach.core import SurveyError
from tribrach.instruments.reading import LEVEL, POINT, Reading
from tribrach_host.formats.collector import text_fault, tidy
from tribrach_host.formats.makers.fieldfile import Record
from tribrach_host.formats.makers.m5_lines import Line
from tribrach_host.formats.makers.notebook import Notebook

_BACK, _FORE = (331, 335), (332, 336)  # GSI's words for a first and a second reading
_SIGHTS = {
    "Rb": _BACK, "Lr": _BACK, "Rf": _FORE, "Lv": _FORE, "Rz": (333,), "Lz": (333,), "R": (330,),
    "L": (330,),
}  # fmt: skip
_STAFF = _SIGHTS.keys() - {"L"}  # a total station has that too
_RESULT = 573
_START = re.compile(r"(?:Start-Line|Zugbeginn|Zuganfang) +a?([BFRV]*)")
_CONTINUE = re.compile("Cont-Line|Zugfortsetzung")


def is_level(lines: list[Line]) -> bool:
    return any(
        (line.is_point and line.values.keys() & _STAFF and "Hz" not in line.values)
        or _START.match(line.info.strip())
        for line in lines
    )


def _in_lines(lines: list[Line]) -> list[Line]:
    """A level line that was left and continued later is put together again."""
    runs: list[list[Line]] = [[]]
    named: dict[str, list[Line]] = {}
    run = runs[0]
    for line in lines:
        name = (line.info.split() or [""])[-1]
        if not line.is_point and _START.match(line.info.strip()):
            run = named[name] = []
            runs.append(run)
        elif not line.is_point and _CONTINUE.match(line.info.strip()):
            run = named.get(name, run)
        run.append(line)
    return [line for run in runs for line in run]


class _Reader:
    def __init__(self, book: Notebook) -> None:
        self.book = book
        self.rounds = 1  # readings of each staff in a setup
        self.read: list[tuple[int, ...]] = []  # in the open setup
        self.waiting: list[Record] = []  # foresights before the setup's first backsight

    def record(
        self, id: str | None, words: dict[int, int | str | None], kind: str = LEVEL
    ) -> Record:
        reading = Reading()
        reading.kind, reading.id, reading.words = kind, id, words
        return Record(self.book.line, reading)

    def end_setup(self) -> None:
        self.book.records += self.waiting
        self.read, self.waiting = [], []

    def sight(self, line: Line, id: str, name: str) -> None:
        staff, words = line.length(name), _SIGHTS[name]
        distance = line.length("HD" if "HD" in line.values else "E")
        h = None if "dz" in line.values else line.length("Z")
        if min(self.read.count(_BACK), self.read.count(_FORE)) >= self.rounds:
            self.end_setup()
        record = self.record(id, {words[self.read.count(words) % self.rounds % len(words)]: staff})
        record.reading.distance, record.reading.h = distance, h
        self.read.append(words)
        if words == _FORE and _BACK not in self.read:
            self.waiting.append(record)
        else:
            self.book.records += [record, *self.waiting]
            self.waiting = []

    def take(self, line: Line) -> None:
        if not line.is_point:
            if found := _START.match(line.info.strip()):
                self.end_setup()
                self.rounds = 2 if len(found[1]) > 2 else 1
                self.book.records.append(self.record(None, {41: f"?......{self.rounds}"}))
            return
        id = tidy(line.info[:8])
        if fault := text_fault("id", id):
            raise SurveyError(fault)
        if name := next((name for name in line.values if name in _SIGHTS), None):
            self.sight(line, id, name)
            return
        if line.values.keys() == {"Z"}:
            record = self.record(id, {_RESULT: None} if _FORE in self.read else {})
        elif line.values.keys() == {"Sh", "dz", "Z"}:
            record = self.record(id, {}, POINT)
        else:
            return
        record.reading.h = line.length("Z")
        self.end_setup()
        self.book.records.append(record)


def read(book: Notebook, lines: list[Line]) -> None:
    reader = _Reader(book)
    for line in _in_lines(lines):
        with book.trying(line.number):
            reader.take(line)
    reader.end_setup()
