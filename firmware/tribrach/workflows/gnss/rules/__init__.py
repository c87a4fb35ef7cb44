"""The role is "gnss" for a fix, and "gnss range ..." for a rangefinder's shot."""

from tribrach.job.checks import Outcome
from tribrach.job.entries import unknown
from tribrach.job.job import Job
from tribrach.job.sightings import Sighting
from tribrach.workflows.gnss.rules import fixes, rangefinder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def shot(job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting | None) -> None:
    if sighting:
        rangefinder.offset(job, outcome, entry, sighting)
    else:
        fixes.keep(job, outcome, entry, *fixes.take(job, outcome, entry))


def apply(job: Job, outcome: Outcome, entry: "Entry") -> None:
    raise unknown(entry["action"])
