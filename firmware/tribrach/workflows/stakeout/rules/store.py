"""Storing a trial as the as-staked point, with a record of the stake-out in the index."""

import json

from tribrach.core import SurveyError
from tribrach.core.geometry import length
from tribrach.job.checks import WARN, Check, Outcome, judge
from tribrach.job.job import Job
from tribrach.job.point import MEASURED, STAKED, Point, following
from tribrach.job.sightings import less
from tribrach.job.state import State, pack
from tribrach.workflows.stakeout.rules.state import Stored, Trial, state
from tribrach.workflows.stakeout.rules.trials import pole, target

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position, Settings

KEY = "\x03"  # and the ref of the entry that stored it


class Peg(State):
    """A point on a reference has no design_id, but is `on` [its name, chainage, offset, up]."""

    FIELDS = "id", "shot", "design_id", "on", "design", "sigma", "limits"
    SHAPES = {"design": tuple, "limits": tuple}

    def __init__(self, job: Job, trial: Trial, design: Point) -> None:
        self.id, self.shot = trial.id, trial.ref
        self.design_id, self.design, self.sigma = design.id, design.at, design.sigma
        reference = None if design.id else state(job).reference
        self.on = [reference.name] + trial.role.split()[2:] if reference else None
        self.limits = limits(job.settings)


def limits(settings: "Settings") -> tuple[int, int]:
    """In plan and in height."""
    return settings["tol_stake"], settings["tol_stake_h"]


def deviation(at: "Position", design: "Position") -> "Position":
    """As-staked less design."""
    return at[0] - design[0], at[1] - design[1], less(at[2], design[2])


def review(off: "Position", plan: int, height: int) -> list[Check]:
    """A height tolerance of 0 is no tolerance."""
    checks: list[Check] = []
    judge(checks, length(off[0], off[1]), plan, "Out of tolerance", "Move the mark and measure.")
    if height:
        judge(checks, off[2], height, "Off design height", "Mark the cut or fill.")
    return checks


def uncertain(settings: "Settings", design: Point) -> list[Check]:
    limit = settings["tol_stake"]
    if design.sigma <= limit:
        return []
    advice = "The tolerance is tighter than the point is known."
    return [Check(WARN, "Point is uncertain", advice, design.sigma, limit)]


def store(job: Job, outcome: Outcome, ref: int) -> None:
    trial = state(job).trial
    if not trial or trial.ref != ref:
        return  # the shot was withdrawn, or made a point of its own
    if job.points.get(trial.id):
        raise SurveyError("there is a point %s already" % trial.id)
    at = outcome.position = pole(job, trial)
    outcome.id = trial.id
    design = target(job, trial.role)
    code = trial.code or (design.code if design else "")
    if trial.sighting:
        point = Point(trial.id, MEASURED, ref, code)
        point.sightings, point.own = [trial.sighting], trial.own
        job.points.put(point)
        if job.setup and job.setup.ref == trial.sighting.setup:
            job.setup.trust.note(trial.id, trial.sighting)
    elif trial.fixed:
        job.points.put_fix(trial.id, ref, code, trial.fixed, trial.own)
    state(job).stored = Stored(outcome.ref, trial)
    if design and design.id:
        design.flags |= STAKED
        job.points.put(design)
    else:
        job.typed["next"] = following(trial.id)
    if design and at:
        peg = Peg(job, trial, design)
        outcome.shift = deviation(at, design.at)
        outcome.checks += review(outcome.shift, *peg.limits) + uncertain(job.settings, design)
        job.index.put("%s%08x" % (KEY, outcome.ref), json.dumps(pack(peg)).encode())
