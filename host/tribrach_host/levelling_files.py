"""Works a digital level's file or a table of readings through the controller's own levelling."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from tribrach.app.workflows import WORKFLOWS
from tribrach.core import SurveyError
from tribrach.core.units import exact_length
from tribrach.instruments.reading import LEVEL, POINT, Reading
from tribrach.job.checks import Outcome
from tribrach.job.entries import named, point_entry
from tribrach.job.job import Job
from tribrach.job.point import CONTROL, checked
from tribrach.store.index import Index
from tribrach.workflows.levelling.rules.state import (
    BACK,
    FORE,
    SIDE,
    Line,
    begin,
    known_height,
    level_work,
)
from tribrach_host.errors import FileError
from tribrach_host.formats import makers
from tribrach_host.formats.code_page import ADVICE, CodePage
from tribrach_host.formats.figures import figure
from tribrach_host.formats.gsi import without_noise
from tribrach_host.formats.importing import detect, misplaced
from tribrach_host.formats.makers.fieldfile import FieldFile, Hints
from tribrach_host.formats.table import Row, read_table
from tribrach_host.formats.text import split_lines
from tribrach_host.model import Problem
from tribrach_host.results import describe

_COLUMNS = {
    "point": "id name pointid station sta stn pt",
    "back": "backsight bs",
    "intermediate": "intermediatesight is int inter ifs",
    "fore": "foresight fs",
    "distance": "dist",
    "back distance": "bsdistance bsdist backdist",
    "fore distance": "fsdistance fsdist foredist",
    "known": "knownheight benchmark bm",
    "height": "h rl level reducedlevel elevation",
    "rise": "",
    "fall": "",
    "collimation": "hi hpc hoc heightofinstrument instrumentheight heightofcollimation",
    "correction": "corr adjustment",
    "adjusted": "adjustedheight adjustedrl adjustedlevel adjustedelevation adjrl adjelev",
}
_MINUS = str.maketrans("\u2212\u2013", "--")
_SIGHTS = {FORE: "fore", SIDE: "intermediate", BACK: "back"}


@dataclass
class Run:
    """A job in memory that takes one file. `length` is that of a line without distances."""

    path: Path
    length: int | None = None
    accept: bool = False
    job: Job = field(default_factory=lambda: Job(WORKFLOWS, Index()))
    problems: list[Problem] = field(default_factory=list)
    lines: dict[int, int | None] = field(default_factory=dict)  # of the file, by ref
    own_unit: str = "m"  # that a table is in
    _ref: int = 0

    def _note(self, number: int | None, outcome: Outcome) -> None:
        self.lines[outcome.ref] = number
        for check in outcome.checks:
            message = describe(check, self.job.settings, outcome.id)
            # The books give each line's final verdict.
            if check.title not in ("Misclosure", "No heights stored"):
                self.problems.append(Problem(number, message))

    def _apply(self, number: int | None, *fields: str) -> None:
        self._ref += 1
        outcome = self.job.apply(self._ref, named(fields))
        if outcome.kind == "refused":
            raise FileError(self.path, number, outcome.checks[0].advice)
        self._note(number, outcome)

    def _act(self, number: int | None, *arguments: str) -> None:
        self._apply(number, "W", "", "levelling", *arguments)

    def know(self, heights: Mapping[str, int]) -> None:
        for id, height in heights.items():
            self._apply(None, *point_entry(CONTROL, id, (None, None, height)))

    def _end(self, number: int | None) -> None:
        line = level_work(self.job).line
        sound = line and not line.broken and line.complete
        if line and sound and self.length and not line.so_far().has_distances:
            self._act(number, "length", exact_length(self.length))
        self._act(number, "end", "accept" if self.accept else "")

    def _take(self, number: int, reading: Reading) -> None:
        if str((reading.words or {}).get(41)).startswith("?"):
            self._end(number)
        line = level_work(self.job).line
        if not (line and line.broken):
            self._ref += 1
            self._note(number, self.job.take(self._ref, {"role": "levelling"}, reading))

    def read(self, data: bytes, unit: str, page: CodePage) -> None:
        if (kind := detect(self.path)) == "gsi":
            self.read_gsi(data)
        elif kind in makers.FORMATS:
            # A total station's file has no level line, whatever its angles and axes are.
            self.read_dini(makers.read(self.path, data, kind, Hints(unit, "mil", "EN", page)))
        elif kind != "points":
            raise misplaced(self.path, kind, "a level's file")
        else:
            self.read_table(data, unit, page)

    def read_gsi(self, data: bytes) -> None:
        """A damaged record is reported; it breaks its line if a reading is then missing."""
        lines, notes = without_noise(split_lines(data))
        self.problems += notes
        for number, text in enumerate(lines, 1):
            try:
                if text.strip() and (reading := self.job.read(text)).kind == LEVEL:
                    self._take(number, reading)
            except SurveyError as error:
                self.problems.append(Problem(number, f"Not used: {error}"))
        self._end(None)

    def read_dini(self, file: FieldFile) -> None:
        self.problems += file.damage_reports + file.notes
        for record in file.records:
            reading, line = record.reading, level_work(self.job).line
            try:
                if reading.kind == LEVEL:
                    self._take(record.line, reading)
                elif reading.kind == POINT and line and reading.h is not None:
                    self._close_on(record.line, line, reading.h)
            except SurveyError as error:
                self.problems.append(Problem(record.line, f"Not used: {error}"))
        self._end(None)
        self.problems.sort(key=lambda problem: problem.line or 0)

    def _close_on(self, number: int, line: Line, height: int) -> None:
        """The height that was typed into the level counts if no other is known."""
        if line.broken or not line.complete or line.known is not None:
            return
        if line.datum and known_height(self.job, line.reached) is not None:
            return  # the line began at 0, and hangs on that point
        if abs(line.shift or 0) > self.job.settings["tol_height"]:
            text = "The level's closing height is not used, as its start height was not."
            self.problems.append(Problem(number, text))
        else:
            self._act(number, "known", exact_length(height))

    def read_table(self, data: bytes, unit: str, page: CodePage | None = None) -> None:
        page = page or CodePage()
        data = page.recode(self.path, data)
        rows = read_table(self.path, data, _COLUMNS, unit)
        _drop_signs(rows)
        self.own_unit = rows[0].own_unit
        page.review(self.path, data, ((row.line, _id(row)) for row in rows))
        for row in rows:
            if (height := row.length("known")) is not None:
                self._benchmark(row, height)
        for row in rows:
            id = _id(row)
            for kind, reading, distance in _sights(row):
                line = level_work(self.job).line
                if kind != BACK and (not line or line.due == BACK):
                    raise row.error("this setup needs its backsight first")
                if kind == BACK and line and line.due == FORE:
                    raise row.error("the setup before this backsight has no foresight")
                if kind == BACK and (not line or id not in ("", line.reached)):
                    self._start(row)
                paced = "" if distance is None else exact_length(distance)
                self._act(row.line, kind, id, exact_length(reading), paced)
        self._end(None)

    def _benchmark(self, row: Row, height: int) -> None:
        id = _id(row)
        old = known_height(self.job, id)
        if not id:
            raise row.error("a known height needs the name of its point")
        if old not in (None, height):
            unit = self.own_unit
            other = exact_length(old or 0) if unit == "m" else figure(old or 0, unit)
            raise row.error(f"{id} is also given the height {other} {unit}")
        try:
            self.know({id: height})
        except SurveyError as error:
            raise row.error(str(error)) from error

    def _start(self, row: Row) -> None:
        self._end(row.line)
        id = _id(row)
        if known_height(self.job, id) is None:
            if (height := row.length("height")) is None:
                name = id or "the first point"
                raise row.error(f"{name} has no height to start from; give --known ID=HEIGHT")
            if id and not height:  # only assumed, as a digital level's 0 is
                self._ref += 1
                self.lines[self._ref] = row.line
                begin(self.job, self._ref, id, 0).datum = self._ref
                return
            self._benchmark(row, height)
        self._act(row.line, "start", id)


def _drop_signs(rows: list[Row]) -> None:
    """Titles such as BS (+) and FS (-) tell how a reading counts, and name no unit."""
    for name, sign in (("back", "+"), ("intermediate", "-"), ("fore", "-")):
        if rows[0].units.get(name, "").translate(_MINUS) != sign:
            continue
        for row in rows:
            row.units[name] = ""
        negative = [row for row in rows if (row.length(name) or 0) < 0]
        if negative and sign == "-":
            raise negative[0].error(
                f"the {name} is negative under a title with (-); write readings without"
                " the sign, or for an inverted staff take the sign out of the title"
            )


def _id(row: Row) -> str:
    if "\ufffd" in row.cells.get("point", ""):
        raise row.error(f"the id {row.cells['point']!r} has an unreadable byte; {ADVICE}")
    try:
        return checked(row.cells["point"]) if row.cells.get("point") else ""
    except SurveyError as error:
        raise row.error(str(error)) from error


def _sights(row: Row) -> Iterator[tuple[str, int, int | None]]:
    """(kind, reading, distance), the foresight first: it ends the setup before."""
    read = {kind: v for kind, name in _SIGHTS.items() if (v := row.length(name)) is not None}
    distance = row.length("distance")
    if not read and row.length("known") is None:
        raise row.error("the row has no staff reading")
    if len(read) > 1 and SIDE in read:
        raise row.error("an intermediate sight needs a row of its own")
    if len(read) > 1 and distance is not None:
        raise row.error("two readings need the columns 'back distance' and 'fore distance'")
    for kind, reading in read.items():
        own = row.length(f"{kind} distance")
        yield kind, reading, distance if own is None else own
