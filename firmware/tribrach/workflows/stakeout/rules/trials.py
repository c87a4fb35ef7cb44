"""The target, and where a trial finds the pole."""

from tribrach.core import M
from tribrach.core.geometry import length
from tribrach.job.checks import Outcome, judge
from tribrach.job.job import Job
from tribrach.job.point import Point
from tribrach.job.setup import Setup
from tribrach.job.shots import conclude, own_standing
from tribrach.job.sightings import Place, Sighting, locate
from tribrach.workflows.stakeout.rules.state import AT, FREE, POINT, Trial, state

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position
    from tribrach.job.entries import Entry


NEAR = 3 * M  # to its target, for a trial


def station(job: Job) -> Place | None:
    """Where the instrument stands, if that is known and it is oriented."""
    setup = job.setup
    if not setup or (setup.astray and setup.own_frame and not setup.sights):
        return None
    return setup.place(job.settings)


def target(job: Job, role: str) -> Point | None:
    """The design point; one on the reference is made up, and has no id. None for FREE."""
    if role == FREE:
        return None
    if role.startswith(AT):
        from tribrach.workflows.stakeout.rules.reference import design_point

        return design_point(job, role)
    return job.points.known(role[len(POINT) :])


def pole(job: Job, trial: Trial) -> "Position | None":
    if trial.sighting:
        return locate(job.settings, job.points.place(trial.sighting.setup), trial.sighting)
    return job.points.on_site(trial.fixed) if trial.fixed else None


def standing(job: Job, trial: Trial) -> int:
    if trial.sighting:
        return max(trial.own, job.points.standing(trial.sighting))
    fit = job.points.calibration() if trial.fixed and trial.fixed.national else None
    return max(trial.own, fit.standing(trial.fixed.at)) if fit and trial.fixed else trial.own


def _is_near(job: Job, role: str, at: "Position | None") -> bool:
    design = target(job, role)
    return bool(design and at and length(at[0] - design.e, at[1] - design.n) <= NEAR)


def _take_shot(job: Job, setup: Setup, outcome: Outcome, trial: Trial, sighting: Sighting) -> None:
    from tribrach.job.notice import notice, resembles

    shot, at = outcome.reading, pole(job, trial)
    outcome.position = at
    if at and not setup.keypad and shot.e is not None and shot.n is not None:
        off, limit = length(shot.e - at[0], shot.n - at[1]), job.settings["tol_position"]
        judge(outcome.checks, off, limit, "Instrument disagrees", "Set up on the keypad.")
    trial.level, trial.own = outcome.level, own_standing(outcome)
    job.settle()
    # Pegs are often as far out as each other, and a shot that lands by its target is no mistake.
    if resembles(job.settings, setup, sighting) and not _is_near(job, trial.role, at):
        notice(job.settings, setup, outcome, sighting)
    conclude(job, setup, outcome, trial.own)


def take(job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting | None) -> None:
    outcome.kind, setup = "trial", job.setup
    trial = Trial(outcome.ref, entry["role"], outcome.id or "", entry.get("code", ""), sighting)
    if not sighting:
        from tribrach.workflows.gnss.rules import fixes

        trial.fixed, trial.own = fixes.take(job, outcome, entry)
        trial.level = outcome.level
    elif setup and station(job) and pole(job, trial):
        _take_shot(job, setup, outcome, trial, sighting)
    else:
        advice = "It needs a distance and both angles." if station(job) else "Set up first."
        outcome.warn("No position", advice)
    state(job).trial = trial if outcome.position else None
