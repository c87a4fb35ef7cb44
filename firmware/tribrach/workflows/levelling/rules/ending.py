"""Ending a level line: its adjustment, and its heights as points."""

import json
from binascii import crc32

from tribrach.job.checks import CHECKED, DOUBT, OVERRIDDEN, UNCHECKED, Outcome, judge
from tribrach.job.job import Job
from tribrach.job.point import COMPUTED, DESIGN, Point
from tribrach.job.sightings import less
from tribrach.job.state import pack, unpack
from tribrach.workflows.levelling.rules.heights import offer
from tribrach.workflows.levelling.rules.state import (
    BACK,
    BROKEN,
    FORE,
    OPEN,
    PASSED,
    Line,
    Row,
    Sight,
    datum_key,
    datum_of,
    known_height,
    level_work,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tribrach.job.checks import Settings


def _checksum(sight: Sight, figures: list[int | None], before: int = 0) -> int:
    data = json.dumps([sight.reading, sight.distance] + figures)
    return crc32(data.encode(), crc32(sight.id.encode(), before))


def sight_key(sight: Sight, height: int) -> str:
    """Is in the index if such a foresight gave its point this height."""
    return "\x04=%x" % _checksum(sight, [height])


def conclude(settings: "Settings", line: Line, accepted: bool) -> None:
    line.fold()
    line.concluded = line.verdict(settings)
    name = line.concluded.name
    sound = name == PASSED or (name == OPEN and line.missed is None)
    line.used = sound or (accepted and name != BROKEN)
    if not sound or line.lost:
        line.standing = OVERRIDDEN if accepted else DOUBT
    else:
        line.standing = CHECKED if name == PASSED else UNCHECKED


def ended(job: Job, number: int) -> Line:
    """A concluded line; the first is number 1."""
    return unpack(Line, json.loads(job.index.get("\x04%d" % number)))


def _page(job: Job, line: Line, page: int) -> list[Row]:
    if page == line.pages:
        return line.rows
    return unpack([Row], json.loads(job.index.get(line.key(page))))


def rows(job: Job, line: Line) -> "Iterator[tuple[Row, int | None]]":
    """Each row of a concluded line with its correction, None if the line is not adjusted."""
    known = line.known if line.used and line.concluded.misclosure is not None else None
    for page in range(line.pages + 1):
        for row in _page(job, line, page):
            job.progress(page * 100 // (line.pages + 1))
            place = row.length, row.setups
            yield row, None if known is None else line.figures.correction(known, place)


def keep(job: Job, key: str, value: "Line | list[Row]") -> None:
    job.index.put(key, json.dumps(pack(value), separators=(",", ":")).encode())


def _lift(job: Job, line: Line, by: int, datum: int) -> None:
    """Move a concluded line from its assumed 0 onto another datum."""
    for page in range(line.pages + 1):
        some = _page(job, line, page)
        for row in some:
            row.height += by
        if page < line.pages:
            keep(job, line.key(page), some)
    line.height += by
    line.figures.height += by
    line.known, line.shift = less(line.known, -by), less(line.shift, by)
    line.datum, line.tied = datum, True


def _hang(job: Job, line: Line) -> None:
    """A line on an assumed 0 hangs on the first height that it meets of another datum."""
    for row, correction in rows(job, line):
        height = known_height(job, row.sight.id)
        datum = datum_of(job, row.sight.id, height)
        if height is not None and datum != line.datum:
            _lift(job, line, height - row.height - (correction or 0), datum)
            return


def _store(
    job: Job, line: Line, id: str, height: int, ref: int, standing: int, met: dict[int, int]
) -> Point | None:
    """Give the height to a new point, or to a given one that has none; or return the obstacle.

    A height on another assumed 0 gives way, and `met` notes how far that datum is off.
    """
    point = job.points.get(id) or Point(id, COMPUTED, ref)
    old = point.h
    datum = 0 if old is None else datum_of(job, id, old)
    if datum and datum != line.datum:
        met.setdefault(datum, height - (old or 0))
    elif old is not None or point.sightings or point.kind == DESIGN:
        return point
    point.h = height
    if point.kind == COMPUTED:
        point.own = max(point.own, standing)
    if line.datum or datum:
        job.index.put(datum_key(id, height), b"%d" % line.datum)
    job.points.put(point)
    job.spill()
    return None


def _store_all(job: Job, outcome: Outcome, line: Line, met: dict[int, int]) -> None:
    best = max(line.standing, UNCHECKED) if line.datum or line.tied else CHECKED
    start = _store(job, line, line.start, line.height, line.ref, best, met)
    standing = max(line.standing, best, start.standing if start else CHECKED)
    outcome.standing = max(outcome.standing, standing)
    kept, named, worst = 0, "", 0
    for row, correction in rows(job, line):
        sight, id = row.sight, row.sight.id
        # A level numbers its turning points itself, from 1 again in each line.
        turning = sight.key == FORE and row.setups < line.figures.setups
        numbered = turning and len(id) < 4 and id.isdigit() and line.shift is not None
        if sight.key == BACK or not id or numbered or id == line.lost:
            continue
        height = row.height + (correction or 0)
        point = _store(job, line, id, height, sight.ref, standing, met)
        if sight.key == FORE and (not point or (line.tied and point.h == height)):
            job.index.put(sight_key(sight, row.height), b"1")
        if point and id != line.start and not line.datum:
            offer(job, point, height, standing)
        if point and point.h != height:
            off = (
                0
                if point.h is None or datum_of(job, id, point.h) != line.datum
                else height - point.h
            )
            if not kept or abs(off) > abs(worst):
                named, worst = id, off
            kept += 1
    if kept:
        more = " and %d more stay as they were" % (kept - 1) if kept > 1 else " stays as it was"
        advice = named + more + ". See the level book."
        if judge(outcome.checks, worst, job.settings["tol_height"], "Other height", advice):
            outcome.warn("Id in use", advice)


def _is_copy(job: Job, line: Line) -> bool:
    """Whether a line with the same sights and heights was stored. If not, this one is noted."""
    total = 0
    for row, correction in rows(job, line):
        total = crc32(row.sight.key.encode(), total)
        total = _checksum(row.sight, [row.height, correction], total)
    key = "\x04#%x" % total
    if job.index.get(key):
        return True
    job.index.put(key, b"1")
    return False


def end(job: Job, outcome: Outcome, accepted: bool) -> None:
    """End the line in hand, if there is one. One that failed gives heights only if accepted."""
    work = level_work(job)
    line, work.line = work.line, None
    if not line or not (line.sights or line.rows or line.pages):
        return
    conclude(job.settings, line, accepted)
    if line.used and line.datum:
        _hang(job, line)
    if line.used and _is_copy(job, line):
        advice = "The job has this line from %s already. The copy is left out." % line.start
        outcome.warn("Line sent twice", advice)
        return
    work.count += 1
    keep(job, "\x04%d" % work.count, line)
    if line.used:
        met: dict[int, int] = {}
        _store_all(job, outcome, line, met)
        for number in range(1, work.count if met else 0):
            earlier = ended(job, number)
            if earlier.used and earlier.datum in met:
                _lift(job, earlier, met[earlier.datum], line.datum)
                keep(job, "\x04%d" % number, earlier)
                _is_copy(job, earlier)  # notes it with its new heights
                _store_all(job, outcome, earlier, {})
    else:
        cause = "is broken" if line.broken else "did not close"
        outcome.fail("No heights stored", "The line from %s %s." % (line.start, cause))
