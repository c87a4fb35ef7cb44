"""The standing of a traverse that is not adjusted, which its stations and side shots share."""

from tribrach.core import SurveyError
from tribrach.job.checks import DOUBT, UNCHECKED
from tribrach.job.job import Job
from tribrach.workflows.traverse.rules.placing import place_standing, station_point
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import Traverse


def _fails(job: Job, traverse: Traverse) -> bool:
    from tribrach.workflows.traverse.rules.closure import Closure

    try:
        return Closure(job, traverse).verdict == "fail"
    except SurveyError:
        return False


def mark(job: Job, traverse: Traverse, standing: int) -> None:
    if standing == traverse.standing:
        return
    rows, traverse.standing = Rows(job, traverse), standing
    for i, row in enumerate(rows.each()):
        point = station_point(rows, i, row)
        if point:
            point.own = standing
            job.points.put(point)
        for occupation in row.occupations:
            place_standing(job, occupation, job.points.place(occupation.ref), standing)
        job.spill()
    job.moved = traverse.ref


def settle(job: Job, traverse: Traverse) -> None:
    """It is in doubt while it fails, or has lost the known point that it closed on."""
    traverse.settled = True
    failed = traverse.lost or (traverse.end and _fails(job, traverse))
    mark(job, traverse, DOUBT if failed else max(UNCHECKED, traverse.inherited))
