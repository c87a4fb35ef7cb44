"""A point, its id, and its record in the index.

A record is a byte for its kind and its own standing, a byte of flags, one of these, and the code:
- 24 bytes for each sighting;
- with no sightings, the ref and the coordinates, and a sigma if there is one;
- only the ref of a single shot that the journal alone explains, as most do.
A levelled height, its standing and a zero byte may follow the code.
"""

from struct import pack, unpack_from

from tribrach.core import SurveyError
from tribrach.job.checks import CHECKED
from tribrach.job.sightings import Sighting
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.job.checks import Position

CONTROL, DESIGN, COMPUTED, ADJUSTED, STATION, MEASURED = "cdxasm"
KINDS = {
    CONTROL: "control", DESIGN: "design", COMPUTED: "computed",
    ADJUSTED: "adjusted", STATION: "station", MEASURED: "measured",
}  # fmt: skip
BURIED = "\x07"  # and an id: the key of the entry that withdrew its point, and that point's record
MAX_TEXT = 32
MAX_SIGHTINGS = 32

# The byte of flags. With _SIGMA and a count, the shot is read again with a foot of _FEET.
STAKED, _SIGMA, _COUNT = 0x40, 0x80, 0x3F
_FEET = "", "ft", "usft"
_NONE = -0x7FFFFFFF
_STANDING = 32  # each step of it takes this from the letter of the kind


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


class Fixed(State):
    """A position as a receiver gave it, before any site calibration.

    One that is not `national` came from a total station, and is in the job's own grid already.
    """

    FIELDS = "at", "national", "sigma"
    SHAPES = {"at": tuple}

    def __init__(self, at: "Position", national: bool, sigma: int = 0) -> None:
        self.at, self.national, self.sigma = at, national, sigma


class Point:
    """ref is the entry that made it. e and n are None until its setup is placed."""

    e: "Any" = None
    n: "Any" = None
    h: int | None = None
    sigma = 0  # how well a given point is known; 0 if that was not said
    own = CHECKED  # its standing apart from its setups or the site calibration
    standing = CHECKED  # with those, once it has been looked up
    flags = 0
    astray = False  # a setup disagrees with the first, and is left out of the mean
    fixed: Fixed | None = None  # of a point that comes from a fix
    on_site = False  # the site calibration has been applied to that
    levelled: "Any" = None  # the height that replaces its own, and the standing of that
    foot = ""  # if the record has only the shot's ref: the unit to read that shot with

    def __init__(self, id: str, kind: str, ref: int, code: str = "") -> None:
        self.id = id
        self.kind = kind
        self.ref = ref
        self.code = code
        self.sightings: list[Sighting] = []

    @property
    def at(self) -> "Position":
        return self.e, self.n, self.h

    def encode(self) -> bytes:
        (e, n, h), sigma, fixed = self.at, self.sigma, self.fixed
        if fixed:  # no other point's sigma is negative
            (e, n, h), sigma = fixed.at, -2 - fixed.sigma if fixed.national else -1
        sightings = [] if fixed else self.sightings  # a shot checks a fix, and does not join it
        flags = self.flags | (len(sightings) or (_SIGMA if sigma else 0))
        data = bytes((ord(self.kind) - _STANDING * self.own, flags))
        for s in sightings:
            values = s.setup, s.ref, s.hz, s.zenith, s.distance, s.dh
            data += pack("<IIiiii", *[_NONE if v is None else v for v in values])
        if not sightings:
            e, n = (_NONE << 16, 0) if e is None else (e, n)
            h = _NONE if h is None else h
            data += pack("<IiHiHi", self.ref, e >> 16, e & 0xFFFF, n >> 16, n & 0xFFFF, h)
            if sigma:
                data += pack("<i", sigma)
        data += self.code.encode()
        return data + pack("<iH", *self.levelled) if self.levelled else data


def encode_shot(ref: int, foot: str, code: str, own: int) -> bytes:
    """The record of a point whose one sighting can be read from the journal again."""
    head = pack("<BBI", ord(MEASURED) - _STANDING * own, _SIGMA | _FEET.index(foot), ref)
    return head + code.encode()


def decode(id: str, data: bytes) -> Point:
    """A point from its record; a measured one still without coordinates, or even sightings."""
    own = (ord("z") - data[0]) // _STANDING
    point = Point(id, chr(data[0] + _STANDING * own), 0)
    if own:
        point.own = point.standing = own
    point.flags, count = data[1] & STAKED, data[1] & _COUNT
    if not count:
        point.ref, e, e_low, n, n_low, h = unpack_from("<IiHiHi", data, 2)
        if e != _NONE:
            point.e, point.n = (e << 16) + e_low, (n << 16) + n_low
        point.h, end = None if h == _NONE else h, 22
        if data[1] & _SIGMA:
            sigma, end = unpack_from("<i", data, 22)[0], 26
            point.sigma = sigma if sigma >= 0 else max(-2 - sigma, 0)
            if sigma < 0:
                point.fixed = Fixed(point.at, sigma < -1, point.sigma)
    elif data[1] & _SIGMA:
        point.ref, point.foot, end = unpack_from("<I", data, 2)[0], _FEET[count], 6
    else:
        end = 2 + 24 * count
        for at in range(2, end, 24):
            setup, ref, *values = unpack_from("<IIiiii", data, at)
            point.sightings.append(
                Sighting(setup, ref, *[None if v == _NONE else v for v in values])
            )
        point.ref = point.sightings[0].ref
    if len(data) > end and not data[-1]:
        point.levelled, data = unpack_from("<iH", data, len(data) - 6), data[:-6]
    point.code = data[end:].decode()
    return point
