"""What is kept of a traverse. The job's state has the one in hand, and the index the others."""

import json

from tribrach.core import SurveyError
from tribrach.job.checks import UNCHECKED
from tribrach.job.job import Job
from tribrach.job.point import ADJUSTED, CONTROL, DESIGN, Point
from tribrach.job.sightings import Sighting
from tribrach.job.state import State, pack, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position

BACK, FORE = 0, 1  # the sides of a station
ROLES = "traverse back", "traverse fore"  # of the shots, by side


class Occupation(State):
    """One setup on a station, with its mean circle readings."""

    FIELDS = "ref", "hi", "back_hz", "fore_hz", "has_side_shots"

    back_hz: int | None = None
    fore_hz: int | None = None
    has_side_shots = False

    def __init__(self, ref: int, hi: int | None) -> None:
        self.ref, self.hi = ref, hi

    def hz(self, side: int) -> int | None:
        return self.fore_hz if side == FORE else self.back_hz


class Row(State):
    """One station. Of its occupations, the first is the one whose observations count."""

    FIELDS = (
        "id", "ref", "occupations", "angle", "back", "back_rise", "fore", "fore_rise",
        "leg", "rise", "bearing", "e", "n", "h",
    )  # fmt: skip
    SHAPES = {"occupations": [Occupation]}

    # Measured from it: ground distances and height differences.
    angle: int | None = None
    back: int | None = None
    back_rise: int | None = None
    fore: int | None = None
    fore_rise: int | None = None
    # Of the leg that arrives at it, whose length is on the grid.
    leg: int | None = None
    rise: int | None = None
    bearing: int | None = None
    # Its unadjusted position; east and north less the start's.
    e: int | None = None
    n: int | None = None
    h: int | None = None

    def __init__(self, id: str, ref: int) -> None:
        self.id, self.ref = id, ref
        self.occupations: list[Occupation] = []


class Tie(State):
    """A point that gives a bearing. A typed bearing and a loop's first station have no `at`."""

    FIELDS = "id", "ref", "at"
    SHAPES = {"at": tuple}

    def __init__(self, id: str, ref: int, at: "Position | None") -> None:
        self.id, self.ref, self.at = id, ref, at


class Ending(State):
    FIELDS = "status", "ref", "verdict", "overridden"

    def __init__(self, status: str, ref: int, verdict: str = "", overridden: bool = False) -> None:
        self.status = status  # "accepted" or "abandoned"
        self.ref, self.verdict, self.overridden = ref, verdict, overridden


class Traverse(State):
    FIELDS = (
        "number", "ref", "start", "end", "bearing", "backsight", "reference", "paged", "tail",
        "head", "at", "setup", "last_setup", "back_shots", "fore_shots", "again", "count", "rounds",
        "ended", "inherited", "standing", "settled", "lost",
    )  # fmt: skip
    SHAPES = {
        "start": tuple, "end": tuple, "backsight": Tie, "reference": Tie, "tail": [Row],
        "back_shots": [Sighting], "fore_shots": [Sighting], "ended": Ending,
    }  # fmt: skip

    def __init__(self, number: int, ref: int, start: Point, rounds: int) -> None:
        self.number, self.ref = number, ref  # the second is the entry that began it
        self.start = start.at
        self.end: "Position | None" = None  # once a foresight goes to a known point
        self.bearing: int | None = None  # from the start to its backsight, or of the first leg
        self.backsight: Tie | None = None  # of the start
        self.reference: Tie | None = None  # of the end
        self.paged = 0  # how many rows are in the index
        self.tail: list[Row] = []  # the others
        self.head = 0  # the last station that was set up on
        self.at = 0  # the station in hand
        self.setup: int | None = None  # the ref of the occupation there, until it is left
        self.last_setup = 0  # the same, even then
        self.back_shots: list[Sighting] = []  # from that occupation
        self.fore_shots: list[Sighting] = []
        self.again = False  # they replace earlier ones, once they are complete
        self.count = 0  # job.shots, if that occupation has no side shots
        self.rounds = rounds  # that the screen asks for; 0 is face I only
        self.ended: Ending | None = None
        self.inherited = start.standing  # the worst of its known points
        self.standing = max(UNCHECKED, start.standing)  # as its stations and setups have it
        self.settled = True  # that is up to date
        self.lost = ""  # the known point that it closed on, if that or its shots were withdrawn

    @property
    def stations(self) -> int:
        return self.paged + len(self.tail)

    @property
    def has_backsight(self) -> bool:
        """Whether the station in hand has one."""
        return bool(self.at or self.backsight)

    def is_end(self, i: int) -> bool:
        return bool(self.end) and i == self.stations - 1

    def is_known(self, point: Point) -> bool:
        """Nothing that was measured since the traverse began can check it."""
        older = point.ref < self.ref and point.kind != DESIGN
        return point.e is not None and (older or point.kind in (CONTROL, ADJUSTED))

    def shots(self, side: int) -> list[Sighting]:
        return self.fore_shots if side == FORE else self.back_shots

    def tie(self, side: int) -> Tie | None:
        return self.reference if side == FORE else self.backsight

    def wanted(self) -> tuple[int, int] | None:
        """What to aim at next: (side, face), with face 0 if only a distance is missing."""
        order = (BACK, 1), (FORE, 1), (FORE, 2), (BACK, 2)
        for done in range(self.rounds or 1):
            for side, face in order if self.rounds else order[:2]:
                some = [s for s in self.shots(side) if not self.rounds or s.face == face]
                if len(some) <= done and (side == FORE or self.has_backsight):
                    return side, face
        return None if self.is_end(self.at) or self.has_leg() else (FORE, 0)

    def has_leg(self) -> bool:
        """Whether a shot to the foresight has a distance."""
        return bool([shot for shot in self.fore_shots if shot.distance])


class Traverses(State):
    FIELDS = "count", "current"
    SHAPES = {"current": Traverse}

    count = 0
    current: Traverse | None = None  # the one that was last worked on


def traverses(job: Job) -> Traverses:
    return job.work("traverse", Traverses)


def in_hand(job: Job) -> Traverse:
    current = traverses(job).current
    if not current:
        raise SurveyError("no traverse station is set up")
    return current


def load(job: Job, number: int) -> Traverse | None:
    current = traverses(job).current
    if current and current.number == number:
        return current
    data = job.index.get("\x02%d" % number)
    return unpack(Traverse, json.loads(data)) if data else None


def take_in_hand(job: Job, traverse: Traverse) -> None:
    other = traverses(job).current
    if other and other is not traverse:
        job.index.put("\x02%d" % other.number, json.dumps(pack(other)).encode())
    traverses(job).current, job.provisional = traverse, traverse.ref


def is_set_up(job: Job, traverse: Traverse) -> bool:
    """Whether the instrument stands on the station that the traverse is measuring."""
    return not traverse.ended and job.setup is not None and job.setup.ref == traverse.setup


def name(job: Job, mark: Row | Tie) -> str:
    """The id that a station or a reference has now."""
    point = job.points.trace(mark.id, mark.ref) if mark.ref else None
    return point.id if point else mark.id
