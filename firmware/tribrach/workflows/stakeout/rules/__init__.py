"""Stake-out's entries and shots. A shot is a trial, and makes no point until it is stored."""

from tribrach.job.checks import Outcome
from tribrach.job.job import Job
from tribrach.job.sightings import Sighting
from tribrach.workflows.stakeout.rules import store, trials
from tribrach.workflows.stakeout.rules.state import CHECK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def shot(job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting | None) -> None:
    if entry["role"] == CHECK:
        from tribrach.workflows.stakeout.rules import check

        check.take(job, outcome, sighting)
    else:
        trials.take(job, outcome, entry, sighting)


def apply(job: Job, outcome: Outcome, entry: "Entry") -> None:
    action = entry["action"]
    if action == "store":
        store.store(job, outcome, int(entry["0"], 16))
    elif action == "orient":
        from tribrach.workflows.stakeout.rules import check

        check.orient(job, outcome, int(entry["0"], 16))
    else:
        from tribrach.workflows.stakeout.rules.reference import define

        define(job, entry)
