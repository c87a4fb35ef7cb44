"""Taking a staff reading into the line, and checking what it completes."""

from tribrach.core import MM, M, SurveyError
from tribrach.core.levelling import allowed_misclosure
from tribrach.job.checks import FAIL, WARN, Check, Outcome, judge
from tribrach.job.job import Job
from tribrach.job.sightings import less
from tribrach.workflows.levelling.rules.ending import end, keep, sight_key
from tribrach.workflows.levelling.rules.state import (
    BACK,
    FAILED,
    FORE,
    OPEN,
    PASSED,
    SIDE,
    UNJUDGED,
    Figures,
    Line,
    Row,
    Sight,
    begin,
    in_hand,
    known_height,
    level_work,
)

MAX_READING = 10 * M  # longer than any staff
MAX_SIGHT = 500 * M

_PAGE = 8


def check_misclosure(job: Job, outcome: Outcome, line: Line) -> None:
    verdict = line.verdict(job.settings)
    if verdict.name == FAILED:
        level, advice = FAIL, "Check the known heights, or level again."
    elif verdict.name == UNJUDGED:
        level, advice = WARN, "The limit needs the length of the line."
    else:
        return
    outcome.checks.append(Check(level, "Misclosure", advice, verdict.misclosure, verdict.limit))


def move_on(job: Job, outcome: Outcome, line: Line) -> Line:
    """Begin the next setup. From a known height that was met, that begins a new line."""
    verdict, id = line.verdict(job.settings), line.reached
    height = line.known if verdict.name == PASSED else None
    if line.datum and verdict.name == OPEN and known_height(job, id, line.datum) is None:
        height = known_height(job, id)  # the line hangs on it
    if height is not None:
        shift = less(line.shift, height - line.so_far().height)
        end(job, outcome, False)
        new = begin(job, outcome.ref, id, height)
        new.twice, new.shift = line.twice, shift
        return new
    line.fold()
    if verdict.name != OPEN:
        line.missed, line.known = line.at, None
    line.length = None
    return line


def break_off(outcome: Outcome, line: Line, cause: str) -> None:
    line.broken = True
    outcome.fail("Line broken", cause + " Undo, or start a new line.")


def note_lost(job: Job, line: Line, id: str, misclosure: int) -> None:
    """A closure has been withdrawn. If it had failed, the line is in doubt until it closes."""
    a, b = job.settings["level_a"], job.settings["level_b"]
    if abs(misclosure) > allowed_misclosure(line.length or line.so_far().length, a, b):
        line.lost = id or "its end"


def _check_setup(job: Job, outcome: Outcome, line: Line, now: Figures) -> None:
    settings, id = job.settings, line.reached
    line.known = line.height if id == line.start != line.at else known_height(job, id, line.datum)
    if line.known is not None:
        line.lost = ""
    elif job.buried and id and not job.points.get(id):
        from tribrach.job.withdrawn import buried

        gone = buried(job, id, outcome.ref)
        if gone and gone.h is not None:
            note_lost(job, line, id, gone.h - now.height)
    if line.known is not None and job.index.get(sight_key(line.mean(FORE), now.height)):
        line.known = None
        advice = "This very sight gave it its height, and cannot check it."
        outcome.warn("Same readings again", advice)
    check_misclosure(job, outcome, line)
    if line.twice:
        off = sum([s.reading if s.key in (BACK, "fore2") else -s.reading for s in line.sights])
        limit = max(settings["level_a"], MM)
        judge(outcome.checks, off, limit, "Two readings differ", "Repeat the setup.")
    limit = settings["level_balance"]
    if now.has_distances and abs(now.balance) > max(limit, abs(line.figures.balance)):
        advice = "Make the next %ssight longer." % (FORE if now.balance > 0 else BACK)
        outcome.checks.append(Check(WARN, "Sights unbalanced", advice, now.balance, limit))


def take(job: Job, outcome: Outcome, line: Line, sight: Sight) -> None:
    """Put a reading into the open setup."""
    if abs(sight.reading) > MAX_READING or not 0 <= (sight.distance or 0) <= MAX_SIGHT:
        raise SurveyError("a staff reads up to 10 m, from up to 500 m")
    if sight.key == SIDE:
        now = line.so_far(BACK)
        height = now.intermediate(sight.reading)
        line.rows.append(Row(sight, height, now))
        level_work(job).note_height(SIDE, sight.id, height)
    else:
        line.sights = [other for other in line.sights if other.key != sight.key] + [sight]
        now = line.so_far()
        if line.complete:
            level_work(job).note_height(FORE, line.reached, now.height)
            _check_setup(job, outcome, line, now)
        else:
            level_work(job).note_height(BACK, line.at, now.height)
    if len(line.rows) >= _PAGE:
        keep(job, line.key(line.pages), line.rows)
        line.rows, line.pages = [], line.pages + 1


def in_turn(job: Job, outcome: Outcome, sight: Sight) -> None:
    """A sight whose kind the surveyor chose. One out of turn means that another is missing."""
    line = in_hand(job)
    if (sight.key == BACK) != (line.due == BACK):
        if sight.key == SIDE:
            raise SurveyError("this setup needs its backsight first")
        break_off(outcome, line, "A %ssight is missing." % line.due)
        return
    if line.complete:
        line = move_on(job, outcome, line)
    line.twice = False
    take(job, outcome, line, sight)
