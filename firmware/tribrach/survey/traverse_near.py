"""A new station that is a control point under another id."""

from tribrach.core import MM
from tribrach.core.geometry import length
from tribrach.survey.points import CONTROL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.survey.book import FieldBook
    from tribrach.survey.traverse_rows import Rows

_NEAR = 200 * MM  # more than a sound traverse drifts, less than two marks lie apart


def control_at(book: "FieldBook", rows: "Rows") -> tuple[str, int] | None:
    """(id, distance) of a control point at the newest station. It searches the whole job."""
    last, points = len(rows) - 1, book.job.points
    at = rows.position(last, rows[last])
    if not at:
        return None
    for some in points.candidates(CONTROL):
        if book.progress:
            book.progress(0)
        if some.e is not None and abs(some.e - at[0]) + abs(some.n - at[1]) < 2 * _NEAR:
            point, off = points.get(some.id), length(some.e - at[0], some.n - at[1])
            if off < _NEAR and point and point.ref == some.ref:
                return point.id, off
    return None
