"""Reference lines and arcs.

Chainage runs from the start, offsets are positive to the right, and both are on the ground:
excess is grid length over ground length, less one, as reduction.scale_excess gives it.
"""

from tribrach.core import M, SurveyError, divide
from tribrach.core.cogo import foot, orthogonal, step, vector
from tribrach.core.fixed import BITS, ONE, PI, atan2, root, sincos
from tribrach.core.geometry import length, resolve
from tribrach.core.reduction import to_grid, to_ground

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.cogo import Position

    Heights = tuple[int | None, int | None]

_MAX_RADIUS = 1_000_000 * M


class Line:
    """From start through end, and on beyond both.

    heights are those of start and end. The grade between them is even; with one it is level.
    """

    def __init__(
        self,
        start: "Position",
        end: "Position",
        heights: "Heights" = (None, None),
        excess: float = 0.0,
    ) -> None:
        self.start, self.end, self._heights, self._excess = start, end, heights, excess
        self.length = to_ground(length(*vector(start, end)), excess)

    def height(self, chainage: int) -> int | None:
        first, last = self._heights
        if first is None or last is None:
            return last if first is None else first
        return first + divide((last - first) * chainage, self.length)

    def locate(self, point: "Position", h: int | None = None) -> tuple[int, int, int | None]:
        """(chainage, offset, height above the reference) of a point."""
        chainage, offset = [to_ground(v, self._excess) for v in self._locate(point)]
        design = self.height(chainage)
        return chainage, offset, None if h is None or design is None else h - design

    def place(self, chainage: int, offset: int = 0, up: int = 0) -> tuple[int, int, int | None]:
        """(e, n, h): the inverse of locate."""
        e, n = self._place(to_grid(chainage, self._excess), to_grid(offset, self._excess))
        design = self.height(chainage)
        return e, n, None if design is None else design + up

    def _locate(self, point: "Position") -> tuple[int, int]:
        return foot(self.start, self.end, point)[1:]

    def _place(self, chainage: int, offset: int) -> "Position":
        return orthogonal(self.start, self.end, chainage, offset)


class Arc(Line):
    """From start to end about a centre; arc_radius and arc_through make one.

    side is 1 if it curves to the right and -1 if to the left. radius is on the ground.
    """

    def __init__(
        self,
        start: "Position",
        end: "Position",
        centre: "Position",
        side: int,
        heights: "Heights",
        excess: float,
    ) -> None:
        super().__init__(start, end, heights, excess)
        self.centre, self.side = centre, side
        self._spoke = vector(centre, start)
        if abs(self._spoke[0]) + abs(self._spoke[1]) > _MAX_RADIUS:
            raise SurveyError("the arc is straight")
        self._radius = length(*self._spoke)
        self._sweep = self._angle(end) % (2 * PI)
        self.radius = to_ground(self._radius, excess)
        self.length = to_ground(divide(self._sweep * self._radius, ONE), excess)

    def _angle(self, point: "Position") -> int:
        along, right = resolve(self.centre, self._spoke, point)
        if not (along or right):
            raise SurveyError("the point is at the arc's centre")
        return atan2(right * self.side, along)

    def _locate(self, point: "Position") -> tuple[int, int]:
        lowest = self._sweep // 2 - PI  # a point off the arc belongs to the nearer end
        angle = (self._angle(point) - lowest) % (2 * PI) + lowest
        inward = self._radius - length(*vector(self.centre, point))
        return divide(angle * self._radius, ONE), inward * self.side

    def _place(self, chainage: int, offset: int) -> "Position":
        radius = self._radius - offset * self.side
        if radius <= 0:
            raise SurveyError("the offset is beyond the arc's centre")
        sine, cosine = sincos((chainage << BITS) // self._radius * self.side)
        return step(self.centre, self._spoke, cosine * radius, sine * radius, self._radius << BITS)


def arc_radius(
    start: "Position",
    end: "Position",
    radius: int,
    heights: "Heights" = (None, None),
    excess: float = 0.0,
) -> Arc:
    """The shorter arc between two points. A positive radius curves to the right."""
    chord = vector(start, end)
    square = chord[0] * chord[0] + chord[1] * chord[1]
    diameter = 2 * abs(to_grid(radius, excess))
    if diameter < length(*chord) - 1:
        raise SurveyError("the radius is less than half the chord")
    side = 1 if radius > 0 else -1
    across = root(max(0, diameter * diameter - square) * square)
    centre = step(start, chord, square, side * across, 2 * square)
    return Arc(start, end, centre, side, heights, excess)


def arc_through(
    start: "Position",
    middle: "Position",
    end: "Position",
    heights: "Heights" = (None, None),
    excess: float = 0.0,
) -> Arc:
    """The arc from start through middle to end. heights are those of start and end."""
    chord = vector(start, end)
    along, right = resolve(start, chord, middle)
    if not right:
        raise SurveyError("the three points are in one line")
    side = 1 if right < 0 else -1
    east, north = vector(start, middle)
    across = (along - east * east - north * north) * side
    centre = step(start, chord, abs(right), across, 2 * abs(right))
    return Arc(start, end, centre, side, heights, excess)
