"""A traverse's entries are in `actions`, and the shots of its stations in `shots`."""

from tribrach.job.checks import Outcome
from tribrach.job.job import Job
from tribrach.job.sightings import Sighting

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def apply(job: Job, outcome: Outcome, entry: "Entry") -> None:
    from tribrach.workflows.traverse.rules import actions

    actions.take(job, outcome, entry)


def shot(job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting | None) -> None:
    from tribrach.workflows.traverse.rules import shots

    shots.take(job, outcome, entry, sighting)


def side_shot(job: Job, outcome: Outcome, sighting: Sighting) -> bool:
    from tribrach.workflows.traverse.rules import shots

    return shots.review_side_shot(job, outcome, sighting)
