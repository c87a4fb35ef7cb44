"""Finds a point again that a workflow noted earlier, even if it has been renamed since."""

from struct import pack

from tribrach.survey.points import decode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.survey.job import Job
    from tribrach.survey.points import Point


def trace(job: "Job", id: str, ref: int) -> "Point | None":
    """The point that the entry at ref made; failing that, whichever has the id now."""
    point = job.points.get(id)
    if point and point.ref == ref:
        return point
    # The index escapes these two bytes, so only the longest run without them can be searched for.
    marker = max(pack("<I", ref).replace(b"\x1b", b"\n").split(b"\n"), key=len)
    for name, data in job.index.scan(marker):
        if name >= " " and data and decode(name, data).ref == ref:
            found = job.points.get(name)
            if found and found.ref == ref:
                return found
    return point
