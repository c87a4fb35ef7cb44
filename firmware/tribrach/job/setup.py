"""One standing of the instrument, and the sights that place and orient it."""

from tribrach.job.checks import Check
from tribrach.job.sightings import Place, Sighting
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position, Settings

MAX_SIGHTS = 12

_OWN_KINDS = "known", "oriented", "free", "instrument", "none", "lost"


class Sight(State):
    """A backsight, or a known point of a free station."""

    FIELDS = "id", "at", "control", "on", "pole", "shots"
    SHAPES = {"at": tuple, "shots": [Sighting]}

    def __init__(self, id: str, first: Sighting, pole: int | None) -> None:
        self.id = id
        self.at: "Position | None" = None  # None for a typed bearing in place of a point
        self.control = False
        self.on = True
        self.pole = pole  # the target height
        self.shots = [first]


class Setup(State):
    FIELDS = (
        "ref", "first", "kind", "station", "hi", "hi_fixed", "given", "bearing", "preset",
        "own_frame", "implied_ref", "implied", "astray", "method", "sights", "accepted", "caveat",
        "solved", "solution", "checks",
    )  # fmt: skip
    SHAPES = {
        "given": tuple, "implied": Place, "sights": [Sight], "solution": Place, "checks": [Check],
    }  # fmt: skip

    def __init__(self, ref: int, kind: str, station: str | None = None) -> None:
        self.ref = ref
        self.first = ref  # the entry that has its instrument height: earlier, if oriented anew
        self.kind = kind  # one of _OWN_KINDS, or the name of the workflow that places it
        self.station = station
        self.hi: int | None = None
        self.hi_fixed = False  # typed or corrected, so that word 88 does not count
        self.given: "Position | None" = None  # without it, this is a free station
        self.bearing: int | None = None  # typed, to a backsight with no coordinates
        self.preset: int | None = None  # the orientation while no sight gives one
        self.own_frame = False  # the position is only what the instrument said
        self.implied_ref = 0  # under which the index has `implied`
        self.implied: Place | None = None  # by the coordinates that come with its shots
        self.astray = False  # the last of those contradicted this setup
        self.method = "adjust"
        self.sights: list[Sight] = []
        self.accepted = 0  # the entry that accepted it, or -1 if it needed none
        self.caveat = ""  # why its workflow may still move it, in 19 columns
        self.solved = False  # `solution` holds
        self.solution: Place | None = None
        self.checks: list[Check] | None = None

    @property
    def keypad(self) -> bool:
        return self.kind not in ("instrument", "none")

    @property
    def workflow(self) -> str:
        """The workflow that places it, if that is not left to its sights."""
        return "" if self.kind in _OWN_KINDS else self.kind

    def unsolve(self) -> None:
        self.solved, self.checks = False, None

    def changed(self) -> None:
        self.unsolve()
        self.accepted = 0

    def sight(self, id: str | None) -> Sight | None:
        for sight in self.sights:
            if sight.id == id:
                return sight
        return None

    def place(self, settings: "Settings") -> Place | None:
        if not self.solved:
            from tribrach.job.station import solve

            self.solution, self.solved = solve(self, settings).place, True
        return self.solution

    def review(self, settings: "Settings") -> list[Check]:
        """What speaks against this setup."""
        if self.checks is None and self.sights:
            from tribrach.job.station import review

            review(self, settings)
        return self.checks or []
