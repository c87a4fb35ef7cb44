"""A levelled height in place of the one that a total station gave a point.

The end of a line offers it. The entry "height" ID takes it, so it follows a corrected benchmark.
"""

from tribrach.core import SurveyError
from tribrach.job.checks import Outcome
from tribrach.job.job import Job
from tribrach.job.point import ADJUSTED, MEASURED, STATION, Point

_KEY = "\x04>"  # and a point's id


class Offer:
    """For the point that the entry `of` made. `taken` is the entry that took it, or 0."""

    def __init__(self, of: int, height: int, standing: int, taken: int = 0) -> None:
        self.of, self.height, self.standing, self.taken = of, height, standing, taken

    def save(self, job: Job, id: str) -> None:
        text = "%d %d %d %d" % (self.of, self.height, self.standing, self.taken)
        job.index.put(_KEY + id, text.encode())
        job.spill()


def offer(job: Job, point: Point, height: int, standing: int) -> None:
    if point.kind in (MEASURED, STATION, ADJUSTED) and not point.fixed:
        Offer(point.ref, height, standing).save(job, point.id)


def offers(job: Job) -> dict[str, bool]:
    """The ids, each with whether its height has been taken."""
    found = {}

    def note(key: str, data: bytes) -> bool:
        if key.startswith(_KEY):
            found[key[len(_KEY) :]] = not data.endswith(b" 0")
        return False

    job.index.keys(b"\n" + _KEY.encode(), note)
    return found


def offered(job: Job, id: str) -> tuple[Point, Offer]:
    point, data = job.points.get(id), job.index.get(_KEY + id)
    found = Offer(*[int(value) for value in data.split()]) if data else None
    if not (point and found and found.of == point.ref):
        raise SurveyError("%s has no levelled height now" % id)
    return point, found


def take(job: Job, outcome: Outcome, id: str) -> None:
    point, found = offered(job, id)
    point.levelled, found.taken = (found.height, found.standing), outcome.ref
    job.points.put(point)
    found.save(job, id)
    outcome.id, job.moved = id, point.ref
