"""What NMEA sentences say, and the readers of their fields.

Fields stay bytes: MicroPython looks every new str up among its interned names, which is slow.
"""

from tribrach.core import SurveyError
from tribrach.core.geometry import length
from tribrach.instruments.reading import FIX, SHOT, Reading

# One scale for every sentence, worst first. Work needs RTK_FIXED or better.
NO_FIX, AUTONOMOUS, DGPS, RTK_FLOAT, RTK_FIXED, TOTAL_STATION = 0, 1, 2, 3, 4, 5
QUALITIES = ("no fix", "autonomous", "DGPS", "RTK float", "RTK fixed", "total station")

# What a height counts from.
ELLIPSOID = "ellipsoid"
SEA_LEVEL = "sea level"  # by the receiver's own geoid model, which may be metres out
LOCAL = "local"  # as the instrument is set up; the sentence does not say


class Fix(Reading):
    """A position of the antenna: latitude and longitude, or e and n, or neither if NO_FIX."""

    kind = FIX
    quality = NO_FIX
    time: int | None = None  # ms since midnight UTC
    latitude: int | None = None  # 1e-8 arc minute, as core.mercator takes them
    longitude: int | None = None
    surface = LOCAL  # what h counts from
    separation: int | None = None  # sea level above the ellipsoid
    satellites: int | None = None
    dop: int | None = None  # hundredths
    age: int | None = None  # of the corrections, ms
    sigma: int | None = None  # the receiver's own estimate of its position's accuracy
    scatter: int | None = None  # of a mean: how far the farthest fix lies from it, in plan

    def height(self, surface: str) -> int | None:
        """The height above that surface, or None if the sentence cannot tell it."""
        if surface == self.surface:
            return self.h
        if surface == ELLIPSOID and self.h is not None and self.separation is not None:
            return self.h + self.separation
        return None


class Accuracy(Reading):
    """GST: standard deviations of the fix that has the same time."""

    time: int | None = None
    sigma_e: int | None = None
    sigma_n: int | None = None
    sigma_h: int | None = None


class Clock(Reading):
    """RMC: seconds since 2000-01-01 UTC, or None while the receiver is unsure."""

    seconds: int | None = None


class Range(Reading):
    """A rangefinder's shot. hz is a compass bearing, and None from a model without a compass."""

    kind = SHOT
    weak = False  # the rangefinder doubts its target


def plan_sigma(reading: Reading) -> int | None:
    """From a GST, or a fix that has its own."""
    east, north = getattr(reading, "sigma_e", None), getattr(reading, "sigma_n", None)
    return getattr(reading, "sigma", None) if east is None or north is None else length(east, north)


def bad_field() -> SurveyError:
    return SurveyError("NMEA sentence has a bad field")


def number(field: bytes, places: int, signed: bool = False) -> int | None:
    """A decimal field times 10**places, or None if it is empty. Further decimals are dropped."""
    if not field:
        return None
    whole, _, fraction = field.partition(b".")
    negative = signed and field[0] == 45
    if negative or signed and field[0] == 43:
        whole = whole[1:]
    if len(whole) > 9 or not (whole + fraction).isdigit():
        raise bad_field()
    value = int(whole + (fraction + b"00000000")[:places] or b"0")
    return -value if negative else value


def time_of_day(field: bytes) -> int | None:
    """hhmmss.ss as ms since midnight."""
    packed = number(field, 3)
    if packed is None:
        return None
    hours, minutes, ms = packed // 10_000_000, packed // 100_000 % 100, packed % 100_000
    if hours > 23 or minutes > 59 or ms > 60_999:
        raise bad_field()
    return (hours * 60 + minutes) * 60_000 + ms


def quality(field: bytes, scale: bytes) -> int:
    """Look a sentence's own quality number up in its scale. An unknown one is no fix."""
    code = number(field, 0) or 0
    return scale[code] if code < len(scale) else NO_FIX
