"""From a station's shots to its observations, its point, and the places of its setups."""

from tribrach.core import FULL, HALF
from tribrach.job.job import Job
from tribrach.job.point import STATION
from tribrach.job.sightings import Place, less, mean, plus
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import BACK, FORE, Row, Standing, Traverse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position


def observe(traverse: Traverse, row: Row, standing: Standing) -> None:
    """Make the shots in hand the station's observations."""
    row.back = row.back_rise = row.fore = row.fore_rise = None
    if traverse.back_shots:
        shot = mean(traverse.back_shots)
        row.back, row.back_rise = shot.distance, plus(shot.dh, standing.hi)
    if traverse.fore_shots:
        shot = mean(traverse.fore_shots)
        row.fore, row.fore_rise = shot.distance, plus(shot.dh, standing.hi)
    if traverse.has_backsight:
        angle = less(standing.fore_hz, standing.back_hz)
        row.angle = angle and angle % FULL


def place(
    job: Job, standing: Standing, at: "Position | None", bearing: int | None, side: int
) -> None:
    """Put a setup at a position, turned so that its backsight or foresight has the bearing."""
    turn, found = less(bearing, standing.hz(side)), None
    if turn is not None:
        turn %= FULL
        if at:
            found = Place(at[0], at[1], plus(at[2], standing.hi), turn, 1, standing.hi)
    setup = job.setup
    if setup and setup.ref == standing.ref:
        setup.given, setup.preset = at, turn
        setup.solved, setup.solution, setup.checks = not setup.sights, found, None
    else:
        job.points.set_place(standing.ref, found)


def orient(rows: Rows, i: int, row: Row, standing: Standing) -> None:
    """Place a setup before adjustment: by its backsight, or by the first leg's typed bearing."""
    side = BACK if i or rows.traverse.backsight else FORE
    place(rows.job, standing, rows.position(i, row), plus(row.bearing, HALF), side)


def store(rows: Rows, i: int, row: Row, at: "Position | None", kind: str = STATION) -> None:
    """Move a new station's point. The known ends stay, and so does a stranger with its id."""
    if i and not rows.traverse.is_end(i):
        point = rows.job.points.trace(row.id, row.ref)
        if point and point.ref == row.ref:
            point.kind = kind
            point.e, point.n, point.h = at or (None, None, None)
            rows.job.points.put(point)
