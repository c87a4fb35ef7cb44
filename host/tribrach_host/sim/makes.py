"""What the simulated total station sends as a Topcon, Sokkia, Trimble M3 or Geodimeter.

These share no code with the firmware's readers. They finish what they have begun even when they
are told to stop, which is the harder case for the controller.
"""

import math
from functools import reduce
from operator import xor
from typing import TYPE_CHECKING, NamedTuple

from tribrach_host.sim.total_station_commands import ANGLES_MS, DISTANCE_MS, NO_PRISM_MS, REPLY_MS

if TYPE_CHECKING:
    from tribrach_host.sim.total_station import Observation, TotalStation

_RADIAN = math.pi / 200


class Answer(NamedTuple):
    prompt: str = ""  # goes out at once
    reply: str = ""
    delay: float = 0  # ms until the reply


def m5_line(address: int, kind: str, text: str, *values: tuple[str, str, str] | None) -> str:
    """A value is (name, number, unit), or None for an empty block."""
    blocks = [
        f"{v[0]:<2} {v[1]:>14} {v[2]:<4}" if v else " " * 22 for v in (*values, None, None, None)
    ]
    return f"For M5|Adr {address:05d}|{kind:<3} {text:<27}|{'|'.join(blocks[:3])}| \r\n"


class Make:
    """One that only pushes. `baud` and `framing` are usual for it."""

    baud, framing = 1200, "8N1"
    ends = rb"[\r\n]"  # what parts two commands
    repeats = 0  # of a record that is not acknowledged

    def __init__(self, station: "TotalStation") -> None:
        self.station = station

    def record(self, id: str, seen: "Observation") -> str:
        raise NotImplementedError

    def receipt(self, command: bytes) -> bool | None:
        """True for an acknowledgement, False for its opposite, and None for a command."""
        return None

    def is_slow(self, command: str, now: float) -> bool:
        """Whether its reply has a new distance."""
        return False

    def answer(self, command: str, now: float, fault: str, code: int) -> Answer:
        return Answer()

    @property
    def units(self) -> list[str]:
        return self.station.line_units.split("/")

    def angle(self, gon: float) -> str:
        """With four places: DDD.MMSS, gon or degrees."""
        if self.units[0] != "dms":
            full = 400 if self.units[0] == "gon" else 360
            return f"{round(gon * full / 400, 4) % full:.4f}"
        minutes, seconds = divmod(round(gon * 3240) % 1_296_000, 60)
        return f"{minutes // 60}.{minutes % 60:02d}{seconds:02d}"

    def length(self, metres: float) -> str:
        return f"{metres / (0.3048 if self.units[1] == 'ft' else 1):.3f}"


def _digits(number: str, width: int) -> str:
    return number.replace(".", "").zfill(width)


class Topcon(Make):
    """With `crlf` off, a frame ends at its ETX."""

    framing = "7E1"
    ends = rb"[\x03\r\n]"
    repeats = 9
    crlf = False
    mode = "Z34"

    def frame(self, text: str) -> str:
        return f"{text}{reduce(xor, text.encode()):03d}\x03" + "\r\n" * self.crlf

    def record(self, id: str, seen: "Observation") -> str:
        angles = f"{_digits(self.angle(seen.zenith), 7)}+{_digits(self.angle(seen.hz), 7)}"
        unit = self.units[0][0]
        if seen.slope is None:
            return self.frame(f"<{angles}+0000{unit}")
        level = abs(seen.slope * math.sin(seen.zenith * _RADIAN))
        slope, reduced = (_digits(self.length(each), 8) for each in (seen.slope, level))
        return self.frame(f"?+{slope}{self.units[1][0]}{angles}{unit}+{reduced}t60+00+00")

    def receipt(self, command: bytes) -> bool | None:
        return {b"\x06006": True, b"\x15021": False}.get(command)

    def is_slow(self, command: str, now: float) -> bool:
        return command == "C067"

    def answer(self, command: str, now: float, fault: str, code: int) -> Answer:
        text = command[:-3]
        if not text or not command.isascii() or not self.frame(text).startswith(command + "\x03"):
            return Answer()
        if fault == "error" or text[0] not in "CNZ":
            return Answer(self.frame("\x15"))
        if text[0] == "Z":
            self.mode = text
        if text != "C":
            return Answer(self.frame("\x06"), "", REPLY_MS)
        distance = self.mode.startswith("Z3") and fault != "empty"
        seen = self.station.observe(distance)
        if distance and (seen.slope is None or fault == "no_prism"):
            return Answer(self.frame("\x06"), "", NO_PRISM_MS)  # it goes on looking, in silence
        return Answer(
            self.frame("\x06"), self.record("", seen), DISTANCE_MS if distance else ANGLES_MS
        )


class Nikon(Make):
    """With `checksum`, each line ends in its sum."""

    checksum = False

    def line(self, distance: str, seen: "Observation") -> str:
        text = f"{distance} {_digits(self.angle(seen.zenith), 7)} {_digits(self.angle(seen.hz), 7)}"
        if self.checksum:
            text += f" {sum((text + ' ').encode()) % 256:02X}"
        return text + "\r\n"

    def record(self, id: str, seen: "Observation") -> str:
        return self.line(_digits(self.length(seen.slope or 0), 7), seen)


class Sokkia(Nikon):
    ends = rb"[\r\n]|(?<=[\x00\x11-\x13])"
    angles = "\x00"

    def is_slow(self, command: str, now: float) -> bool:
        return command == "\x11"

    def answer(self, command: str, now: float, fault: str, code: int) -> Answer:
        if command not in ("\x11", self.angles):
            return Answer()
        distance = command == "\x11" and fault != "empty"
        seen = self.station.observe(distance)
        if fault == "error":
            return Answer("", self.line(f"E{code}", seen), REPLY_MS)
        if distance and (seen.slope is None or fault == "no_prism"):
            return Answer("", self.line("E200", seen), NO_PRISM_MS)
        return Answer("", self.record("", seen), DISTANCE_MS if command == "\x11" else ANGLES_MS)


class Kolida(Sokkia):
    angles = "\x13"


class M5(Make):
    """A new target height comes on a line before the shot, and the coordinates on one after it."""

    baud = 4800
    _address = 0
    _ht: float | None = None

    def line(self, kind: str, text: str, *values: tuple[str, str, str] | None) -> str:
        self._address += 1
        return m5_line(self._address, kind, text, *values)

    def record(self, id: str, seen: "Observation") -> str:
        unit, lengths = self.units[0].replace("dms", "DMS"), self.units[1]
        text, point = "", f"{id:>27}"
        if self._ht != self.station.ht:
            self._ht = self.station.ht
            text += self.line("TI", "INPUT", ("th", self.length(self._ht), lengths))
        angles = ("Hz", self.angle(seen.hz), unit), ("V1", self.angle(seen.zenith), unit)
        if seen.slope is None:
            return text + self.line("PI1", point, None, *angles)
        hz, zenith = seen.hz * _RADIAN, seen.zenith * _RADIAN
        level = seen.slope * math.sin(zenith)
        local = level * math.sin(hz), level * math.cos(hz), seen.slope * math.cos(zenith)
        values = [(name, self.length(v), lengths) for name, v in zip("YXZ", local, strict=True)]
        text += self.line("PI1", point, ("SD", self.length(seen.slope), lengths), *angles)
        return text + self.line("PI1", point, *values)


class Geodimeter(Make):
    """Unless it `waits`, RG has status 3 until the distance is ready."""

    baud = 9600
    waits = True
    _ready: float | None = None  # when the distance that was triggered is

    def record(self, id: str, seen: "Observation") -> str:
        text = f"0\r\n7={self.angle(seen.hz)}\r\n8={self.angle(seen.zenith)}\r\n"
        return text + (f"9={self.length(seen.slope)}\r\n>" if seen.slope else ">")

    def is_slow(self, command: str, now: float) -> bool:
        return command == "RG" and self._ready is not None and (self.waits or now >= self._ready)

    def answer(self, command: str, now: float, fault: str, code: int) -> Answer:
        if command == "TG":
            self._ready = now + DISTANCE_MS
            return Answer("", ">", REPLY_MS)
        if command in ("RG,7", "RG,8"):
            seen = self.station.observe(False)
            value = self.angle(seen.hz if command == "RG,7" else seen.zenith)
            return Answer("", f"{command[-1]}={value}\r\n>", ANGLES_MS / 2)
        if not self.is_slow(command, now):
            return Answer("", "3\r\n>" if command == "RG" else "35\r\n>", REPLY_MS)
        delay, self._ready = max((self._ready or 0) - now, REPLY_MS), None
        seen = self.station.observe(fault != "empty")
        if fault == "error":
            return Answer("", f"{code}\r\n>", REPLY_MS)
        if fault != "empty" and (seen.slope is None or fault == "no_prism"):
            return Answer("", "30\r\n>", NO_PRISM_MS)
        return Answer("", self.record("", seen), delay)


MAKES: dict[str, type[Make]] = {
    make.__name__.lower(): make for make in (Topcon, Sokkia, Kolida, Nikon, M5, Geodimeter)
}
