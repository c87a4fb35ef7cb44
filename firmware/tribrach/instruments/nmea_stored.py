"""NMEA as a job stores it: one sentence, or several that make one fix."""

from math import cos, pi

from tribrach.core import SurveyError, divide
from tribrach.core.geometry import length
from tribrach.instruments import nmea
from tribrach.instruments.fix import Fix, Range, plan_sigma
from tribrach.instruments.reading import FIX, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_HALF_TURN = 1_080_000_000_000
_MINUTE = 1.852  # 1e-8 arc minute, in 0.01 mm


def read(line: bytes, foot: str) -> Reading:
    if b"\n" in line:
        return average(line.split(b"\r\n"))
    reading = nmea.parse(line, foot)
    if isinstance(reading, Range):
        reading.compass, reading.hz = reading.hz, None
        reading.doubt = "the rangefinder's target was weak" if reading.weak else None
    return reading


def average(sentences: list[bytes]) -> Fix:
    """The mean position, with the worst quality, age, DOP and sigma of any of them."""
    fixes: "list[Any]" = []
    sigmas = []
    for sentence in sentences:
        reading: "Any" = nmea.parse(sentence)
        if reading.kind == FIX:
            fixes.append(reading)
        sigmas.append(plan_sigma(reading) or 0)
    if not fixes or not min([fix.quality for fix in fixes]):
        raise SurveyError("the sentences hold no fix")
    mean = fixes[0]
    geographic = mean.latitude is not None
    if [f for f in fixes if (f.latitude is not None, f.surface) != (geographic, mean.surface)]:
        raise SurveyError("the fixes are of different kinds")
    offsets = []
    for name in ("longitude", "latitude") if geographic else ("e", "n"):
        first = getattr(mean, name)
        steps = [(getattr(f, name) - first + _HALF_TURN) % (2 * _HALF_TURN) for f in fixes]
        middle = divide(sum(steps), len(steps))
        setattr(mean, name, first + middle - _HALF_TURN)
        offsets.append([step - middle for step in steps])
    for name in ("h", "separation"):
        values = [getattr(fix, name) for fix in fixes]
        setattr(mean, name, None if None in values else divide(sum(values), len(values)))
    up = _MINUTE if geographic else 1.0
    across = up * cos(mean.latitude / _HALF_TURN * pi) if geographic else 1.0
    mean.scatter = max([length(round(x * across), round(y * up)) for x, y in zip(*offsets)])
    mean.quality = min([fix.quality for fix in fixes])
    mean.age = max([fix.age or 0 for fix in fixes])
    mean.dop = max([fix.dop or 0 for fix in fixes])
    mean.sigma = max(sigmas) or None
    return mean
