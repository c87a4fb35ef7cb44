"""The shots of a traverse station. Their roles are "traverse back" and "traverse fore"."""

from tribrach.core import SurveyError
from tribrach.core.geometry import length, signed
from tribrach.core.reduction import to_grid
from tribrach.job.checks import Outcome, judge
from tribrach.job.job import Job
from tribrach.job.repeats import MAX_ROUNDS, agrees
from tribrach.job.sightings import GROSS_ANGLE, Sighting, excess, less, mean, plus
from tribrach.job.trust import FAILED, MISSED, Seen, Trust
from tribrach.workflows.traverse.rules import targets
from tribrach.workflows.traverse.rules.placing import observe, orient, store
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import BACK, FORE, ROLES, Traverse, in_hand, is_set_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def _same_way(a: Sighting, b: Sighting) -> bool:
    return abs(signed(less(a.hz, b.hz) or 0)) <= GROSS_ANGLE


def _side(traverse: Traverse, asked: int, new: Sighting) -> int:
    """A shot that plainly repeats the other target counts for that: any order will do."""

    def repeats(side: int) -> bool:
        for old in traverse.shots(side)[:1]:
            apart = new.distance and old.distance and abs(new.distance - old.distance) > 50_000
            return _same_way(new, old) and not apart
        return False

    return 1 - asked if repeats(1 - asked) and not repeats(asked) else asked


def _compare(rows: Rows, outcome: Outcome, side: int, new: Sighting, hi: int | None) -> None:
    """Against the same leg from its other end, or a reference's coordinates."""
    traverse, settings = rows.traverse, rows.job.settings
    i, title, distance = traverse.at, "Fore/back ", new.distance
    should: int | None
    if traverse.is_end(i) if side == FORE else not i:
        tie, at = traverse.tie(side), traverse.end if side == FORE else traverse.start
        if not (tie and tie.at and at):
            return
        title, (e, n, h) = "Reference ", tie.at
        should, fall = length(e - at[0], n - at[1]), less(at[2], h)
        distance = distance and to_grid(distance, excess(settings, (e + at[0]) // 2, n, at[2]))
    elif side == FORE:
        should, fall = rows[i + 1].back, rows[i + 1].back_rise
    else:
        should, fall = rows[i - 1].fore, rows[i - 1].fore_rise
    advice = "If right, it replaces the old value." if traverse.again else ""
    if distance and should:
        why = advice or "Check the mark, prism and centring."
        judge(outcome.checks, distance - should, settings["tol_distance"], title + "distance", why)
    off, why = plus(plus(new.dh, hi), fall), advice or "Check instrument and target heights."
    judge(outcome.checks, off, settings["tol_height"], title + "height", why)


def _weigh(
    trust: Trust, outcome: Outcome, side: int, earlier: list[Sighting], new: Sighting
) -> None:
    """What a target that is sighted again shows of the side shots since."""
    if outcome.moved:
        trust.suspect(FAILED, "The check on %s failed." % outcome.id, trust.good)
    elif not earlier:
        trust.known.append(Seen(outcome.id or "", new))
        trust.known[-1].ahead = side == FORE
        if not (trust.count or trust.known[1:]):
            trust.passed(new.ref, True)  # nothing rests on what went before
    elif side == BACK and not outcome.checks:
        trust.passed(new.ref)


def take(job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting | None) -> None:
    traverse = in_hand(job)
    if not (sighting and job.setup and is_set_up(job, traverse)):
        raise SurveyError("no traverse station is set up")
    outcome.kind = "traverse"
    traverse.count += 1
    traverse.settled = False
    if sighting.hz is None:
        raise SurveyError("the shot has no Hz. Measure again")
    rows, i = Rows(job, traverse), traverse.at
    asked = BACK if entry["role"] == ROLES[BACK] else FORE
    side = _side(traverse, asked, sighting)
    shots = traverse.shots(side)
    if side == BACK and not traverse.has_backsight:
        raise SurveyError("this traverse has no backsight")
    if side == FORE and not shots and not traverse.again:
        targets.foresight(rows, outcome)
    if side != asked:
        j = i + 1 if side == FORE else i - 1
        mark = rows[j] if 0 <= j < len(rows) else traverse.tie(side)
        outcome.id = mark.id if mark else outcome.id
    outcome.moved = not agrees(outcome.checks, job.settings, shots, sighting)
    _weigh(job.setup.trust, outcome, side, shots, sighting)
    if outcome.moved:
        return
    if len(shots) >= MAX_ROUNDS:
        outcome.warn("Enough shots", "This one is not used.")
        return
    shots.append(sighting)
    before = len(outcome.checks)
    _compare(rows, outcome, side, sighting, job.setup.hi)
    if outcome.checks[before:] and not traverse.again:
        job.setup.trust.suspect(MISSED, outcome.checks[-1].title + " failed.", job.setup.ref)
    row, occupation = rows[i], rows.occupation()
    occupation.hi = job.setup.hi
    if side == FORE:
        occupation.fore_hz = mean(shots).hz
    else:
        occupation.back_hz = mean(shots).hz
    if not traverse.again:
        observe(traverse, row, occupation)
        for j in range(i or 1, len(rows)):
            rows.link(rows[j - 1], rows[j])
            store(rows, j, rows[j], rows.position(j, rows[j]))
    orient(rows, i, row, occupation)
    rows.save()
