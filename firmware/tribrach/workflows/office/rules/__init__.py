"""docs/journal.md lists the entries."""

from tribrach.job.checks import Outcome
from tribrach.job.job import Job

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def apply(job: Job, outcome: Outcome, entry: "Entry") -> None:
    if entry["action"] == "end":  # of a log: its last setup is not where the instrument stands
        job.settle()
        job.close_setup()
    elif entry["action"] == "intersect":
        from tribrach.workflows.office.rules.intersection import intersect

        intersect(job, outcome, entry["0"], entry["1"].split(","))
    else:
        from tribrach.workflows.office.rules.adjustment import take

        take(job, outcome, entry)
