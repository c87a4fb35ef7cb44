"""Ending a level line: its adjustment, and its heights as points."""

import json
from binascii import crc32

from tribrach.job.checks import CHECKED, DOUBT, OVERRIDDEN, UNCHECKED, Outcome, judge
from tribrach.job.job import Job
from tribrach.job.point import COMPUTED, DESIGN, Point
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


def rows(job: Job, line: Line) -> "Iterator[tuple[Row, int | None]]":
    """Each row of a concluded line with its correction, None if the line is not adjusted."""
    known = line.known if line.used and line.concluded.misclosure is not None else None
    for page in range(line.pages + 1):
        some = line.rows
        if page < line.pages:
            some = unpack([Row], json.loads(job.index.get(line.key(page))))
        for row in some:
            job.progress(page * 100 // (line.pages + 1))
            place = row.length, row.setups
            yield row, None if known is None else line.figures.correction(known, place)


def _store(job: Job, id: str, height: int, ref: int, standing: int) -> Point | None:
    """Give the height to a new point, or to a given one that has none; or return the obstacle."""
    point = job.points.get(id) or Point(id, COMPUTED, ref)
    if point.h is not None or point.sightings or point.kind == DESIGN:
        return point
    point.h = height
    if point.kind == COMPUTED:
        point.own = max(point.own, standing)
    job.points.put(point)
    job.spill()
    return None


def _store_all(job: Job, outcome: Outcome, line: Line) -> None:
    start = _store(job, line.start, line.height, line.ref, CHECKED)
    standing = outcome.standing = max(line.standing, start.standing if start else CHECKED)
    kept, named, worst = 0, "", 0
    for row, correction in rows(job, line):
        sight, id = row.sight, row.sight.id
        # A level numbers its turning points itself, from 1 again in each line.
        turning = sight.key == FORE and row.setups < line.figures.setups
        numbered = turning and len(id) < 4 and id.isdigit() and line.shift is not None
        if sight.key == BACK or not id or numbered or id == line.lost:
            continue
        height = row.height + (correction or 0)
        point = _store(job, id, height, sight.ref, standing)
        if not point and sight.key == FORE:
            job.index.put(sight_key(sight, row.height), b"1")
        if point and id != line.start:
            offer(job, point, height, standing)
        if point and point.h != height:
            off = 0 if point.h is None else height - point.h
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
    if line.used and _is_copy(job, line):
        advice = "The job has this line from %s already. The copy is left out." % line.start
        outcome.warn("Line sent twice", advice)
        return
    work.count += 1
    job.index.put("\x04%d" % work.count, json.dumps(pack(line), separators=(",", ":")).encode())
    if line.used:
        _store_all(job, outcome, line)
    else:
        cause = "is broken" if line.broken else "did not close"
        outcome.fail("No heights stored", "The line from %s %s." % (line.start, cause))
