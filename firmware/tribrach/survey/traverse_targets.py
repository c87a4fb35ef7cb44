"""What a foresight's id means: a new station, the known end, or the reference there."""

from tribrach.core import SurveyError
from tribrach.survey.checks import WARN, notice
from tribrach.survey.points import ADJUSTED, CONTROL, DESIGN, STATION, Point
from tribrach.survey.traverse_rows import REF

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.traverse_rows import Rows

MAX_LEGS = 200


def target(rows: "Rows", id: str) -> "Point | None":
    """The known point that the foresight may go to; None for a new station.

    Nothing that was measured since the traverse began can check it.
    """
    state, point = rows.state, rows.job.points.get(id)
    i, start = state["at"], state["start"]
    at_end = rows.is_end(i)
    if not point:
        if at_end:
            raise SurveyError("No point %s." % id)
        if i + 1 >= MAX_LEGS:
            raise SurveyError("Leg %d must end on a known point." % MAX_LEGS)
        return None
    if at_end and state["end"][:2] == start[:2] and point.ref == rows[1][REF]:
        point.e = None  # a loop's closing angle needs no coordinates
        return point
    older = point.ref < state["ref"] and point.kind != DESIGN
    if point.e is None or not (older or point.kind in (CONTROL, ADJUSTED)):
        raise SurveyError("%s is taken, and is no known point." % id)
    here = state["end"] if at_end else None if i else start
    if here and here[:2] == [point.e, point.n]:
        raise SurveyError("%s is at the station itself." % id)
    return point


def foresight(rows: "Rows", outcome: "Outcome") -> None:
    """Take the first shot to a station's foresight."""
    job, state, id = rows.job, rows.state, outcome.id or ""
    at_end = rows.is_end(state["at"])
    point: "Any" = None
    try:
        point = target(rows, id)
    except SurveyError:
        if at_end or not job.points.get(id) or len(rows) >= MAX_LEGS:
            raise
        # A correction has given its id to another point. That must not break the traverse.
        outcome.checks.append(notice(WARN, "Id is taken", "The station is used, but not stored."))
        rows.add(id, outcome.ref)
        return
    if at_end:
        state["ties"][1] = [id, point.ref, point.e, point.n, point.h]
    elif point:
        rows.add(id, point.ref)
        state["end"] = [point.e, point.n, point.h]
    else:
        rows.add(id, outcome.ref)
        job.points.put(Point(id, STATION, outcome.ref, job.code))
