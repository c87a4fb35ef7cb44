"""Closure and adjustment of a traverse (Joeckel).

Angles run clockwise from back to fore, and every misclosure is should less is. The angular
misclosure is spread evenly, the others in proportion to leg length. No list of points is kept.
"""

from tribrach.core import FULL, HALF, SurveyError, divide
from tribrach.core.forecast_traverse import propagate
from tribrach.core.geometry import components, direction, length, signed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

MAX_STATIONS = 200


class Traverse:
    """The closure of a traverse; legs are horizontal grid distances.

    end is None while the traverse is open, and equals start for a loop. back is the bearing from
    the start to its reference, fore that from the end to its reference; either may be None.
    angles holds the one at the start if there is a back, the inner ones, and the one at the end if
    there is a fore. A loop or an open traverse with neither needs first, the bearing of its first
    leg; such a loop may end with the angle from its last leg to its first.

    The misclosures are angular, misclosure (vE, vN), along, across (to the right of the chord),
    linear and height, with ratio the n of 1:n. Each is None where nothing checks it; ratio also
    when the closure is perfect. Heights need start_height and the rise of every leg.
    """

    def __init__(
        self,
        start: tuple[int, int],
        angles: "Sequence[int]",
        legs: "Sequence[int]",
        end: tuple[int, int] | None = None,
        back: int | None = None,
        fore: int | None = None,
        first: int | None = None,
        rises: "Sequence[int] | None" = None,
        start_height: int | None = None,
        end_height: int | None = None,
    ) -> None:
        self.start, self.angles, self.legs, self.end = start, angles, legs, end
        self.back, self.fore, self.start_height = back, fore, start_height
        self.rises = None if start_height is None else rises
        self.is_loop = end == start
        self.ties = (back is not None) + (fore is not None)
        count = len(legs)
        if not 0 < count <= MAX_STATIONS:
            raise SurveyError("a traverse has 1 to %d legs" % MAX_STATIONS)
        if min(legs) <= 0:
            raise SurveyError("a leg is zero or negative")
        if end is None and fore is not None:
            raise SurveyError("a closing bearing needs a known end point")
        closing = self.is_loop and not self.ties and len(angles) == count
        wanted = count - 1 + self.ties + closing
        if len(angles) != wanted:
            raise SurveyError("%d legs need %d angles, not %d" % (count, wanted, len(angles)))
        if rises is not None and len(rises) != count:
            raise SurveyError("each leg needs a height difference")
        self.total = sum(legs)

        # _lead is the bearing into the station of the first angle.
        bend = 0
        for angle in angles:
            bend = (bend + (angle - HALF)) % FULL
        floating = False
        if back is not None:
            self._lead = back - HALF
        elif fore is not None:
            self._lead = fore - bend
        elif end is not None and not self.is_loop:
            self._lead, floating = 0, True
        elif first is not None:
            self._lead = first
        else:
            raise SurveyError("a loop or an open traverse needs a bearing to start from")
        self.angular: int | None = None
        if closing or self.ties == 2:
            self.angular = signed((0 if fore is None else fore - self._lead) - bend)

        self.misclosure: tuple[int, int] | None = None
        self.along: int | None = None
        self.across: int | None = None
        self.linear: int | None = None
        self.ratio: int | None = None
        self.height: int | None = None
        self.chord = 0
        self._turn: tuple[int, int, int] | None = None
        if end is not None:
            self._close(end[0] - start[0], end[1] - start[1], floating)
            if rises is not None and start_height is not None and end_height is not None:
                self.height = end_height - start_height - sum(rises)

    def _close(self, east: int, north: int, floating: bool) -> None:
        self.chord = chord = length(east, north)
        for _, e, n in self.run(self.angular or 0):  # noqa: B007
            pass
        if floating:
            span = length(e, n)
            if not span:
                raise SurveyError("the traverse returns to its start, but its end lies elsewhere")
            self._turn = e * east + n * north, n * east - e * north, span * chord
            e, n = self._turned(e, n)
        self.misclosure = e, n = east - e, north - n
        self.linear = linear = length(e, n)
        if linear:
            self.ratio = self.total // linear
        if chord:
            self.along = divide(e * east + n * north, chord)
            if not floating:
                self.across = divide(e * north - n * east, chord)

    def _turned(self, e: int, n: int) -> tuple[int, int]:
        if not self._turn:
            return e, n
        a, b, size = self._turn
        return divide(a * e + b * n, size), divide(a * n - b * e, size)

    def run(self, spread: int = 0) -> "Iterator[tuple[int, int, int]]":
        """For each leg (bearing, E, N of its far end less the start), with spread shared among
        the angles. With no bearing at all, the first leg runs north.
        """
        angles, raw = self.angles, self._lead % FULL
        bearing, count = raw, len(angles)
        index = -1 if self.back is None else 0
        e = n = 0
        for leg in self.legs:
            if index >= 0:
                raw = (raw + (angles[index] - HALF)) % FULL
                bearing = (raw + divide(spread * (index + 1), count)) % FULL
            index += 1
            east, north = components(bearing, leg)
            e += east
            n += north
            yield bearing, e, n

    def adjusted(self) -> "Iterator[tuple[int, tuple[int, int], int | None]]":
        """For each leg (adjusted bearing, adjusted point at its far end, that point's height).

        A station's orientation is the bearing of its leg less the circle reading along it.
        """
        ve, vn = self.misclosure or (0, 0)
        height, total = self.start_height or 0, self.total
        done = last_e = last_n = 0
        for i, (bearing, e, n) in enumerate(self.run(self.angular or 0)):
            done += self.legs[i]
            if self.end is not None:
                e, n = self._turned(e, n)
                e, n = e + divide(ve * done, total), n + divide(vn * done, total)
                bearing = direction(e - last_e, n - last_n)
                last_e, last_n = e, n
            level = None
            if self.rises is not None:
                height += self.rises[i]
                level = height + divide((self.height or 0) * done, total)
            yield bearing, (self.start[0] + e, self.start[1] + n), level

    def forecast(self, sigma_angle: int, sigma_distance: int, ppm: int = 0) -> tuple[int, int]:
        """Standard point errors (at the end before adjustment, at mid-traverse after it).

        For an open traverse, the first is the error of its last station so far.
        """
        points = [(0, 0)] + [(e, n) for _, e, n in self.run(self.angular or 0)]
        if self.is_loop:
            points[-1] = (0, 0)
        if self.back is None and self.fore is not None:
            points.reverse()
        ties = self.ties
        if not (ties or self._turn or self.angular is not None):
            ties = 1
        errors = propagate(points, sigma_angle, sigma_distance, ppm, ties)
        return length(errors[0], errors[1]), length(errors[2], errors[3])
