"""The job's points.

A measured point is kept as its sightings, relative to their setups. Its coordinates follow when
it is looked up, so a better orientation or an adjusted station carries its side shots along.

A record is the kind, a byte of flags, one of these, and the code:
- 24 bytes for each sighting;
- with no sightings, the ref and the coordinates, and a sigma if there is one;
- only the ref of a single shot that the journal alone explains, as most do.
"""

from struct import pack, unpack_from

from tribrach.core import HALF, SurveyError, divide
from tribrach.core.geometry import components
from tribrach.core.reduction import face_mean, meridian_offset, scale_excess, to_grid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from tribrach.store.index import Index
    from tribrach.survey.checks import Position, Settings
    from tribrach.survey.setup import Setup

    # (setup's ref, shot's ref, hz as in face I, zenith as read, horizontal ground distance, height
    # of the mark over the instrument's axis). Each of the last four may be None.
    Sighting = Sequence[Any]
    # (e, n, height of the instrument's axis or None, orientation, whether to reduce to the
    # grid, instrument height or None)
    Place = Sequence[Any]

CONTROL, DESIGN, COMPUTED, ADJUSTED, STATION, MEASURED = "cdxasm"
KINDS = {
    CONTROL: "control", DESIGN: "design", COMPUTED: "computed",
    ADJUSTED: "adjusted", STATION: "station", MEASURED: "measured",
}  # fmt: skip
MAX_TEXT = 32
MAX_SIGHTINGS = 32
STAKED = 0x40  # a flag; the low six bits of that byte count the sightings
_NONE = -0x7FFFFFFF
_SIGMA = 0x80  # a flag, with no sightings
_RECALL = {"ft": 0x81, "usft": 0x82}  # that byte for a shot that is read again with this foot


def checked(text: str, what: str = "point id") -> str:
    """An id or a code that may go into a job."""
    if len(text) > MAX_TEXT:
        raise SurveyError("a %s has at most %d characters" % (what, MAX_TEXT))
    if text and min(text) < " ":
        raise SurveyError("a %s cannot hold control characters" % what)
    if not text and what != "code":
        raise SurveyError("the %s is empty" % what)
    return text


def following(id: str) -> str:
    """K09 is followed by K10, and NAIL by NAIL1."""
    stem = id.rstrip("0123456789")
    digits = id[len(stem) :] if stem else id
    id = "%s%0*d" % (stem, len(digits), int(digits or "0") + 1)
    return id[-MAX_TEXT:] if len(id) > MAX_TEXT else id


def mean(sightings: "Sequence[Sighting]") -> "list[Any]":
    """[hz, distance, dh] from sightings of one setup, each face counting half."""
    if len(sightings) == 1:
        return [sightings[0][2], sightings[0][4], sightings[0][5]]
    result = []
    for column in (2, 4, 5):
        some = [s for s in sightings if s[column] is not None]
        faces = [2 if (s[3] or 0) > HALF else 1 for s in some]
        result.append(face_mean([s[column] for s in some], faces, column == 2) if some else None)
    return result


def excess(settings: "Settings", east: int, height: int | None) -> float:
    """Grid scale less one, for a line whose middle has this easting."""
    height = settings["mean_height"] if height is None else height
    return scale_excess(settings["projection"], meridian_offset(east), height, settings["scale"])


def locate(
    settings: "Settings",
    place: "Place | None",
    hz: int | None,
    distance: int | None,
    dh: int | None,
) -> "Position | None":
    """The grid position of a shot, if the shot and its setup are enough for one."""
    if not place or hz is None or distance is None:
        return None
    east, north = components(hz + place[3], distance)
    h = None if dh is None or place[2] is None else place[2] + dh
    if place[4] and settings["projection"] != "none":
        factor = excess(settings, place[0] + east // 2, h)
        east, north = to_grid(east, factor), to_grid(north, factor)
    return place[0] + east, place[1] + north, h


class Point:
    """ref is the entry that made it. e and n are None until its setup is placed."""

    e: "Any" = None
    n: "Any" = None
    h: "Any" = None
    sigma = 0  # how well a given point is known; 0 if that was not said
    flags = 0
    astray = False  # a setup disagrees with the first, and is left out of the mean

    def __init__(self, id: str, kind: str, ref: int, code: str = "") -> None:
        self.id = id
        self.kind = kind
        self.ref = ref
        self.code = code
        self.sightings: "list[Sighting]" = []

    def encode(self) -> bytes:
        form = len(self.sightings) or (_SIGMA if self.sigma else 0)
        data = bytes((ord(self.kind), self.flags | form))
        for sighting in self.sightings:
            data += pack("<IIiiii", *[_NONE if v is None else v for v in sighting])
        if not self.sightings:
            e, n = (_NONE << 16, 0) if self.e is None else (self.e, self.n)
            h = _NONE if self.h is None else self.h
            data += pack("<IiHiHi", self.ref, e >> 16, e & 0xFFFF, n >> 16, n & 0xFFFF, h)
            if self.sigma:
                data += pack("<i", self.sigma)
        return data + self.code.encode()


def decode(id: str, data: bytes) -> Point:
    """A point from its record; a measured one still without coordinates, or even sightings."""
    point = Point(id, chr(data[0]), 0)
    point.flags, count = data[1] & STAKED, data[1] & 0x3F
    if not count:
        point.ref, e, e_low, n, n_low, h = unpack_from("<IiHiHi", data, 2)
        if e != _NONE:
            point.e, point.n = (e << 16) + e_low, (n << 16) + n_low
        point.h, end = None if h == _NONE else h, 22
        if data[1] & _SIGMA:
            point.sigma, end = unpack_from("<i", data, 22)[0], 26
    elif data[1] > _SIGMA:
        point.ref, end = unpack_from("<I", data, 2)[0], 6
    else:
        end = 2 + 24 * count
        for at in range(2, end, 24):
            values = unpack_from("<IIiiii", data, at)
            point.sightings.append([None if v == _NONE else v for v in values])
        point.ref = point.sightings[0][1]
    point.code = data[end:].decode()
    return point


class Points:
    def __init__(self, index: "Index", settings: "Settings") -> None:
        self.index = index
        self.settings = settings
        self.setup: "Setup | None" = None  # the open one, whose place may still change
        self._last: "tuple[int, Place | None]" = (-1, None)
        self._recalled: "Sighting" = (-1, -1)

    def get(self, id: str) -> Point | None:
        data = self.index.get(id) if id >= " " else b""
        if not data:
            return None
        point = decode(id, data)
        if data[1] & 0x3F:
            if not point.sightings and self.index.recall:
                if self._recalled[1] != point.ref:
                    foot = "ft" if data[1] == _RECALL["ft"] else "usft"
                    self._recalled = self.index.recall(point.ref, foot)
                point.sightings.append(list(self._recalled))
            self._resolve(point)
        return point

    def put(self, point: Point) -> None:
        self.index.put(point.id, point.encode())

    def put_shot(self, id: str, sighting: "Sighting", code: str) -> None:
        """A new point whose sighting index.recall gives again."""
        head = pack("<BBI", ord(MEASURED), _RECALL[self.settings["foot"]], sighting[1])
        self.index.put(id, head + code.encode())
        self._recalled = sighting

    def remove(self, id: str) -> None:
        self.index.put(id, b"")

    def candidates(self, kind: str) -> "Iterator[Point]":
        """Given points of a kind, in no order. Some are outdated: confirm the chosen one."""
        for id, data in self.index.scan(b"\t" + kind.encode()):
            if id >= " " and data and chr(data[0]) == kind and not data[1] & 0x3F:
                yield decode(id, data)

    def place(self, ref: int) -> "Place | None":
        if self.setup and self.setup.ref == ref:
            return self.setup.place(self.settings)
        if self._last[0] != ref:
            text = self.index.get("\x01%x" % ref).decode()
            self._last = ref, [int(v) if v else None for v in text.split(",")] if text else None
        return self._last[1]

    def set_place(self, ref: int, place: "Place | None") -> None:
        """Fix where a closed setup stood. Its points move with it."""
        text = ",".join(["" if v is None else "%d" % v for v in place or ()])
        self.index.put("\x01%x" % ref, text.encode())
        self._last = ref, place

    def _resolve(self, point: Point) -> None:
        """The mean over the setups that agree with the first."""
        found: "list[Any]" = []
        done = []
        for sighting in point.sightings:
            ref = sighting[0]
            if ref in done:
                continue
            done.append(ref)
            polar = mean([s for s in point.sightings if s[0] == ref])
            place = self.place(ref)
            if place and point.kind == STATION and place[5] is not None:
                polar[2] = -place[5]
            at = locate(self.settings, place, *polar)
            if at and found and self._apart(found[0], at):
                point.astray = True
            elif at:
                found.append(at)
        if len(found) == 1:
            point.e, point.n, point.h = found[0]
        elif found:
            columns = [[at[i] for at in found if at[i] is not None] for i in range(3)]
            point.e, point.n, point.h = [divide(sum(c), len(c)) if c else None for c in columns]

    def _apart(self, a: "Position", b: "Position") -> bool:
        if (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 > self.settings["tol_position"] ** 2:
            return True
        return not (a[2] is None or b[2] is None or abs(a[2] - b[2]) <= self.settings["tol_height"])
