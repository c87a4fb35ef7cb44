"""From a station's shots to its observations, its point, and the places of its setups."""

from tribrach.core import FULL, HALF
from tribrach.job.job import Job
from tribrach.job.point import STATION, Point
from tribrach.job.sightings import Place, less, mean, plus
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import BACK, FORE, Occupation, Row, Traverse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position


def observe(traverse: Traverse, row: Row, occupation: Occupation) -> None:
    """Make the shots in hand the station's observations."""
    row.back = row.back_rise = row.fore = row.fore_rise = None
    if traverse.back_shots:
        shot = mean(traverse.back_shots)
        row.back, row.back_rise = shot.distance, plus(shot.dh, occupation.hi)
    if traverse.fore_shots:
        shot = mean(traverse.fore_shots)
        row.fore, row.fore_rise = shot.distance, plus(shot.dh, occupation.hi)
    if traverse.has_backsight:
        angle = less(occupation.fore_hz, occupation.back_hz)
        row.angle = angle and angle % FULL


def place_standing(job: Job, occupation: Occupation, found: Place | None, standing: int) -> None:
    """The doubts that a setup has had of its own stay with it."""
    if job.setup and job.setup.ref == occupation.ref:
        job.setup.trust.inherited = standing
    else:
        spans = job.points.standings(occupation.ref)[1:]
        job.points.set_place(occupation.ref, found, [standing] + spans)


def place(
    rows: Rows, occupation: Occupation, at: "Position | None", bearing: int | None, side: int
) -> None:
    """Put a setup at a position, turned so that its backsight or foresight has the bearing."""
    turn, found = less(bearing, occupation.hz(side)), None
    if turn is not None:
        turn %= FULL
        if at:
            found = Place(at[0], at[1], plus(at[2], occupation.hi), turn, 1, occupation.hi)
    setup = rows.job.setup
    if setup and setup.ref == occupation.ref:
        setup.given, setup.preset = at, turn
        setup.solved, setup.solution, setup.checks = not setup.sights, found, None
    place_standing(rows.job, occupation, found, rows.traverse.standing)


def orient(rows: Rows, i: int, row: Row, occupation: Occupation) -> None:
    """Place a setup before adjustment: by its backsight, or by the first leg's typed bearing."""
    side = BACK if i or rows.traverse.backsight else FORE
    place(rows, occupation, rows.position(i, row), plus(row.bearing, HALF), side)


def station_point(rows: Rows, i: int, row: Row) -> Point | None:
    """A new station's own. The known ends are not, nor is a stranger with its id."""
    point = rows.job.points.trace(row.id, row.ref) if i and not rows.traverse.is_end(i) else None
    return point if point and point.ref == row.ref else None


def store(rows: Rows, i: int, row: Row, at: "Position | None", kind: str = STATION) -> None:
    """Move a new station's point."""
    point = station_point(rows, i, row)
    if point:
        point.kind, point.own = kind, rows.traverse.standing
        point.e, point.n, point.h = at or (None, None, None)
        rows.job.points.put(point)
