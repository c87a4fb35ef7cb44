"""What a foresight's id means: a new station, the known end, or the reference there."""

from tribrach.core import MM, SurveyError
from tribrach.core.geometry import length
from tribrach.job.checks import Outcome
from tribrach.job.point import CONTROL, STATION, Point
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import Tie

MAX_LEGS = 200

_NEAR = 200 * MM  # more than a sound traverse drifts, less than two marks lie apart


def target(rows: Rows, id: str) -> Point | None:
    """The known point that the foresight may go to; None for a new station."""
    traverse, point = rows.traverse, rows.job.points.get(id)
    i, start = traverse.at, traverse.start
    end = traverse.end if traverse.is_end(i) else None
    if not point:
        if end:
            raise SurveyError("No point %s." % id)
        if i + 1 >= MAX_LEGS:
            raise SurveyError("Leg %d must end on a known point." % MAX_LEGS)
        return None
    if end and end[:2] == start[:2] and point.ref == rows[1].ref:
        point.e = None  # a loop's closing angle needs no coordinates
        return point
    if not traverse.is_known(point):
        raise SurveyError("%s is taken, and is no known point." % id)
    here = end or (None if i else start)
    if here and here[:2] == (point.e, point.n):
        raise SurveyError("%s is at the station itself." % id)
    return point


def foresight(rows: Rows, outcome: Outcome) -> None:
    """Take the first shot to a station's foresight."""
    job, traverse, id = rows.job, rows.traverse, outcome.id or ""
    at_end = traverse.is_end(traverse.at)
    if job.buried and not job.points.get(id):
        from tribrach.job.withdrawn import buried

        gone = buried(job, id, outcome.ref)
        if gone and gone.e is not None:
            traverse.lost = id
            outcome.fail("Closing point is gone", "%s is withdrawn. Restore or enter it." % id)
            if not at_end:
                rows.add(id, outcome.ref)
                return
    try:
        point = target(rows, id)
    except SurveyError:
        if at_end or not job.points.get(id) or len(rows) >= MAX_LEGS:
            raise
        # A correction has given its id to another point. That must not break the traverse.
        outcome.warn("Id is taken", "The station is used, but not stored.")
        rows.add(id, outcome.ref)
        return
    if not point:
        rows.add(id, outcome.ref)
        job.points.put(Point(id, STATION, outcome.ref, job.code))
        return
    traverse.lost = ""
    if point.e is not None:
        traverse.inherited = max(traverse.inherited, point.standing)
    if at_end:
        traverse.reference = Tie(id, point.ref, None if point.e is None else point.at)
    else:
        rows.add(id, point.ref)
        traverse.end = point.at


def control_at(rows: Rows) -> tuple[str, int] | None:
    """(id, distance) of a control point at the newest station. It searches the whole job."""
    from tribrach.job.browse import by_distance, least

    last = len(rows) - 1
    at = rows.position(last, rows[last])
    point = least(rows.job, CONTROL, by_distance(at[0], at[1])) if at else None
    off = length(point.e - at[0], point.n - at[1]) if at and point else _NEAR
    return (point.id, off) if point and off < _NEAR else None
