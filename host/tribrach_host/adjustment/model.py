"""A network, and what its adjustment comes to."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto

PLAN, HEIGHT = 0, 1  # the two parts of a point, which are held or determined apart
AXES = (0, 1), (2,)  # of each part, among east, north and height


class Kind(StrEnum):
    DIRECTION = "direction"
    ANGLE = "angle"
    BEARING = "bearing"
    DISTANCE = "distance"
    SLOPE = "slope distance"
    ZENITH = "zenith angle"
    RISE = "height difference"
    EAST = "east"
    NORTH = "north"
    LEVEL = "height"


ANGULAR = Kind.DIRECTION, Kind.ANGLE, Kind.BEARING, Kind.ZENITH
COORDINATES = Kind.EAST, Kind.NORTH, Kind.LEVEL
_PARTS = {
    Kind.SLOPE: (PLAN, HEIGHT), Kind.ZENITH: (PLAN, HEIGHT), Kind.RISE: (HEIGHT,),
    Kind.LEVEL: (HEIGHT,),
}  # fmt: skip


class Role(Enum):
    NEW = auto()
    HELD = auto()
    DATUM = auto()  # a free network lies where these move least
    ASSUMED = auto()  # held only if nothing else fixes it


@dataclass(slots=True)
class Node:
    """`at` is east, north and height: final where they are held, and otherwise a first guess."""

    id: str
    at: list[float | None] = field(default_factory=lambda: [None] * 3)
    roles: list[Role] = field(default_factory=lambda: [Role.NEW] * 2)  # of PLAN and HEIGHT
    hidden: bool = False  # it is no point of the user's: a turning point, or an instrument's axis


@dataclass(slots=True, eq=False)
class Measurement:
    """Angles run clockwise, and a bearing from north. A coordinate has its point at both ends."""

    kind: Kind
    start: str
    end: str
    value: float
    sigma: float
    line: int | None = None
    back: str = ""  # the first arm of an angle
    circle: int = 0  # directions with the same number share an orientation
    lift: float = 0.0  # target height less instrument height
    scale: float = 1.0  # grid over ground, for a zenith angle
    control: bool = False  # it is a coordinate of weighted control

    @property
    def ids(self) -> tuple[str, ...]:
        return (self.start, self.end, self.back) if self.back else (self.start, self.end)

    @property
    def parts(self) -> tuple[int, ...]:
        return _PARTS.get(self.kind, (PLAN,))

    @property
    def name(self) -> str:
        if self.kind in COORDINATES:
            return f"{self.kind} of {self.end}"
        if self.back:
            return f"{self.kind} at {self.start} from {self.back} to {self.end}"
        return f"{self.kind} from {self.start} to {self.end}"


@dataclass
class Network:
    nodes: dict[str, Node] = field(default_factory=dict)
    measurements: list[Measurement] = field(default_factory=list)
    assumed: dict[int, float] = field(default_factory=dict)  # orientations, as Role.ASSUMED
    curvature: float = 0.0  # times the distance squared, what a sight's end lies above the ground
    confidence: float = 0.95
    posteriori: bool | None = None  # scale the errors by sigma0; None: only if the test fails
    notes: list[str] = field(default_factory=list)

    def node(self, id: str) -> Node:
        if id not in self.nodes:
            self.nodes[id] = Node(id)
        return self.nodes[id]


@dataclass(slots=True)
class Estimate:
    """A held coordinate has a value and no error. The ellipse is (major, minor, bearing)."""

    id: str
    at: list[float | None]
    errors: list[float | None]
    ellipse: tuple[float, float, float] | None = None
    checked: bool = True  # each measurement that it rests on is checked by others


@dataclass(slots=True)
class Residual:
    """v is adjusted less measured, r the redundancy number, and w is v over its own sigma."""

    measurement: Measurement
    v: float
    r: float
    w: float | None


@dataclass
class Suspect:
    residual: Residual
    alike: list[Measurement]  # a blunder in any of these would look the same

    @property
    def size(self) -> float:
        """By how much the measurement seems too large."""
        return -self.residual.v / self.residual.r


@dataclass
class Solution:
    points: dict[str, Estimate]
    orientations: dict[int, float]
    unchecked: set[int]  # circles whose orientation is not checked
    residuals: list[Residual]
    dof: int
    defect: int  # of a free network's datum
    sigma0: float | None  # a posteriori over a priori
    limit: float | None  # of sigma0
    scaled: bool  # the errors are multiplied by sigma0
    converged: bool
    undetermined: dict[tuple[str, int], str]  # by id and part: why
    notes: list[str]
    suspects: list[Suspect] = field(default_factory=list)
    dropped: bool = False  # the suspects are left out of it

    @property
    def is_guess(self) -> bool:
        """A suspect is left out that may not be the wrong one."""
        return self.dropped and any(suspect.alike for suspect in self.suspects)

    @property
    def passed(self) -> bool:
        return self.converged and not self.is_guess and (self.sigma0 or 0) <= (self.limit or 0)
