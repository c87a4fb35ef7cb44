"""What the job asks of the workflows. Types only: nothing imports this on the device."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from tribrach.instruments.reading import Reading
from tribrach.job.checks import Outcome
from tribrach.job.job import Job
from tribrach.job.sightings import Sighting

if TYPE_CHECKING:
    from tribrach.job.entries import Entry


class Rules(Protocol):
    """A workflow's module `rules`. It has those of these functions that it can be asked for.

    Each gives the same result in a replay, and never reads the journal. SurveyError refuses.
    """

    def apply(self, job: Job, outcome: Outcome, entry: "Entry") -> None:
        """Take an entry that book.act wrote."""

    def shot(self, job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting | None) -> None:
        """Take a line whose role starts with the workflow's name. A level's and a receiver's
        have no sighting."""

    def side_shot(self, job: Job, outcome: Outcome, sighting: Sighting) -> bool:
        """Check an ordinary shot from a setup that has the workflow's name as its kind.

        True if its coordinates will come later.
        """

    def settle(self, job: Job) -> None:
        """Bring the standing of such a setup up to date. When that is done changes no result."""

    def withdrawn(self, job: Job, ref: int, entry: "Entry", reading: Reading) -> None:
        """Hear of a withdrawn entry, if taking it away could hide a failure. It is optional."""


class Workflows(Protocol):
    def rules(self, name: str) -> Rules:
        """Raises SurveyError for a name that this firmware does not know."""

    def taker(self, kind: str) -> str:
        """The workflow for a kind of reading that no screen is waiting for; "" if there is none."""


# Called as a replay begins. What it returns is called between two kinds of work, with the name of
# the workflow that goes on, if one does.
Visit = Callable[[], Callable[[Job, str], None]]
