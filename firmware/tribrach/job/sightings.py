"""A shot as its setup sees it, and where that puts the mark."""

from tribrach.core import HALF, M
from tribrach.core.geometry import components
from tribrach.core.reduction import face_mean, meridian_offset, scale_excess, to_grid
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tribrach.job.checks import Position, Settings


GROSS_ANGLE = 500_000  # beyond any instrument's error: another target, or another zero

_WIDEST, _STRETCHED, _TROPICS = 340_000 * M, 450_000 * M, 1_000_000 * M


class Sighting(State):
    FIELDS = "setup", "ref", "hz", "zenith", "distance", "dh"

    def __init__(
        self,
        setup: int,
        ref: int,
        hz: int | None,
        zenith: int | None,
        distance: int | None,
        dh: int | None,
    ) -> None:
        self.setup = setup  # the ref of its setup
        self.ref = ref  # of its shot
        self.hz = hz  # as in face I
        self.zenith = zenith  # as read
        self.distance = distance  # horizontal, on the ground
        self.dh = dh  # of the mark over the instrument's axis

    @property
    def face(self) -> int:
        return 2 if (self.zenith or 0) > HALF else 1

    def copy(self) -> "Sighting":
        return Sighting(self.setup, self.ref, self.hz, self.zenith, self.distance, self.dh)


class Place(State):
    """Where a setup stands, and how its circle is turned."""

    FIELDS = "e", "n", "axis", "orientation", "reduces", "hi"

    def __init__(
        self,
        e: int,
        n: int,
        axis: int | None,
        orientation: int,
        reduces: int = 1,
        hi: int | None = None,
    ) -> None:
        self.e, self.n = e, n
        self.axis = axis  # the height of the instrument's axis
        self.orientation = orientation  # bearing less circle reading
        self.reduces = reduces  # 0 if its distances are on the grid already
        self.hi = hi


def _face_mean(values: list[int | None], faces: list[int], angle: bool) -> int | None:
    known = [face for face, value in zip(faces, values) if value is not None]
    return face_mean([v for v in values if v is not None], known, angle) if known else None


def mean(sightings: "Sequence[Sighting]") -> Sighting:
    """Of hz, distance and dh from one setup, each face counting half. Do not change the result."""
    first = sightings[0]
    if len(sightings) == 1:
        return first
    faces = [s.face for s in sightings]
    hz = _face_mean([s.hz for s in sightings], faces, True)
    distance = _face_mean([s.distance for s in sightings], faces, False)
    dh = _face_mean([s.dh for s in sightings], faces, False)
    return Sighting(first.setup, first.ref, hz, None, distance, dh)


def less(a: int | None, b: int | None) -> int | None:
    """a - b, if both are known."""
    return None if a is None or b is None else a - b


def plus(a: int | None, b: int | None) -> int | None:
    return None if a is None or b is None else a + b


def is_refused(settings: "Settings", east: int, north: int) -> bool:
    """Whether the job's projection has no such coordinates, so that they must be local ones.

    No zone is 340 km wide each way. Far from the equator, some countries stretch one to 450.
    """
    if settings["projection"] not in ("utm", "gk"):
        return False
    offset = abs(meridian_offset(east))
    return offset > _WIDEST and (offset > _STRETCHED or abs(north) < _TROPICS)


def excess(settings: "Settings", east: int, north: int, height: int | None) -> float:
    """Grid scale less one, for a line whose middle is there."""
    if is_refused(settings, east, north):
        return 0.0
    height = settings["mean_height"] if height is None else height
    return scale_excess(settings["projection"], meridian_offset(east), height, settings["scale"])


def locate(settings: "Settings", place: Place | None, sighting: Sighting) -> "Position | None":
    """The grid position of a shot, if the shot and its setup are enough for one."""
    if not place or sighting.hz is None or sighting.distance is None:
        return None
    east, north = components(sighting.hz + place.orientation, sighting.distance)
    h = plus(place.axis, sighting.dh)
    if place.reduces and settings["projection"] != "none":
        factor = excess(settings, place.e + east // 2, place.n, h)
        east, north = to_grid(east, factor), to_grid(north, factor)
    return place.e + east, place.n + north, h
