"""The level line in hand.

A setup stays open until the next one begins, so that a digital level can repeat any of its
readings. Finished sights go to the index a page at a time.
"""

from tribrach.core import SurveyError, divide, levelling
from tribrach.job.checks import CHECKED
from tribrach.job.job import Job
from tribrach.job.point import COMPUTED, CONTROL
from tribrach.job.state import State, pack, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Settings

BACK, SIDE, FORE = "back", "side", "fore"
OPEN, PASSED, FAILED, UNJUDGED, BROKEN = "open", "passed", "failed", "unjudged", "broken"


class Figures(levelling.Line, State):
    FIELDS = (
        "height", "collimation", "setups", "sum_back", "sum_fore", "length", "balance",
        "has_distances",
    )  # fmt: skip


class Sight(State):
    """A staff reading. Its key is BACK, SIDE or FORE, with "2" added for a second reading."""

    FIELDS = "key", "id", "reading", "distance", "ref"

    def __init__(self, key: str, id: str, reading: int, distance: int | None, ref: int) -> None:
        self.key, self.id, self.reading, self.distance, self.ref = key, id, reading, distance, ref

    @property
    def kind(self) -> str:
        return self.key[:4]


class Row(State):
    """A finished sight with its height, and how far the line had run."""

    FIELDS = "sight", "height", "length", "setups"
    SHAPES = {"sight": Sight}

    def __init__(self, sight: Sight, height: int, figures: Figures) -> None:
        self.sight, self.height = sight, height
        self.length, self.setups = figures.place()


class Verdict(State):
    """With distances missing, the limit is a lower bound."""

    FIELDS = "name", "misclosure", "limit"

    def __init__(self, name: str, misclosure: int | None = None, limit: int | None = None) -> None:
        self.name, self.misclosure, self.limit = name, misclosure, limit


class Line(State):
    FIELDS = (
        "ref", "start", "height", "at", "figures", "sights", "twice", "known", "missed", "length",
        "shift", "broken", "rows", "pages", "concluded", "used", "lost", "standing", "datum",
        "tied",
    )  # fmt: skip
    SHAPES = {"figures": Figures, "sights": [Sight], "rows": [Row], "concluded": Verdict}

    def __init__(self, ref: int, start: str, height: int) -> None:
        self.ref, self.start, self.height = ref, start, height
        self.at = start  # the turning point that the open setup's backsight is on
        self.figures = Figures(height)  # up to that point
        self.sights: list[Sight] = []  # the backsights and foresights of the open setup
        self.twice = False  # each of them is read twice
        self.known: int | None = None  # the height of its foresight's point
        self.missed: str | None = None  # a known height on the way that the line did not meet
        self.length: int | None = None  # typed, for a line without distances
        self.shift: int | None = None  # a digital level's heights less ours
        self.broken = False
        self.rows: list[Row] = []
        self.pages = 0  # of rows before those, in the index
        self.concluded = Verdict(OPEN)  # once it has ended
        self.used = False  # its heights have become points
        self.lost = ""  # a known height that it missed, if that or its reading was withdrawn
        self.standing = CHECKED  # of those points
        self.datum = 0  # if its heights count from an assumed 0: the ref of the line that began so
        self.tied = False  # they did, and have been moved onto a point of another datum

    def key(self, page: int) -> str:
        return "\x04%x.%d" % (self.ref, page)

    def sight(self, key: str) -> Sight | None:
        for sight in self.sights:
            if sight.key == key:
                return sight
        return None

    @property
    def complete(self) -> bool:
        return len(self.sights) == (4 if self.twice else 2)

    @property
    def due(self) -> str:
        return FORE if self.sight(BACK) and not self.complete else BACK

    @property
    def reached(self) -> str:
        """The point of the open setup's foresight."""
        fore = self.sight(FORE)
        return fore.id if fore else ""

    def mean(self, kind: str) -> Sight:
        """Of the open setup's backsights or foresights, on the point that they are of."""
        some = [sight for sight in self.sights if sight.kind == kind]
        distances = [sight.distance for sight in some if sight.distance is not None]
        distance = divide(sum(distances), len(some)) if len(distances) == len(some) else None
        reading = divide(sum([sight.reading for sight in some]), len(some))
        ref = (self.sight(kind) or some[0]).ref
        return Sight(kind, self.at if kind == BACK else self.reached, reading, distance, ref)

    def so_far(self, up_to: str = FORE) -> Figures:
        """With the open setup, as far as that has been read."""
        now: Figures = unpack(Figures, pack(self.figures))
        if self.sight(BACK):
            back = self.mean(BACK)
            now.backsight(back.reading, back.distance)
            if up_to == FORE and self.complete:
                fore = self.mean(FORE)
                now.foresight(fore.reading, fore.distance)
        return now

    def verdict(self, settings: "Settings") -> Verdict:
        if self.broken or self.known is None:
            return Verdict(BROKEN if self.broken else OPEN)
        now = self.so_far()
        misclosure, length = now.misclosure(self.known), self.length or now.length
        limit = levelling.allowed_misclosure(length, settings["level_a"], settings["level_b"])
        if abs(misclosure) <= limit:
            return Verdict(PASSED, misclosure, limit)
        return Verdict(FAILED if now.has_distances or self.length else UNJUDGED, misclosure, limit)

    def fold(self) -> None:
        """Move the open setup into the rows. One without its foresight does not count."""
        after = self.so_far()
        if self.sight(BACK):
            self.rows.append(Row(self.mean(BACK), self.figures.height, self.figures))
        if self.complete:
            self.rows.append(Row(self.mean(FORE), after.height, after))
            self.at, self.figures = self.reached, after
        self.sights = []


class Levelling(State):
    FIELDS = (
        "count", "line", "step", "step_refs", "last_kind", "last_id", "last_height", "method",
        "announced", "mark_id", "mark_height", "struck",
    )  # fmt: skip
    SHAPES = {"line": Line}

    count = 0  # of ended lines
    line: Line | None = None
    step = ""  # what an undo would withdraw, and its entries
    step_refs: list[int] = []
    last_kind = last_id = ""  # of the last sight, or "start"
    last_height = 0
    # From a digital level: its method, that a line's start height comes next, and a height on
    # which a line starts if a backsight to it follows.
    method = 0
    announced = False
    mark_id: str | None = None
    mark_height = 0
    struck = False  # a DiNi's last line was one that it had struck out

    def note_step(self, step: str, ref: int) -> None:
        self.step, self.step_refs = step, [ref]

    def note_height(self, kind: str, id: str, height: int) -> None:
        self.last_kind, self.last_id, self.last_height = kind, id, height


def level_work(job: Job) -> Levelling:
    return job.work("levelling", Levelling)


def begin(job: Job, ref: int, id: str, height: int) -> Line:
    work = level_work(job)
    work.note_height("start", id, height)
    line = work.line = Line(ref, id, height)
    line.datum = datum_of(job, id, height)
    return line


def datum_key(id: str, height: int | None) -> str:
    return "\x04~%s %s" % (height, id)


def datum_of(job: Job, id: str, height: int | None) -> int:
    """As Line.datum, of a point's height."""
    return int(job.index.get(datum_key(id, height)) or 0)


def in_hand(job: Job) -> Line:
    line = level_work(job).line
    if not line or line.broken:
        raise SurveyError("the level line is broken" if line else "no level line is open")
    return line


def known_height(job: Job, id: str, datum: int | None = None) -> int | None:
    """Of a control point, or of one that was levelled before; on this datum, if one is given."""
    point = job.points.get(id)
    if point and (point.kind == CONTROL or (point.kind == COMPUTED and point.e is None)):
        return point.h if datum is None or datum == datum_of(job, id, point.h) else None
    return None
