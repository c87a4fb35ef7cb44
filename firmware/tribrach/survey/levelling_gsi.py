"""A digital level's GSI: a line opens with code ?......n and its start height, then each setup
gives its readings, in any order, and a result with the level's own height."""

from tribrach.core import MM, SurveyError
from tribrach.survey import levelling
from tribrach.survey.checks import FAIL, WARN, judge, notice
from tribrach.survey.levelling import BACK, FORE, SIDE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.job import Entry, Job
    from tribrach.survey.levelling import State

_SIGHTS = {330: "", 331: BACK, 332: FORE, 333: SIDE, 334: SIDE, 335: "back2", 336: "fore2"}
_ROUNDING = 2 * MM  # of two readings and two heights, each given to the millimetre
_COLLIMATION_TEST = 10  # methods 1 to 4 are BF, BFFB, and each of them alternating


def _end(job: "Job", outcome: "Outcome") -> None:
    from tribrach.survey.levelling_end import end

    end(job, outcome, False)


def _start(job: "Job", outcome: "Outcome", id: str, own: int | None) -> "State":
    """On the job's height if it has one, otherwise on the level's."""
    _end(job, outcome)
    height = levelling.known_height(job, id)
    if height is None:
        if own is None:
            raise SurveyError("%s has no height to start from" % id)
        height = own
        if not own:
            outcome.checks.append(notice(WARN, "Start height is 0", "The job does not know it."))
    elif own:
        advice = "The job's own %s is used." % id
        judge(outcome.checks, own - height, job.settings["tol_height"], "Other height", advice)
    line = levelling.begin(job, outcome.ref, id, height)
    line["twice"] = levelling.state(job)["method"] in (2, 4)
    line["shift"] = None if own is None else own - height
    return line


def _is_repeat(line: "State", key: str, id: str, alternating: bool) -> bool:
    """Whether a reading after a complete setup is one of that setup again."""
    reached = line["sights"][FORE][2]
    if key[4:] or (key == FORE and not alternating and id == reached):
        return True
    return line["at"] != reached and id == (line["at"] if key == BACK else reached)


def _reading(job: "Job", outcome: "Outcome", key: str, seen: "list[Any]", own: int | None) -> None:
    work, id = levelling.state(job), seen[2]
    line, mark = work["line"], work["mark"]
    if key == BACK and mark and mark[0] == id:
        work["method"] = 0
        _start(job, outcome, id, mark[1])
    elif key == BACK and not line:
        _start(job, outcome, id, own)
    work["mark"] = 0
    line = levelling.in_hand(job)
    if key != SIDE and levelling.complete(line):
        if not _is_repeat(line, key, id, work["method"] > 2):
            line = levelling.move_on(job, outcome, line)
        elif key == BACK:
            line["sights"] = {}  # the whole setup is read again
        line["known"] = None
    line["twice"] = line["twice"] or bool(key[4:])
    if key == BACK and id and line["at"] and id != line["at"]:
        cause = "The line had reached %s." % line["at"]
        if line["figures"]["setups"] or BACK in line["sights"] or line["shift"] is None:
            levelling.break_off(outcome, line, cause)
            return
        outcome.checks.append(notice(WARN, "Other backsight id", cause))
    if key[4:] and key[:4] not in line["sights"]:
        levelling.break_off(outcome, line, "A %ssight is missing." % key[:4])
        return
    levelling.sight(job, outcome, line, key, seen)


def _compare(job: "Job", outcome: "Outcome", line: "State", own: int) -> None:
    """The level's own height shows whether every reading has arrived."""
    kind, _, height = levelling.state(job)["last"]
    if kind not in (SIDE, FORE):
        levelling.break_off(outcome, line, "A reading is missing.")
    elif line["shift"] is not None and abs(own - height - line["shift"]) > _ROUNDING:
        line["broken"] = True
        advice = "A reading was lost. Undo, or start a new line."
        off = own - height - line["shift"]
        outcome.checks.append((FAIL, "Level disagrees", advice, off, _ROUNDING, "length"))
    elif kind == FORE:
        line["shift"] = own - height


def _height(job: "Job", outcome: "Outcome", id: str, own: int, result: bool) -> None:
    work = levelling.state(job)
    line = work["line"]
    if line and (result or (work["last"][0] in (SIDE, FORE) and work["last"][1] == id)):
        work["undo"][1][1:] = [outcome.ref]
        if not line["broken"]:
            _compare(job, outcome, line, own)
        if levelling.verdict(job.settings, line)[0] in (levelling.FAILED, levelling.BROKEN):
            outcome.signal = "fail"
    elif work["mark"] is None:
        work["mark"], work["undo"] = 0, ["start", [outcome.ref]]
        _start(job, outcome, id, own)
    elif not result:
        work["mark"] = [id, own]  # a line starts here if a backsight on it follows


def take(job: "Job", outcome: "Outcome", entry: "Entry") -> None:
    reading: "Any" = outcome.reading
    work, words, id = levelling.state(job), reading.words, reading.id or ""
    code = words.get(41) or ""
    found = [index for index in _SIGHTS if index in words]
    if code[:1] == "?":
        method = code.strip("?.")
        _end(job, outcome)
        work["method"] = int(method) if method.isdigit() else 0
        work["mark"], work["undo"] = None, ["start", [outcome.ref]]
        return
    kind = entry.get("role", "")[10:]
    if found == [330] and kind:
        id = entry.get("id", "")
    elif found and work["method"] == _COLLIMATION_TEST and not work["line"]:
        return
    outcome.id = id
    if not found:
        if reading.h is not None:
            _height(job, outcome, id, reading.h, 573 in words or 574 in words)
        return
    key = _SIGHTS[found[0]]
    if not (key or kind):
        outcome.checks.append(notice(WARN, "Not in a line", "The lone reading is only logged."))
        return
    work["undo"] = [key[:4] or kind, [outcome.ref]]
    seen = [words[found[0]], reading.distance, id, outcome.ref]
    if len(found) > 1 or seen[0] is None:
        raise SurveyError("a record needs exactly one staff reading")
    if not key:
        levelling.in_turn(job, outcome, kind, seen)
        return
    _reading(job, outcome, key, seen, reading.h)
    line = work["line"]
    if reading.h is not None and not line["broken"] and work["last"][0] == key != BACK:
        _compare(job, outcome, line, reading.h)
