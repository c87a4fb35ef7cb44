"""Where the instrument and its pole are."""

from tribrach.job.job import Job

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.workflows.map.rules.sheet import At


def station(job: Job) -> "At | None":
    if not job.setup:
        return None
    place = job.setup.place(job.settings)
    return (place.e, place.n) if place else job.setup.given


def pole(job: Job) -> "At | None":
    """At the last shot of this setup, unless that missed the point that it was meant for."""
    last = job.last
    if not (last and job.setup and last.ref >= job.setup.ref):
        return None
    if last.kind == "trial":
        from tribrach.workflows.stakeout.rules.state import state
        from tribrach.workflows.stakeout.rules.trials import pole as of_trial

        trial = state(job).trial
        return of_trial(job, trial) if trial else None
    point = job.points.get(last.id)
    if not point or point.e is None or (last.checks and point.ref != last.ref):
        return None
    return point.at
