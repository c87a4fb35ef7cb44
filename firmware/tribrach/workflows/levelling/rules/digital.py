"""A digital level's GSI: a line opens with code ?......n and its start height, then each setup
gives its readings, in any order, and a result with the level's own height.

A DiNi's lines come in the same words. It does not say which of two readings is the second, and
announces each repeat.
"""

from tribrach.core import MM, SurveyError
from tribrach.instruments.reading import NOTE, SET_UP_AGAIN, STRUCK
from tribrach.job.checks import FAIL, Check, Outcome, judge
from tribrach.job.job import Job
from tribrach.job.sightings import less
from tribrach.workflows.levelling.rules import sights
from tribrach.workflows.levelling.rules.ending import end, ended
from tribrach.workflows.levelling.rules.state import (
    BACK,
    BROKEN,
    FAILED,
    FORE,
    SIDE,
    Line,
    Sight,
    begin,
    in_hand,
    known_height,
    level_work,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.job.entries import Entry

_SIGHTS = {330: "", 331: BACK, 332: FORE, 333: SIDE, 334: SIDE, 335: "back2", 336: "fore2"}
_ROUNDING = 2 * MM  # of two readings and two heights, each given to the millimetre
_COLLIMATION_TEST = 10  # methods 1 to 4 are BF, BFFB, and each of them alternating


def _start(job: Job, outcome: Outcome, id: str, own: int | None) -> None:
    """On the job's height if it has one, otherwise on the level's."""
    end(job, outcome, False)
    work, height = level_work(job), known_height(job, id)
    assumed = height is None and not own
    if height is None:
        if own is None:
            raise SurveyError("%s has no height to start from" % id)
        height = own
        if assumed:
            outcome.warn("Start height is 0", "The job does not know it.")
    # A level that only carries on from its line before says nothing new.
    elif own and abs(own - height - (work.count and ended(job, work.count).shift or 0)) > _ROUNDING:
        advice = "The job's own %s is used." % id
        judge(outcome.checks, own - height, job.settings["tol_height"], "Other height", advice)
    line = begin(job, outcome.ref, id, height)
    line.twice, line.shift = work.method in (2, 4), less(own, height)
    if assumed:
        line.datum = outcome.ref


def _is_repeat(line: Line, sight: Sight, alternating: bool) -> bool:
    """Whether a reading after a complete setup is one of that setup again."""
    key, id, reached = sight.key, sight.id, line.reached
    if key != sight.kind or (key == FORE and not alternating and id == reached):
        return True
    return line.at != reached and id == (line.at if key == BACK else reached)


def _reading(job: Job, outcome: Outcome, sight: Sight, own: int | None) -> Line:
    work, key, id = level_work(job), sight.key, sight.id
    if key == BACK and work.mark_id == id:
        work.method = 0
        _start(job, outcome, id, work.mark_height)
    elif key == BACK and not work.line:
        _start(job, outcome, id, own)
    work.announced, work.mark_id = False, None
    line, second = in_hand(job), key != sight.kind
    if key != SIDE and line.complete:
        if not _is_repeat(line, sight, work.method > 2):
            line = sights.move_on(job, outcome, line)
        elif key == BACK:
            line.sights = []  # the whole setup is read again
        line.known = None
    line.twice = line.twice or second
    if key == BACK and id and line.at and id != line.at:
        cause = "The line had reached %s." % line.at
        if line.figures.setups or line.sight(BACK) or line.shift is None:
            sights.break_off(outcome, line, cause)
            return line
        outcome.warn("Other backsight id", cause)
    if second and not line.sight(sight.kind):
        sights.break_off(outcome, line, "A %ssight is missing." % sight.kind)
    else:
        sights.take(job, outcome, line, sight)
    return line


def _compare(job: Job, outcome: Outcome, line: Line, own: int) -> None:
    """The level's own height shows whether every reading has arrived."""
    work = level_work(job)
    off = less(own - work.last_height, line.shift)
    if work.last_kind not in (SIDE, FORE):
        sights.break_off(outcome, line, "A reading is missing.")
    elif abs(off or 0) > _ROUNDING:
        line.broken = True
        advice = "A reading was lost. Undo, or start a new line."
        outcome.checks.append(Check(FAIL, "Level disagrees", advice, off, _ROUNDING))
    elif work.last_kind == FORE:
        line.shift = own - work.last_height


def _height(job: Job, outcome: Outcome, id: str, own: int, result: bool) -> None:
    work = level_work(job)
    line = work.line
    if line and (result or (work.last_kind in (SIDE, FORE) and work.last_id == id)):
        work.step_refs = work.step_refs[:1] + [outcome.ref]
        if not line.broken:
            _compare(job, outcome, line, own)
        if line.verdict(job.settings).name in (FAILED, BROKEN):
            outcome.signal = "fail"
    elif work.announced:
        work.announced = False
        work.note_step("start", outcome.ref)
        _start(job, outcome, id, own)
    elif not result:
        work.mark_id, work.mark_height = id, own


def _take_back(job: Job, note: str) -> None:
    """Live, what is repeated has been taken. In a dump it comes struck out, and has not."""
    work = level_work(job)
    line, struck = work.line, work.struck
    work.struck = note == STRUCK
    if not line or struck or work.struck:
        return
    if note != SET_UP_AGAIN and work.last_kind == SIDE:
        del line.rows[-1:]
    else:
        del line.sights[0 if note == SET_UP_AGAIN else -1 :]
        line.known = None


def take(job: Job, outcome: Outcome, entry: "Entry") -> None:
    work, reading = level_work(job), outcome.reading
    words: "dict[int, Any]" = reading.words or {}
    id, code = reading.id or "", words.get(41) or ""
    found = [index for index in _SIGHTS if index in words]
    dini = NOTE in words
    if words.get(NOTE):
        work.note_step("repeat", outcome.ref)
        _take_back(job, words[NOTE])
        return
    work.struck = False
    if code[:1] == "?":
        method = code.strip("?.")
        end(job, outcome, False)
        work.method = int(method) if method.isdigit() else 0
        work.announced, work.mark_id = True, None
        work.note_step("start", outcome.ref)
        return
    _, _, chosen = entry.get("role", "").partition(" ")  # the kind of sight, on the keypad
    if found == [330] and chosen:
        id = entry.get("id", "")
    elif found and work.method == _COLLIMATION_TEST and not work.line:
        return
    outcome.id = id
    if not found:
        if reading.h is not None:
            result = 573 in words or 574 in words or (dini and not work.announced)
            _height(job, outcome, id, reading.h, result)
        return
    key = _SIGHTS[found[0]]
    if not (key or chosen):
        outcome.warn("Not in a line", "The lone reading is only logged.")
        return
    line = work.line
    if dini and line and line.twice and not line.complete and line.sight(key):
        key += "2"
    sight = Sight(key or chosen, id, words[found[0]], reading.distance, outcome.ref)
    work.note_step(sight.kind, outcome.ref)
    if len(found) > 1 or words[found[0]] is None:
        raise SurveyError("a record needs exactly one staff reading")
    if not key:
        sights.in_turn(job, outcome, sight)
        return
    line = _reading(job, outcome, sight, reading.h)
    if reading.h is not None and not line.broken and work.last_kind == key != BACK:
        _compare(job, outcome, line, reading.h)
