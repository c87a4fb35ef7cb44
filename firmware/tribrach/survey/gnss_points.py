"""Points that come from fixes.

The index holds them in the national grid, and they are taken to the site grid as they are looked
up. So one calibration holds for all of them, whenever it was made, and for none of them twice.
"""

from tribrach.resident import PINNED
from tribrach.survey.points import MEASURED, Point, Points

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.survey.calibration import Transformation
    from tribrach.survey.checks import Position
    from tribrach.survey.job import Job
    from tribrach.survey.points import Place

    # [e, n, h, mark]. The mark is OWN_GRID, or for the national grid -2 less the fix's sigma. It
    # takes the place of the sigma in the index, where no other point's is negative.
    Raw = Sequence[Any]

OWN_GRID = -1  # a total station's coordinates, which are the job's already


class FixPoint(Point):
    raw: "Raw"
    on_site = False  # the site calibration has been applied to it


class FixPoints(Points):
    """Takes the place of job.points from the first fix on."""

    def __init__(self, job: "Job") -> None:
        super().__init__(job.index, job.settings)
        self.setup, self._job = job.setup, job
        self._made_of: "tuple[Any, Any] | None" = None
        self._found: "Transformation | None" = None

    def _pairs(self) -> "Any":
        use, work = self.settings["gnss_site"], self._job.work
        return (use == "on" or (use == "auto" and "for_fixes" in work)) and work.get("calibration")

    def _holds(self) -> "tuple[Any, Any]":
        return self._pairs(), self.setup and self.setup.solved

    def calibration(self) -> "Transformation | None":
        if not self._pairs():
            return None
        if self._made_of != self._holds():
            from tribrach.survey.calibration import fitted, pairs

            if self.setup:
                self.setup.place(self.settings)
            # The fit looks its own points up, and must find no calibration meanwhile.
            self._made_of, self._found = self._holds(), None
            self._found = fitted(pairs(self._job))
        return self._found

    def placed(self, raw: "Raw") -> "Position":
        found = raw[3] != OWN_GRID and self.calibration()
        return found.to_site(raw) if found else (raw[0], raw[1], raw[2])

    def get(self, id: str) -> Point | None:
        stored = super().get(id)
        if not stored or stored.sigma >= 0:
            return stored
        point = FixPoint(id, stored.kind, stored.ref, stored.code)
        raw = point.raw = stored.e, stored.n, stored.h, stored.sigma
        point.flags, point.sigma = stored.flags, max(-2 - raw[3], 0)
        # The national side of a pair defines the calibration, and stays where it is.
        paired = point.ref in [pair[1] for pair in self._pairs() or ()]
        point.on_site = not paired and raw[3] != OWN_GRID and bool(self.calibration())
        point.e, point.n, point.h = raw[:3] if paired else self.placed(raw)
        return point

    def put(self, point: Point) -> None:
        """A shot to a fix checks it, and does not join it."""
        if isinstance(point, FixPoint):
            stored = Point(point.id, point.kind, point.ref, point.code)
            stored.e, stored.n, stored.h, stored.sigma = point.raw
            stored.flags, point = point.flags, stored
        self._made_of = None
        super().put(point)

    def set_place(self, ref: int, place: "Place | None") -> None:
        self._made_of = None
        super().set_place(ref, place)

    def add(self, id: str, ref: int, code: str, raw: "Raw") -> None:
        point = Point(id, MEASURED, ref, code)
        point.e, point.n, point.h, point.sigma = raw
        super().put(point)


def attach(job: "Job") -> FixPoints:
    # Not isinstance: this module may have been unloaded and imported again since.
    if not hasattr(job.points, "placed"):
        job.points = FixPoints(job)
        PINNED.add("survey.gnss_points")
    return job.points  # type: ignore[return-value]


def fix_points(job: "Job") -> FixPoints:
    """The job's points, from now on and after a restart with room for fixes."""
    job.work["gnss"] = 1
    return attach(job)
