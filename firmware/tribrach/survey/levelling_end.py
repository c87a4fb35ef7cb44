"""Ending a level line: its adjustment, and its heights as points."""

import json
from binascii import crc32

from tribrach.survey import levelling
from tribrach.survey.checks import FAIL, WARN, judge, notice
from tribrach.survey.levelling import BACK, BROKEN, FORE, OPEN, PASSED
from tribrach.survey.points import COMPUTED, DESIGN, Point

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tribrach.survey.checks import Outcome, Settings
    from tribrach.survey.job import Job
    from tribrach.survey.levelling import State

_PENDING = 24  # points that may wait in RAM


def conclude(settings: "Settings", line: "State", accepted: bool) -> None:
    """Add "verdict", "misclosure", "limit", and whether the heights are "used"."""
    levelling.fold(line)
    name, line["misclosure"], line["limit"] = levelling.verdict(settings, line)
    sound = name == PASSED or (name == OPEN and line["missed"] is None)
    line["verdict"], line["used"] = name, sound or (accepted and name != BROKEN)


def ended(job: "Job", number: int) -> "State":
    """A concluded line; the first is number 1."""
    return json.loads(job.index.get("\x04%d" % number).decode())


def rows(job: "Job", line: "State") -> "Iterator[tuple[list[Any], int | None]]":
    """Each row of a concluded line with its correction, None if the line is not adjusted."""
    whole = levelling.figures(line)
    adjusted = line["used"] and line["misclosure"] is not None
    for page in range(line["pages"] + 1):
        some = line["rows"]
        if page < line["pages"]:
            some = json.loads(job.index.get("\x04%x.%d" % (line["ref"], page)).decode())
        for row in some:
            yield row, whole.correction(line["known"], (row[5], row[6])) if adjusted else None


def _store(job: "Job", id: str, height: int, ref: int) -> "Point | None":
    """Give the height to a new point, or to a given one that has none; or return the obstacle."""
    point = job.points.get(id) or Point(id, COMPUTED, ref)
    if point.h is not None or point.sightings or point.kind == DESIGN:
        return point
    point.h = height
    job.points.put(point)
    if job.index.folder and len(job.index.pending) > _PENDING:
        job.index.flush()
    return None


def _store_all(job: "Job", outcome: "Outcome", line: "State") -> None:
    last = line["figures"]["setups"]
    _store(job, line["start"], line["height"], line["ref"])
    kept, named, worst = 0, "", 0
    for row, correction in rows(job, line):
        kind, id, _, _, height, _, setups, ref = row
        # A level numbers its turning points itself, from 1 again in each line.
        running = kind == FORE and setups < last and len(id) < 4 and id.isdigit()
        if kind == BACK or not id or (running and line["shift"] is not None):
            continue
        height += correction or 0
        point = _store(job, id, height, ref)
        if not point and kind == FORE:
            job.index.put(levelling.sight_key(row[1:5]), b"1")
        if point and point.h != height:
            off = 0 if point.h is None else height - point.h
            if not kept or abs(off) > abs(worst):
                named, worst = id, off
            kept += 1
    if kept:
        more = " and %d more stay as they were" % (kept - 1) if kept > 1 else " stays as it was"
        advice = named + more + ". See the level book."
        if judge(outcome.checks, worst, job.settings["tol_height"], "Other height", advice):
            outcome.checks.append(notice(WARN, "Id in use", advice))


def _is_copy(job: "Job", line: "State") -> bool:
    """Whether a line with the same sights and heights was stored. If not, this one is noted."""
    total = 0
    for row, correction in rows(job, line):
        total = crc32(json.dumps(row[:1] + row[2:5] + [correction]).encode(), total)
        total = crc32(row[1].encode(), total)
    key = "\x04#%x" % total
    if job.index.get(key):
        return True
    job.index.put(key, b"1")
    return False


def end(job: "Job", outcome: "Outcome", accepted: bool) -> None:
    """End the line in hand, if there is one. One that failed gives heights only if accepted."""
    work = levelling.state(job)
    line, work["line"] = work["line"], None
    if not line or not (line["sights"] or line["rows"] or line["pages"]):
        return
    conclude(job.settings, line, accepted)
    if line["used"] and _is_copy(job, line):
        advice = "The job has this line from %s already. The copy is left out." % line["start"]
        outcome.checks.append(notice(WARN, "Line sent twice", advice))
        return
    work["count"] += 1
    job.index.put("\x04%d" % work["count"], json.dumps(line).encode())
    if line["used"]:
        _store_all(job, outcome, line)
    else:
        cause = "is broken" if line["broken"] else "did not close"
        advice = "The line from %s %s." % (line["start"], cause)
        outcome.checks.append(notice(FAIL, "No heights stored", advice))
