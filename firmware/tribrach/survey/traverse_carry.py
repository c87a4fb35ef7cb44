"""Moves a traverse's stations, and with them their side shots."""

from tribrach.core import SurveyError
from tribrach.core.geometry import signed
from tribrach.survey.checks import FAIL, WARN
from tribrach.survey.points import ADJUSTED, mean
from tribrach.survey.traverse import observe, orient, place, store
from tribrach.survey.traverse_rows import ANGLE, BACK, FORE, ID, SETUPS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.survey.checks import Outcome
    from tribrach.survey.traverse_rows import Rows

_PENDING = 48


def _spill(rows: "Rows") -> None:
    """The records of 200 stations cannot wait in RAM for the next mark."""
    index = rows.job.index
    if index.folder and len(index.pending) > _PENDING:
        index.flush()


def replace(rows: "Rows", outcome: "Outcome") -> None:
    """Put a station's new observations in the place of its old ones."""
    state, settings = rows.state, rows.job.settings
    i, (back, fore) = state["at"], state["shots"]
    if not (state["again"] and fore and (back or not (i or state["ties"][0]))):
        raise SurveyError("measure the backsight and the foresight first")
    if not (rows.is_end(i) or mean(fore)[1]):
        raise SurveyError("the foresight has no distance")
    row = rows[i]
    old, standings = row[:], row[SETUPS]
    standings.insert(0, standings.pop())
    observe(state, row, standings[0])
    # What the other end of a leg measured is older: where it disagrees, it no longer counts.
    for j, ours, theirs in ((i - 1, BACK, FORE), (i + 1, FORE, BACK)):
        for k, key in enumerate(("tol_distance", "tol_height") if 0 <= j < len(rows) else ()):
            new, other = row[ours + k], rows[j][theirs + k]
            if None not in (new, other) and abs(new + other if k else new - other) > settings[key]:
                rows[j][theirs + k] = None
    turn = 0 if old[ANGLE] is None else signed(row[ANGLE] - old[ANGLE])
    if abs(turn) > settings["tol_face"] and standings[1][4]:
        advice = "They keep to the old backsight. Check one."
        moved = [
            old[k] and row[k] and abs(old[k] - row[k]) > settings["tol_distance"]
            for k in (BACK, FORE)
        ]
        if moved == [True, False]:
            standings[1][2] = standings[1][3] - row[ANGLE]
            advice = "The old backsight was wrong: turned to fit. Check one."
        outcome.checks.append(
            (WARN, "Side shots in doubt", advice, turn, settings["tol_face"], "angle")
        )
    outcome.id = row[ID]
    last = rows[i - 1] if i else None
    for j, row in enumerate(rows.each(i, True), i):
        if last:
            rows.link(last, row)
        store(rows, j, row, rows.position(j, row))
        for standing in row[SETUPS]:
            orient(rows, j, row, standing)
        _spill(rows)
        last = row


def adjust(rows: "Rows", outcome: "Outcome") -> str:
    """Returns the verdict. An open traverse has nothing to adjust, and stays as it is."""
    from tribrach.survey.traverse_closure import Closure

    closure = Closure(rows.job, rows.state)
    traverse, legs = closure.traverse, closure.traverse.legs
    if not closure.oriented:
        raise SurveyError("it has no bearing. Sight a known point from its end")
    outcome.id = "Traverse %d" % rows.state["number"]
    for key in closure.exceeded:
        outcome.checks.append(
            (FAIL, "Misclosure, " + key, "The traverse is adjusted all the same.",
             getattr(traverse, key), closure.limits[key], "angle" if key == "angular" else "length")
        )  # fmt: skip
    if traverse.end:
        for i, (row, (at, back, fore)) in enumerate(zip(rows.each(), closure.stations())):
            store(rows, i, row, at, ADJUSTED)
            # The longer sight orients, or the reference. A replaced setup keeps to its backsight.
            ahead = i == len(legs) or (i > 0 and legs[i] > legs[i - 1])
            for standing in row[SETUPS]:
                side = standing[2] is None or (ahead and None not in (standing[3], fore))
                place(rows.job, standing, at, fore if side else back, int(side))
                ahead = False
            _spill(rows)
    return closure.verdict
