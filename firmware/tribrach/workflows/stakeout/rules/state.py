"""What stake-out keeps between two entries.

A trial's role names its target: "stakeout point ID", "stakeout at CHAINAGE OFFSET UP" on the
reference, or "stakeout free" to measure against that.
"""

from tribrach.job.job import Job
from tribrach.job.point import Fixed
from tribrach.job.sightings import Sighting
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position

POINT, AT, FREE, CHECK = "stakeout point ", "stakeout at ", "stakeout free", "stakeout check"


class Trial(State):
    """A shot or a fix towards a target. Its id is the one that it would be stored under."""

    FIELDS = "ref", "role", "id", "code", "sighting", "fixed", "level", "own"
    SHAPES = {"sighting": Sighting, "fixed": Fixed}

    def __init__(self, ref: int, role: str, id: str, code: str, sighting: Sighting | None) -> None:
        self.ref, self.role, self.id, self.code, self.sighting = ref, role, id, code, sighting
        self.fixed: Fixed | None = None
        self.level = self.own = 0  # of its own checks, and the standing that those leave it


class Stored(State):
    """The entry at `ref` has stored the trial at `shot`."""

    FIELDS = "ref", "shot", "role", "id"

    def __init__(self, ref: int, trial: Trial) -> None:
        self.ref, self.shot, self.role, self.id = ref, trial.ref, trial.role, trial.id


class Drift(State):
    """A check shot, and how it differs from what was expected: now less then."""

    FIELDS = "id", "sighting", "turn", "sideways", "along", "up", "level"
    SHAPES = {"sighting": Sighting}

    def __init__(self, id: str, sighting: Sighting, turn: int) -> None:
        self.id, self.sighting, self.turn = id, sighting, turn
        self.sideways: int | None = None
        self.along: int | None = None
        self.up: int | None = None
        self.level = 0


class Reference(State):
    """What chainages run along: a "line", an "arc", an "arc3" or an "alignment"."""

    FIELDS = "kind", "name", "ids", "places", "radius"
    SHAPES = {"places": [tuple]}

    def __init__(
        self, kind: str, name: str, ids: list[str], places: "list[Position]", radius: int
    ) -> None:
        self.kind, self.name, self.radius = kind, name, radius
        self.ids, self.places = ids, places  # of its points, as they were when it was defined


class Staking(State):
    FIELDS = "trial", "stored", "drift", "reference"
    SHAPES = {"trial": Trial, "stored": Stored, "drift": Drift, "reference": Reference}

    trial: Trial | None = None  # the last of each
    stored: Stored | None = None
    drift: Drift | None = None
    reference: Reference | None = None


def state(job: Job) -> Staking:
    return job.work("stakeout", Staking)
