"""The target, and where a trial finds the pole."""

from tribrach.core.geometry import length
from tribrach.job.checks import Outcome, judge
from tribrach.job.job import Job
from tribrach.job.point import Point
from tribrach.job.shots import check_accepted
from tribrach.job.sightings import Place, Sighting, locate
from tribrach.workflows.stakeout.rules.state import AT, FREE, POINT, Trial, state

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position
    from tribrach.job.entries import Entry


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


def take(job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting | None) -> None:
    outcome.kind, setup, shot = "trial", job.setup, outcome.reading
    trial = Trial(outcome.ref, entry["role"], outcome.id or "", entry.get("code", ""), sighting)
    if not sighting:
        from tribrach.workflows.gnss.rules import fixes

        trial.fixed = fixes.take(job, outcome, entry)
    else:
        at = outcome.position = pole(job, trial) if station(job) else None
        if at and setup:
            if not setup.keypad and shot.e is not None and shot.n is not None:
                off, limit = length(shot.e - at[0], shot.n - at[1]), job.settings["tol_position"]
                judge(outcome.checks, off, limit, "Instrument disagrees", "Set up on the keypad.")
            check_accepted(job, setup, outcome)
        else:
            advice = "It needs a distance and both angles." if station(job) else "Set up first."
            outcome.warn("No position", advice)
    trial.level = outcome.level
    state(job).trial = trial if outcome.position else None
