"""The shots of a traverse station. Their roles are "traverse back" and "traverse fore"."""

from tribrach.core import FULL, HALF, SurveyError
from tribrach.core.geometry import length, signed
from tribrach.core.reduction import to_grid
from tribrach.survey.checks import WARN, judge, notice
from tribrach.survey.points import STATION, excess, mean
from tribrach.survey.renamed import trace
from tribrach.survey.repeats import MAX_ROUNDS, agrees
from tribrach.survey.shots import GROSS_ANGLE
from tribrach.survey.traverse_rows import (
    ANGLE,
    BACK,
    BEARING,
    FORE,
    ID,
    REF,
    SETUPS,
    Rows,
    standing,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.job import Entry, Job
    from tribrach.survey.traverse_rows import Row, State


def apply(job: "Job", outcome: "Outcome", entry: "Entry") -> None:
    from tribrach.survey import traverse_actions

    traverse_actions.apply(job, outcome, entry)


def observe(state: "State", row: "Row", standing: "list[Any]") -> None:
    """Make this standing's shots the station's observations."""
    for side, column in enumerate((BACK, FORE)):
        _, distance, dh = mean(state["shots"][side])
        row[column] = distance
        row[column + 1] = None if dh is None or standing[1] is None else dh + standing[1]
    if state["at"] or state["ties"][0]:
        row[ANGLE] = None if None in standing[2:4] else (standing[3] - standing[2]) % FULL


def place(job: "Job", standing: "list[Any]", at: "Any", bearing: int | None, side: int) -> None:
    """Put a setup at a position, turned so that its backsight or foresight has the bearing."""
    ref, hi, hz = standing[0], standing[1], standing[2 + side]
    turn = None if bearing is None or hz is None else (bearing - hz) % FULL
    found = None
    if at and turn is not None:
        found = [at[0], at[1], None if at[2] is None or hi is None else at[2] + hi, turn, 1, hi]
    setup = job.setup
    if setup and setup.ref == ref:
        setup.given, setup.preset = at and list(at), turn
        setup.solved, setup.checks = None if setup.sights else [found], None
    else:
        job.points.set_place(ref, found)


def orient(rows: Rows, i: int, row: "Row", standing: "list[Any]") -> None:
    """Place a setup before adjustment: by its backsight, or by the first leg's typed bearing."""
    back = None if row[BEARING] is None else row[BEARING] + HALF
    place(rows.job, standing, rows.position(i, row), back, int(not (i or rows.state["ties"][0])))


def store(rows: Rows, i: int, row: "Row", at: "Any", kind: str = STATION) -> None:
    """Move a new station's point. The known ends stay, and so does a stranger with its id."""
    if i and not rows.is_end(i):
        point = trace(rows.job, row[ID], row[REF])
        if point and point.ref == row[REF]:
            point.kind = kind
            point.e, point.n, point.h = at or (None, None, None)
            rows.job.points.put(point)


def _side(shots: "list[Any]", side: int, new: "list[Any]") -> int:
    """A shot that plainly repeats the other target counts for that: any order will do."""
    fits = [
        bool(some)
        and abs(signed(new[2] - some[0][2])) < GROSS_ANGLE
        and not (new[4] and some[0][4] and abs(new[4] - some[0][4]) > 50_000)
        for some in shots
    ]
    return 1 - side if fits[1 - side] and not fits[side] else side


def _compare(rows: Rows, outcome: "Outcome", side: int, new: "list[Any]", hi: int | None) -> None:
    """Against the same leg from its other end, or a reference's coordinates."""
    state, settings = rows.state, rows.job.settings
    i, title = state["at"], "Fore/back "
    distance, rise = new[4], None if new[5] is None or hi is None else new[5] + hi
    if rows.is_end(i) if side else not i:
        title, tie, at = "Reference ", state["ties"][side], state["end" if side else "start"]
        if tie[2] is None:
            return
        should = length(tie[2] - at[0], tie[3] - at[1])
        fall = None if tie[4] is None or at[2] is None else at[2] - tie[4]
        distance = distance and to_grid(distance, excess(settings, (tie[2] + at[0]) // 2, at[2]))
    else:
        should, fall = rows[i + 1][BACK : BACK + 2] if side else rows[i - 1][FORE : FORE + 2]
    advice = "If right, it replaces the old value." if state["again"] else ""
    if distance and should:
        why = advice or "Check the mark, prism and centring."
        judge(outcome.checks, distance - should, settings["tol_distance"], title + "distance", why)
    if rise is not None and fall is not None:
        why = advice or "Check instrument and target heights."
        judge(outcome.checks, rise + fall, settings["tol_height"], title + "height", why)


def shot(job: "Job", outcome: "Outcome", entry: "Entry", sighting: "list[Any] | None") -> None:
    state: "Any" = job.work.get("traverse")
    if not (sighting and job.setup and standing(job, state)):
        raise SurveyError("no traverse station is set up")
    outcome.kind = "traverse"
    state["count"] += 1
    if sighting[2] is None:
        raise SurveyError("the shot has no Hz. Measure again")
    rows, i = Rows(job, state), state["at"]
    asked = int(entry["role"] != "traverse back")
    side = _side(state["shots"], asked, sighting)
    shots = state["shots"][side]
    if not (side or i or state["ties"][0]):
        raise SurveyError("this traverse has no backsight")
    if side and not shots and not state["again"]:
        from tribrach.survey.traverse_targets import foresight

        foresight(rows, outcome)
    if side != asked:
        j = i + 2 * side - 1
        outcome.id = (rows[j] if 0 <= j < len(rows) else state["ties"][side])[ID]
    outcome.moved = not agrees(outcome.checks, job.settings, shots, sighting)
    if outcome.moved:
        return
    if len(shots) >= MAX_ROUNDS:
        outcome.checks.append(notice(WARN, "Enough shots", "This one is not used."))
        return
    shots.append(sighting)
    _compare(rows, outcome, side, sighting, job.setup.hi)
    row = rows[i]
    here = row[SETUPS][-1 if state["again"] else 0]
    here[1], here[2 + side] = job.setup.hi, mean(shots)[0]
    if not state["again"]:
        observe(state, row, here)
        for j in range(i or 1, len(rows)):
            rows.link(rows[j - 1], rows[j])
            store(rows, j, rows[j], rows.position(j, rows[j]))
    orient(rows, i, row, here)
    rows.save()
