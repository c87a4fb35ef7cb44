"""Moves a traverse's stations, and with them their side shots."""

from tribrach.core import SurveyError
from tribrach.core.geometry import signed
from tribrach.job.checks import CHECKED, DOUBT, FAIL, OVERRIDDEN, UNCHECKED, WARN, Check, Outcome
from tribrach.job.point import ADJUSTED
from tribrach.job.sightings import less, mean, plus
from tribrach.workflows.traverse.rules.closure import Closure
from tribrach.workflows.traverse.rules.placing import observe, orient, place, store
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import BACK, FORE


def _differ(a: int | None, b: int | None, limit: int) -> bool:
    return abs(less(a, b) or 0) > limit


def _overrule(rows: Rows, i: int) -> None:
    """What the other end of a leg measured is older: where it disagrees, it no longer counts."""
    row, settings = rows[i], rows.job.settings
    if i:
        last = rows[i - 1]
        if _differ(row.back, last.fore, settings["tol_distance"]):
            last.fore = None
        if abs(plus(row.back_rise, last.fore_rise) or 0) > settings["tol_height"]:
            last.fore_rise = None
    if i + 1 < len(rows):
        ahead = rows[i + 1]
        if _differ(row.fore, ahead.back, settings["tol_distance"]):
            ahead.back = None
        if abs(plus(row.fore_rise, ahead.back_rise) or 0) > settings["tol_height"]:
            ahead.back_rise = None


def replace(rows: Rows, outcome: Outcome) -> None:
    """Put a station's new observations in the place of its old ones."""
    traverse, settings = rows.traverse, rows.job.settings
    i, back, fore = traverse.at, traverse.back_shots, traverse.fore_shots
    if not (traverse.again and fore and (back or not traverse.has_backsight)):
        raise SurveyError("measure the backsight and the foresight first")
    if not (traverse.is_end(i) or mean(fore).distance):
        raise SurveyError("the foresight has no distance")
    row = rows[i]
    old_angle, old_back, old_fore, old = row.angle, row.back, row.fore, row.occupations[0]
    row.occupations.insert(0, row.occupations.pop())
    traverse.again = False  # its occupation is the station's first now
    observe(traverse, row, row.occupations[0])
    _overrule(rows, i)
    turn, limit = signed(less(row.angle, old_angle) or 0), settings["tol_distance"]
    if abs(turn) > settings["tol_face"] and old.has_side_shots:
        advice, standing = "They keep to the old backsight. Check one.", DOUBT
        if _differ(old_back, row.back, limit) and not _differ(old_fore, row.fore, limit):
            old.back_hz = less(old.fore_hz, row.angle)
            advice, standing = "The old backsight was wrong: turned to fit. Check one.", UNCHECKED
        points = rows.job.points
        spans = points.standings(old.ref) + [0, outcome.ref, standing]
        points.set_place(old.ref, points.place(old.ref), spans)
        outcome.checks.append(
            Check(WARN, "Side shots in doubt", advice, turn, settings["tol_face"], "angle")
        )
    outcome.id = row.id
    last = rows[i - 1] if i else None
    for j, row in enumerate(rows.each(i, True), i):
        if last:
            rows.link(last, row)
        store(rows, j, row, rows.position(j, row))
        for occupation in row.occupations:
            orient(rows, j, row, occupation)
        rows.job.spill()
        last = row
    rows.job.moved = traverse.ref


def passes(rows: Rows) -> bool:
    try:
        return Closure(rows.job, rows.traverse).verdict == "pass"
    except SurveyError:
        return False


def _could_be_turned(rows: Rows, closure: Closure) -> bool:
    """Whether it would close as well with a wrong angle, or with its backsight on a wrong mark."""
    if not closure.figures.is_loop:
        return closure.figures.across is None  # with no bearing, only the chord is compared
    back, tie = rows.traverse.backsight, rows.traverse.reference
    if not (back and back.at) or rows[0].back:
        return False
    return not (tie and tie.at and (tie.at != back.at or rows[len(rows) - 1].fore))


def adjust(rows: Rows, outcome: Outcome, overridden: bool) -> str:
    """Returns the verdict. An open traverse has nothing to adjust, and stays as it is."""
    closure = Closure(rows.job, rows.traverse)
    figures, legs = closure.figures, closure.figures.legs
    if not closure.oriented:
        raise SurveyError("it has no bearing. Sight a known point from its end")
    outcome.id = "Traverse %d" % rows.traverse.number
    for key in closure.exceeded:
        value, unit = getattr(figures, key), "angle" if key == "angular" else "length"
        advice = "The traverse is adjusted all the same."
        check = Check(FAIL, "Misclosure, " + key, advice, value, closure.limits[key], unit)
        outcome.checks.append(check)
    traverse = rows.traverse
    standing = {"pass": CHECKED, "open": UNCHECKED}.get(closure.verdict, DOUBT)
    if standing == CHECKED and _could_be_turned(rows, closure):
        standing = UNCHECKED
    standing = OVERRIDDEN if overridden else DOUBT if traverse.lost else standing
    standing, traverse.settled = max(standing, traverse.inherited), True
    if not figures.end:
        from tribrach.workflows.traverse.rules.standing import mark

        mark(rows.job, traverse, standing)
    else:
        traverse.standing, rows.job.moved = standing, traverse.ref
        for i, (row, (at, back, fore)) in enumerate(zip(rows.each(), closure.stations())):
            store(rows, i, row, at, ADJUSTED)
            # The longer sight orients, or the reference. A replaced setup keeps to its backsight.
            ahead = i == len(legs) or (i > 0 and legs[i] > legs[i - 1])
            for occupation in row.occupations:
                if occupation.back_hz is None or (ahead and None not in (occupation.fore_hz, fore)):
                    place(rows, occupation, at, fore, FORE)
                else:
                    place(rows, occupation, at, back, BACK)
                ahead = False
            rows.job.spill()
    return closure.verdict
