"""Storing a trial as the as-staked point, and the record of every stake-out."""

import json

from tribrach.core import SurveyError
from tribrach.core.geometry import length
from tribrach.core.units import parse_length
from tribrach.survey.checks import WARN, judge
from tribrach.survey.points import MEASURED, STAKED, Point, following
from tribrach.survey.stakeout import pole, state, target

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.survey.checks import Check, Outcome, Position, Settings
    from tribrach.survey.job import Job


def deviation(at: "Sequence[Any]", design: "Sequence[Any]") -> "Position":
    """As-staked less design."""
    up = None if at[2] is None or design[2] is None else at[2] - design[2]
    return at[0] - design[0], at[1] - design[1], up


def review(off: "Position", plan: int, height: int) -> "list[Check]":
    """A height tolerance of 0 is no tolerance."""
    checks: "list[Check]" = []
    judge(checks, length(off[0], off[1]), plan, "Out of tolerance", "Move the mark and measure.")
    if height:
        judge(checks, off[2], height, "Off design height", "Mark the cut or fill.")
    return checks


def uncertain(settings: "Settings", design: Point) -> "list[Check]":
    limit = settings["tol_stake"]
    advice = "The tolerance is tighter than the point is known."
    return [(WARN, "Point is uncertain", advice, design.sigma, limit, "length")] * (
        design.sigma > limit
    )


def store(job: "Job", outcome: "Outcome", ref: int) -> None:
    work, settings = state(job), job.settings
    trial = work.get("trial")
    if not trial or trial[0] != ref:
        return  # the shot was withdrawn
    _, role, id, code, sighting, fix, _ = trial
    if job.points.get(id):
        raise SurveyError("there is a point %s already" % id)
    at = outcome.position = pole(job, trial)
    outcome.id = id
    design = target(job, role)
    code = code or (design.code if design else "")
    if sighting:
        point = Point(id, MEASURED, ref, code)
        point.sightings.append(sighting)
        job.points.put(point)
    else:
        job.points.add(id, ref, code, fix)  # type: ignore[attr-defined]
    work["stored"] = [outcome.ref, ref, role, id]
    if design and design.id:
        design.flags |= STAKED
        job.points.put(design)
    else:
        job.typed["next"] = following(id)
    if design and at:
        wanted = design.e, design.n, design.h
        limits = settings["tol_stake"], settings["tol_stake_h"]
        outcome.shift = deviation(at, wanted)
        outcome.checks += review(outcome.shift, *limits) + uncertain(settings, design)
        on = None if design.id else [work["reference"][1]] + role.split()[2:]
        record = [id, ref, design.id, on, wanted, design.sigma, limits]
        job.index.put("\x03%08x" % outcome.ref, json.dumps(record).encode())


class Staked:
    """A stored stake-out.

    design and staked are positions, deviation is staked less design, and checks are the tolerances
    that it does not meet. A point on a reference has no design_id, but the reference's name and
    its chainage, offset and up. ref is the entry that stored it, and shot that of its shot.
    """

    def __init__(self, ref: int, point: Point, record: "list[Any]") -> None:
        _, self.shot, self.design_id, on, design, self.sigma, limits = record
        self.ref, self.id, self.design = ref, point.id, tuple(design)
        self.reference = on[0] if on else None
        along = [parse_length(on[i]) if on else None for i in (1, 2, 3)]
        self.chainage, self.offset, self.up = along
        self.tolerance, self.height_tolerance = limits
        self.staked = point.e, point.n, point.h
        self.deviation = deviation(self.staked, design)
        self.checks = review(self.deviation, *limits)


def stakeouts(job: "Job") -> list[Staked]:
    """In the order of storing, and as the job's final setups and calibration place them."""
    from tribrach.survey.renamed import trace

    found = []
    for key in sorted({key for key, _ in job.index.scan(b"\n\x03") if key[:1] == "\x03"}):
        record = json.loads(job.index.get(key))
        point = trace(job, *record[:2])
        if point and point.ref == record[1] and point.e is not None:
            found.append(Staked(int(key[1:], 16), point, record))
    return found
