"""A traverse's entries are in `actions`, and the shots of its stations in `shots`."""

from tribrach.instruments.reading import Reading
from tribrach.job.checks import Outcome
from tribrach.job.job import Job
from tribrach.job.sightings import Sighting
from tribrach.job.trust import SUSPECTED
from tribrach.workflows.traverse.rules.state import FORE, ROLES, in_hand, traverses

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
    """With no bearing, coordinates come with the traverse's acceptance."""
    settle(job)
    traverse = in_hand(job)
    return traverse.setup == sighting.setup and traverse.bearing is None


def settle(job: Job) -> None:
    traverse = in_hand(job)
    if not traverse.settled:
        from tribrach.workflows.traverse.rules import standing

        standing.settle(job, traverse)


def withdrawn(job: Job, ref: int, entry: "Entry", reading: Reading) -> None:
    traverse = traverses(job).current
    if not (traverse and job.setup) or traverse.ended:
        return
    if entry.get("action") == "station":
        job.setup.trust.suspect(SUSPECTED, "The setup after it was withdrawn.", ref)
    elif entry.get("role") == ROLES[FORE] and not (traverse.fore_shots or traverse.again):
        point = job.points.get(entry["id"])
        if point and traverse.is_known(point):
            traverse.lost, traverse.settled = point.id, False
