"""The record of every stake-out in a job."""

import json

from tribrach.core.units import parse_length
from tribrach.job.job import Job
from tribrach.job.point import Point
from tribrach.job.state import unpack
from tribrach.workflows.stakeout.rules.store import KEY, Peg, deviation, review


class Staked:
    """A stored stake-out.

    design and staked are positions, deviation is staked less design, and checks are the tolerances
    that it does not meet. A point on a reference has no design_id, but the reference's name and
    its chainage, offset and up. ref is the entry that stored it, and shot that of its shot.
    """

    def __init__(self, ref: int, point: Point, peg: Peg) -> None:
        self.ref, self.id, self.shot = ref, point.id, peg.shot
        self.design_id, self.design, self.sigma = peg.design_id, peg.design, peg.sigma
        self.reference = peg.on[0] if peg.on else None
        along = [parse_length(peg.on[i]) if peg.on else None for i in (1, 2, 3)]
        self.chainage, self.offset, self.up = along
        self.tolerance, self.height_tolerance = peg.limits
        self.staked = point.at
        self.deviation = deviation(self.staked, self.design)
        self.checks = review(self.deviation, *peg.limits)


def stakeouts(job: Job) -> list[Staked]:
    """In the order of storing, and as the job's final setups and calibration place them."""
    found = []
    for key in job.index.keys(b"\n" + KEY.encode(), lambda key, _: key.startswith(KEY)):
        peg: Peg = unpack(Peg, json.loads(job.index.get(key)))
        point = job.points.trace(peg.id, peg.shot)
        if point and point.ref == peg.shot and point.e is not None:
            found.append(Staked(int(key[1:], 16), point, peg))
    return found
