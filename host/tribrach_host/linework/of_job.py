"""What a job knows about its lines, beyond its points."""

from typing import TYPE_CHECKING

from tribrach.job.point import decode
from tribrach.workflows.codes.rules import Code, CodeList, listed
from tribrach_host import results
from tribrach_host.model import Point, Survey
from tribrach_host.pegs import stakeouts

if TYPE_CHECKING:
    from tribrach_host.record import Record


def own_codes(record: "Record") -> list[Code]:
    """None unless the job was given a list."""
    job = record.job
    return listed(job) if job.has_used("codes") and job.work("codes", CodeList).count else []


def add_coding(record: "Record", survey: Survey) -> None:
    """A renamed point keeps its turn, and the shots of a log have the order of its file."""
    job, placed = record.job, {point.id: point for point in survey.points}
    # Not looked up, which would compute each of them again.
    held = [decode(id, job.index.get(id)) for id in results.point_ids(job)]
    held = [point for point in held if point.code]
    held.sort(key=lambda point: (record.at[point.ref].order, point.ref))
    survey.sequence = [
        placed.get(p.id) or Point(p.id, None, None, None, p.code, "measured") for p in held
    ]
    survey.staked = {staked.id for staked in stakeouts(job)}
    survey.codes = own_codes(record)
