"""The instrument on one station, and the sights that place and orient it."""

from tribrach.job.checks import CHECKED, DOUBT, OVERRIDDEN, UNCHECKED, Check
from tribrach.job.sightings import Place, Sighting
from tribrach.job.state import State
from tribrach.job.trust import Trust, within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position, Settings

MAX_SIGHTS = 12

_OWN_KINDS = "known", "oriented", "free", "instrument", "none", "lost"


class Sight(State):
    """A backsight, or a known point of a free station."""

    FIELDS = "id", "at", "ref", "control", "on", "pole", "shots", "reach"
    SHAPES = {"at": tuple, "shots": [Sighting]}

    def __init__(self, id: str, first: Sighting, pole: int | None) -> None:
        self.id = id
        self.at: "Position | None" = None  # None for a typed bearing in place of a point
        self.ref = 0  # of that point
        self.control = False
        self.on = True
        self.pole = pole  # the target height
        self.shots = [first]
        self.reach = first.distance  # on the ground, by the coordinates if it was not measured


class Setup(State):
    FIELDS = (
        "ref", "first", "kind", "station", "hi", "hi_fixed", "given", "bearing", "preset",
        "own_frame", "implied_ref", "implied", "astray", "method", "sights", "accepted", "caveat",
        "solved", "solution", "checks", "mark", "dropped", "inserted", "grade", "trust",
    )  # fmt: skip
    SHAPES = {
        "given": tuple, "implied": Place, "sights": [Sight], "solution": Place, "checks": [Check],
        "dropped": [Sight], "trust": Trust,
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
        self.mark = 0  # the ref of the point that it stands on, if that gave its position
        self.dropped: list[Sight] = []  # withdrawn, and not measured again
        self.inserted = False  # by a correction, so that shots may come before its backsight
        self.grade: int | None = UNCHECKED  # its standing by its sights alone, once reviewed
        self.trust = Trust(ref)

    @property
    def keypad(self) -> bool:
        return self.kind not in ("instrument", "none")

    @property
    def workflow(self) -> str:
        """The workflow that places it, if that is not left to its sights."""
        return "" if self.kind in _OWN_KINDS else self.kind

    def unsolve(self, regrade: bool = False) -> None:
        self.solved, self.checks = False, None
        if regrade and self.sights:
            self.grade = None

    def changed(self) -> None:
        self.unsolve(True)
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

    def rests_on(self) -> list[tuple[str, int]]:
        """(id, ref) of the known points that place it."""
        used = [(sight.id, sight.ref) for sight in self.sights if sight.on and sight.ref]
        return [(self.station or "", self.mark)] + used if self.mark else used

    def graded(self, settings: "Settings") -> int:
        if self.grade is None:
            self.review(settings)
        return self.grade or CHECKED

    def standing(self, settings: "Settings", ref: int = -1) -> int:
        """That of its shot at ref; by default, apart from any doubt that holds only for a time."""
        trust, grade = self.trust, self.graded(settings)
        if grade == DOUBT:
            grade = OVERRIDDEN if self.accepted > 0 else DOUBT
        elif trust.redundant or self.workflow:
            grade = CHECKED
        inherited = DOUBT if trust.stale else trust.inherited
        if inherited == DOUBT and trust.vouched:
            inherited = OVERRIDDEN
        timely = within(trust.all_spans(), ref) if trust.doubt or trust.spans else CHECKED
        return max(grade, inherited, timely)
