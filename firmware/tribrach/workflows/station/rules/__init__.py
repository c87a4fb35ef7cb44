"""What the crew decides about the open setup."""

from tribrach.core import SurveyError
from tribrach.job.checks import Outcome
from tribrach.job.job import Job

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def apply(job: Job, outcome: Outcome, entry: "Entry") -> None:
    """Actions: "use" ID 0|1, "method" adjust|helmert, and "accept"."""
    setup, action = job.setup, entry["action"]
    if not setup:
        raise SurveyError("there is no setup")
    if action == "accept":
        outcome.checks = setup.review(job.settings)
        setup.accepted = outcome.ref
        return
    sight = setup.sight(entry["0"])
    if action == "method":
        setup.method = entry["0"]
    elif sight:
        sight.on = entry["1"] == "1"
    setup.changed()
