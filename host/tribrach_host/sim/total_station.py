"""A simulated total station, in float64 metres and gon. It shares no formula with the firmware.

The earth is a sphere and the line of sight an arc, so the firmware's series are put to the test.
"""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

from tribrach.core import GON, M
from tribrach.instruments import gsi_words
from tribrach_host.sim.total_station_wire import Wire

_RADIUS = 6_380_000.0
_REFRACTION = 0.13
_RADIAN = math.pi / 200
_PRISM_RADIUS = 0.03  # m
_BEAM = 0.05  # gon: half the distance meter's divergence
_SEARCH = 1.4  # gon: how far from the crosshair the instrument finds a prism by itself

Scale = float | Callable[[float, float, float], float]


class Observation(NamedTuple):
    hz: float
    zenith: float
    slope: float | None


class TotalStation:
    """Sigmas and axis errors are in gon and metres.

    scale is grid length over ground length at the sight's mean height, or a function of
    (e, n, h) that gives it. protocol is "online", "geocom", "both", or "push" for a Leica that
    takes no commands; or one of `makes.MAKES`, whose units are `line_units`. With a framing, the
    controller's port must match it and the baud rate. `wire` scripts the faults.

    The target needs `true_constant`, in mm, and the air `true_ppm`. The instrument applies
    `constant` and `ppm`, as keyed in.
    """

    def __init__(
        self,
        seed: int = 0,
        *,
        gsi16: bool = True,
        sigma_angle: float = 0.0005,
        sigma_distance: float = 0.001,
        collimation: float = 0.0,
        index_error: float = 0.0,
        scale: Scale = 1.0,
        protocol: str = "both",
        motorised: bool = True,
        baud: int = 19200,
        framing: str | None = None,
        line_units: str = "dms/m",
    ) -> None:
        self.gsi16 = gsi16
        self.sigma_angle = sigma_angle
        self.sigma_distance = sigma_distance
        self.collimation = collimation
        self.index_error = index_error
        self.scale = scale
        self.motorised = motorised
        self.framing = framing
        self.line_units = line_units
        self.angle_unit = gsi_words.GON
        self.length_unit = gsi_words.MM_TENTH if gsi16 else gsi_words.MM
        self.wire = Wire(self, protocol, baud)
        self.hz, self.zenith = 0.0, 100.0  # what the circles would read without noise
        self.ht = 0.0  # as keyed in at the instrument; the prism does not move with it
        self.true_constant = self.true_ppm = self.constant = 0.0
        self.ppm = 0
        self._random = random.Random(seed)
        self._block = 0
        self._prism: tuple[float, float, float] | None = None
        self.set_up(0.0, 0.0, 0.0, 0.0, 0.0)

    def set_up(self, e: float, n: float, h: float, hi: float, zero_bearing: float = 0.0) -> None:
        """Stand over a mark, with the circle's zero on a grid bearing."""
        self._axis = (e, n, h + hi)
        self.hi = hi  # as keyed in
        self.zero_bearing = zero_bearing

    def hold_pole(self, e: float, n: float, h: float, ht: float) -> None:
        """Stand the prism over a mark. The telescope stays where it is."""
        self._prism = (e, n, h + ht)
        self.ht = ht

    def remove_prism(self) -> None:
        self._prism = None

    def aim(self, e: float, n: float, h: float, ht: float, face: int = 1) -> None:
        """Stand the prism over a mark and point the telescope at it."""
        self.hold_pole(e, n, h, ht)
        self.point(*self._sight((e, n, h + ht), face)[:2])

    def point(self, hz: float, zenith: float) -> None:
        """Turn the telescope until the circles read these."""
        self.hz, self.zenith = hz % 400, zenith % 400

    @property
    def face(self) -> int:
        return 2 if self.zenith > 200 else 1

    def find_prism(self) -> bool:
        """Centre on the prism if it is in the field of view, as a robotic instrument does."""
        sight = self._in_view(_SEARCH)
        if sight:
            self.point(*sight[:2])
        return sight is not None

    def observe(self, distance: bool = True) -> Observation:
        """A reading with noise. It has no slope distance unless the beam meets the prism."""
        noise = self._random.gauss
        sight = self._in_view(_BEAM) if distance else None
        return Observation(
            (self.hz + noise(0, self.sigma_angle)) % 400,
            (self.zenith + noise(0, self.sigma_angle)) % 400,
            self._ranged(sight[2]) + noise(0, self.sigma_distance) if sight else None,
        )

    def word(self, index: int, seen: Observation) -> str | None:
        """A GSI word in the instrument's units, or None for one that it does not have."""
        if index == 51:
            return gsi_words.corrections_word(self.ppm, round(self.constant), self.gsi16)
        if index in (21, 22):
            angle = round((seen.hz if index == 21 else seen.zenith) * GON)
            return gsi_words.value_word(index, angle, self.angle_unit, self.gsi16, "32")
        lengths = {31: seen.slope, 87: self.ht, 88: self.hi}
        if index not in lengths:
            return None
        length = lengths[index]
        value = None if length is None else round(length * M)
        flags = ".0" if index == 31 else ".1"
        return gsi_words.value_word(index, value, self.length_unit, self.gsi16, flags)

    def record(self, point_id: str | int, distance: bool = True) -> bytes:
        """The line that the instrument pushes when its own key is pressed."""
        seen = self.observe(distance)
        if self.wire.make:
            return self.wire.make.record(str(point_id), seen).encode()
        self._block += 1
        words = [gsi_words.text_word(11, str(point_id), self.gsi16, self._block)]
        words += filter(None, (self.word(index, seen) for index in (21, 22, 31, 51, 87, 88)))
        return gsi_words.line(words) + b"\r\n"

    def receive(self, data: bytes, now_ms: int) -> None:
        self.wire.receive(data, now_ms)

    def transmit(self, now_ms: int) -> bytes:
        """The bytes that have left the instrument since the last call."""
        return self.wire.transmit(now_ms)

    def _ranged(self, slope: float) -> float:
        scale = (1e6 + self.ppm) / (1e6 + self.true_ppm)
        return (slope - self.true_constant / 1000) * scale + self.constant / 1000

    def _in_view(self, field: float) -> tuple[float, float, float] | None:
        if self._prism is None:
            return None
        hz, zenith, slope = sight = self._sight(self._prism, self.face)
        across = math.remainder(hz - self.hz, 400) * math.sin(zenith * _RADIAN)
        miss = math.hypot(across, zenith - self.zenith)
        return sight if (miss - field) * _RADIAN * slope <= _PRISM_RADIUS else None

    def _sight(self, prism: tuple[float, float, float], face: int) -> tuple[float, float, float]:
        """Circle readings and slope distance to a prism, with axis errors and without noise."""
        east, north, rise = (b - a for a, b in zip(self._axis, prism, strict=True))
        e, n, h = ((a + b) / 2 for a, b in zip(self._axis, prism, strict=True))
        scale = self.scale(e, n, h) if callable(self.scale) else self.scale
        central = math.hypot(east, north) / scale / (_RADIUS + h)
        out = (_RADIUS + prism[2]) * math.sin(central)
        up = rise - 2 * (_RADIUS + prism[2]) * math.sin(central / 2) ** 2
        zenith = math.atan2(out, up) - _REFRACTION * out / (2 * _RADIUS)
        hz = math.atan2(east, north) / _RADIAN - self.zero_bearing
        collimation = self.collimation / math.sin(zenith) if out else 0.0
        zenith /= _RADIAN
        if face == 2:
            hz, zenith, collimation = hz + 200, 400 - zenith, -collimation
        return (hz + collimation) % 400, zenith + self.index_error, math.hypot(out, up)
