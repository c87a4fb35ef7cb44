"""The job's alignments. They come as entries, and live in the index in runs of _RUN pieces."""

from struct import pack, unpack_from

from tribrach.core import SurveyError
from tribrach.core.alignment import MAX_GAP, locate, point, stretch_of, stretches_at
from tribrach.core.geometry import length
from tribrach.core.profile import level
from tribrach.core.units import (
    exact_length,
    format_angle,
    format_decimal,
    parse_angle,
    parse_decimal,
    parse_length,
)
from tribrach.job.checks import Outcome
from tribrach.job.entries import unknown
from tribrach.job.job import Job
from tribrach.job.point import checked
from tribrach.job.sightings import less, plus
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from tribrach.core.alignment import Element, Stretch
    from tribrach.core.profile import Segment
    from tribrach.job.checks import Position
    from tribrach.job.entries import Entry

MAX_ALIGNMENTS = 10

_RUN = 16
_FORMS = {"element": "<7q", "segment": "<6q"}  # each takes 56 bytes
_PERCENT = 10_000_000  # a grade of 1%


class Head(State):
    """What an alignment's first entry announced, and how much of that has come."""

    FIELDS = "name", "ref", "elements", "segments", "received", "start", "end"

    def __init__(self, name: str, ref: int, elements: int, segments: int) -> None:
        self.name, self.ref, self.elements, self.segments = name, ref, elements, segments
        self.received = self.start = self.end = 0

    @property
    def complete(self) -> bool:
        return self.received >= self.elements + self.segments

    def key(self, kind: str, number: int) -> str:
        return "\x05%x %s%d" % (self.ref, kind[0], number // _RUN)


class Alignments(State):
    FIELDS = ("heads",)
    SHAPES = {"heads": [Head]}

    def __init__(self) -> None:
        self.heads: list[Head] = []


def _heads(job: Job) -> list[Head]:
    return job.work("alignment", Alignments).heads


def _head(job: Job, name: str) -> Head | None:
    for head in _heads(job):
        if head.name == name:
            return head
    return None


def names(job: Job) -> list[str]:
    return sorted([head.name for head in _heads(job)])


def entries(
    name: str,
    elements: "Sequence[Element]",
    profile: "Sequence[Segment]" = (),
    stretches: "Sequence[Stretch]" = (),
) -> list[tuple[str, ...]]:
    """The journal entries that give a job this alignment, in place of any of the same name."""
    if not elements:
        raise SurveyError("the alignment has no elements")
    name = checked(name, "name")
    # An action of its own, which firmware that would ignore the equations refuses.
    rows = [["equated" if stretches else "begin", name, str(len(elements)), str(len(profile))]]
    if stretches:
        rows[0].append(",".join([" ".join(map(exact_length, each)) for each in stretches]))
    for chainage, size, e, n, bearing, first, last in elements:
        row = [exact_length(value) for value in (chainage, size, e, n, first, last)]
        row.insert(4, format_angle(bearing, "gon", 6))
        rows.append(["element", name] + row)
    for chainage, size, height, first, last, circular in profile:
        row = [exact_length(value) for value in (chainage, size, height)]
        row += [format_decimal(grade, 7, _PERCENT) for grade in (first, last)]
        rows.append(["segment", name] + row + [str(circular)])
    return [("W", "", "alignment") + tuple(row) for row in rows]


def apply(job: Job, outcome: Outcome, entry: "Entry") -> None:
    action, name = entry["action"], entry["0"]
    if action in ("begin", "equated"):
        others = [head for head in _heads(job) if head.name != name]
        if len(others) >= MAX_ALIGNMENTS:
            raise SurveyError("a job holds at most %d alignments" % MAX_ALIGNMENTS)
        new = Head(name, outcome.ref, int(entry["1"]), int(entry["2"]))
        if "3" in entry:
            job.index.put(new.key("q", 0), entry["3"].encode())
        _heads(job)[:] = others + [new]
        return
    if action not in ("element", "segment"):
        raise unknown(action)
    head = _head(job, name)
    if not head or head.complete:
        return  # its beginning was withdrawn or refused
    chainage, size, third = [parse_length(entry[key]) for key in "123"]
    number = head.received
    if (action == "element") != (number < head.elements) or size <= 0:
        raise SurveyError("alignment %s is incomplete; send it again" % name)
    if action == "element":
        rest = [parse_length(entry["4"]), parse_angle(entry["5"])]
        rest += [parse_length(entry[key]) for key in "67"]
        head.start, head.end = head.start if number else chainage, chainage + size
    else:
        rest = [parse_decimal(entry[key], _PERCENT) for key in "45"] + [int(entry["6"]), 0]
        number -= head.elements
    key, piece = head.key(action, number), pack("<7q", chainage, size, third, *rest)
    job.index.put(key, (job.index.get(key) if number % _RUN else b"") + piece)
    head.received += 1


def _pieces(kind: str, data: bytes) -> "list[Any]":
    return [unpack_from(_FORMS[kind], data, at) for at in range(0, len(data), 56)]


def _circle(elements: "list[Element]") -> tuple[int, int, int]:
    """One that holds them all, around the start of the middle one."""
    east, north = elements[len(elements) // 2][2:4]
    return east, north, max([length(e[2] - east, e[3] - north) + e[1] for e in elements])


class Alignment:
    """Answers as core.reference.Line does, but its chainages and offsets are on the grid."""

    def __init__(self, job: Job, name: str) -> None:
        head = _head(job, name)
        if not head or not head.complete:
            raise SurveyError("alignment %s is %s" % (name, "incomplete" if head else "missing"))
        self._index, self._head = job.index, head
        self.stretches: "list[Any]" = [(head.start, head.end, 0)]
        text = job.index.get(head.key("q", 0)).decode()
        if text:
            self.stretches = [tuple(map(parse_length, each.split())) for each in text.split(",")]
        self._circles: list[tuple[int, int, int]] = []  # (east, north, radius) around each run
        self._recent: dict[str, bytes] = {}  # records; the next fix is near the last

    def _record(self, kind: str, first: int) -> bytes:
        key = self._head.key(kind, first)
        if key not in self._recent:
            if len(self._recent) >= 3:
                self._recent.clear()
            self._recent[key] = self._index.get(key)
        return self._recent[key]

    def _run(self, kind: str, first: int) -> "list[Any]":
        return _pieces(kind, self._record(kind, first))

    def _run_at(self, kind: str, count: int, chainage: int) -> "list[Any]":
        """The last that starts before a chainage, or else the first."""
        found = b""
        for first in range(0, count, _RUN):
            data = self._index.get(self._head.key(kind, first))
            if found and unpack_from("<q", data)[0] > chainage:
                break
            found = data
        return _pieces(kind, found)

    def _elements_near(self, east: int, north: int) -> "Iterator[Element]":
        """The runs that may hold the nearest element. Reading all would be too slow for a fix."""
        if not self._circles:
            runs = range(0, self._head.elements, _RUN)
            self._circles = [_circle(self._run("element", first)) for first in runs]
        aways = [length(east - e, north - n) for e, n, _ in self._circles]
        reach = min(aways) + MAX_GAP
        for i, (_, _, radius) in enumerate(self._circles):
            if aways[i] - radius <= reach:
                yield from self._run("element", i * _RUN)

    def height(self, chainage: int) -> int | None:
        """At an internal chainage; None where there is no profile."""
        try:
            return level(self._run_at("segment", self._head.segments, chainage), chainage)[0]
        except SurveyError:
            return None

    def stretch(self, chainage: int, shift: int | None = None) -> "Stretch":
        """`shift` chooses where the chainage comes twice."""
        found = [s for s in stretches_at(self.stretches, chainage) if shift in (None, s[2])]
        if len(found) != 1:
            raise SurveyError(
                "the chainage " + ("repeats" if found else "is outside the alignment")
            )
        return found[0]

    def place(
        self, chainage: int, offset: int = 0, up: int = 0, shift: int | None = None
    ) -> "Position":
        chainage += self.stretch(chainage, shift)[2]
        e, n, _ = point(self._run_at("element", self._head.elements, chainage), chainage, offset)
        return e, n, plus(self.height(chainage), up)

    def locate(self, point: tuple[int, int], h: int | None = None) -> "Position":
        chainage, offset = locate(self._elements_near(*point), point)
        shift = stretch_of(self.stretches, chainage)[2]
        return chainage - shift, offset, less(h, self.height(chainage))
