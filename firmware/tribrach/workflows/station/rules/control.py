"""The control points to offer for a setup."""

from tribrach.core.geometry import length
from tribrach.job.browse import is_open, natural
from tribrach.job.job import Job
from tribrach.job.point import CONTROL, Point, decode
from tribrach.store.index import PARTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

MOST = 20


def offered(job: Job, near: "Sequence[Any] | None", but: str) -> list[tuple[int, str]]:
    """(distance, id), the nearest first. With nothing to be near, they are in the order of ids."""
    found: "list[tuple[int, Any]]" = []

    def rank(point: Point) -> "tuple[int, Any]":
        return length(point.e - near[0], point.n - near[1]) if near else 0, natural(point.id)

    def take(id: str, data: bytes) -> None:
        point = decode(id, data) if id >= " " and data[:1] == CONTROL.encode() else None
        if point and point.e is not None and id != but:
            found[:] = sorted([old for old in found if old[1][2] != id] + [rank(point)])[:MOST]
            job.progress(percent)

    for part in PARTS:
        percent = part * 100 // len(PARTS)
        job.progress(percent)
        job.index.scan(part, b"\t" + CONTROL.encode(), take)
    still = []
    for distance, (_, _, id) in found:
        job.progress(99)
        if is_open(job.points.get(id), CONTROL):
            still.append((distance, id))
    return still
