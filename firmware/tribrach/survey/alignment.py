"""The job's alignments. They come from the host as entries, and live in the index.

job.work has [ref, elements, segments, how many have come, start, end] for each by its name. The
index holds elements and profile segments in runs of _RUN.
"""

from struct import pack, unpack_from

from tribrach.core import SurveyError
from tribrach.core.units import (
    exact_length,
    format_angle,
    format_decimal,
    parse_angle,
    parse_decimal,
    parse_length,
)
from tribrach.survey.points import checked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from tribrach.core.alignment import Element
    from tribrach.core.profile import Segment
    from tribrach.survey.checks import Outcome, Position
    from tribrach.survey.job import Entry, Job

MAX_ALIGNMENTS = 10
_RUN = 16
_PERCENT = 10_000_000  # a grade of 1%


def entries(
    name: str, elements: "Sequence[Element]", profile: "Sequence[Segment]" = ()
) -> list[tuple[str, ...]]:
    """The journal entries that give a job this alignment, in place of any of the same name."""
    if not elements:
        raise SurveyError("the alignment has no elements")
    name = checked(name, "name")
    rows = [["begin", name, str(len(elements)), str(len(profile))]]
    for element in elements:
        row = [exact_length(value) for value in element]
        row[4] = format_angle(element[4], "gon", 6)
        rows.append(["element", name] + row)
    for segment in profile:
        grades = [format_decimal(grade, 7, _PERCENT) for grade in segment[3:5]]
        row = [exact_length(value) for value in segment[:3]] + grades + [str(segment[5])]
        rows.append(["segment", name] + row)
    return [("W", "", "alignment") + tuple(row) for row in rows]


def _key(ref: int, kind: str, number: int) -> str:
    return "\x05%x %s%d" % (ref, kind[0], number // _RUN)


def apply(job: "Job", outcome: "Outcome", entry: "Entry") -> None:
    heads = job.work.setdefault("alignment", {})
    action, name = entry["action"], entry["0"]
    if action == "begin":
        if name not in heads and len(heads) >= MAX_ALIGNMENTS:
            raise SurveyError("a job holds at most %d alignments" % MAX_ALIGNMENTS)
        heads[name] = [outcome.ref, int(entry["1"]), int(entry["2"]), 0, 0, 0]
        return
    if action not in ("element", "segment"):
        raise SurveyError("'%s' needs newer firmware" % action)
    head = heads.get(name)
    if not head or head[3] >= head[1] + head[2]:
        return  # its beginning was withdrawn or refused
    texts = [entry[str(i)] for i in range(1, 8 if action == "element" else 7)]
    values = [parse_length(text) for text in texts]
    number = head[3]
    if (action == "element") != (number < head[1]) or values[1] <= 0:
        raise SurveyError("alignment %s is incomplete; send it again" % name)
    if action == "element":
        values[4] = parse_angle(texts[4])
        head[4:] = head[4] if number else values[0], values[0] + values[1]
    else:
        values[3:] = [parse_decimal(text, _PERCENT) for text in texts[3:5]] + [int(texts[5]), 0]
        number -= head[1]
    key = _key(head[0], action, number)
    job.index.put(key, (job.index.get(key) if number % _RUN else b"") + pack("<7q", *values))
    head[3] += 1


def names(job: "Job") -> list[str]:
    return sorted(job.work.get("alignment", ()))


class Alignment:
    """Answers as core.reference.Line does, but its chainages and offsets are on the grid."""

    def __init__(self, job: "Job", name: str) -> None:
        head = job.work.get("alignment", {}).get(name)
        if not head or head[3] < head[1] + head[2]:
            raise SurveyError("alignment %s is %s" % (name, "incomplete" if head else "missing"))
        self._index, self._head = job.index, head
        self.start, self.end = head[4:]

    def _pieces(self, kind: str, count: int, size: int) -> "Iterator[Any]":
        for first in range(0, count, _RUN):
            data = self._index.get(_key(self._head[0], kind, first))
            for at in range(0, len(data), 56):
                yield unpack_from("<7q", data, at)[:size]

    def height(self, chainage: int) -> int | None:
        """None where there is no profile."""
        from tribrach.core.profile import level

        try:
            return level(self._pieces("segment", self._head[2], 6), chainage)[0]
        except SurveyError:
            return None

    def place(self, chainage: int, offset: int = 0, up: int = 0) -> "Position":
        from tribrach.core.alignment import point

        e, n, _ = point(self._pieces("element", self._head[1], 7), chainage, offset)
        design = self.height(chainage)
        return e, n, None if design is None else design + up

    def locate(self, point: tuple[int, int], h: int | None = None) -> "Position":
        from tribrach.core.alignment import locate

        chainage, offset = locate(self._pieces("element", self._head[1], 7), point)
        design = self.height(chainage)
        return chainage, offset, None if h is None or design is None else h - design
