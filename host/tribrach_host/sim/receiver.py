"""A simulated RTK receiver on a pole, in float64 metres. PROJ does its projection."""

import random
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import reduce
from operator import xor

from pyproj import CRS, Transformer

_TICKS = 1 << 30
_BACKLOG = 50  # epochs; what nobody collected for longer than this is gone

# By quality: the numbers of GGA, LLQ and PJK, and how many times noisier than a fixed solution.
_QUALITIES = {
    "none": (0, 0, 0, 0),
    "autonomous": (1, 1, 1, 200),
    "dgps": (2, 2, 4, 60),
    "float": (5, 2, 2, 25),
    "fixed": (4, 3, 3, 1),
}


def sentence(body: str) -> bytes:
    """The text between $ and * as a whole line."""
    return f"${body}*{reduce(xor, body.encode(), 0):02X}\r\n".encode()


def _degrees(value: float, digits: int, sides: str) -> str:
    degrees, minutes = divmod(round(abs(value) * 60e8), 60 * 10**8)
    return f"{degrees:0{digits}d}{minutes / 1e8:011.8f},{sides[value < 0]}"


class Receiver:
    """Sends GGA, LLQ and PJK at every epoch, and GST and RMC once a second.

    That fits 19200 baud. crs is the grid that `hold_pole` speaks in; heights are above sea level,
    which lies `separation` above the ellipsoid. Set `quality` to "none", "autonomous", "dgps",
    "float" or "fixed", and `connected` to False to pull the cable.
    """

    def __init__(
        self,
        seed: int = 0,
        *,
        crs: int | str = 32632,
        sentences: Iterable[str] = ("GGA", "GST", "RMC"),
        rate: int = 10,
        sigma: float = 0.005,
        sigma_height: float = 0.01,
        separation: float = 47.9,
        start: datetime = datetime(2025, 4, 15, 9, 0, tzinfo=UTC),
    ) -> None:
        self.sentences = tuple(sentences)
        unknown = set(self.sentences) - {"GGA", "GST", "RMC", "LLQ", "PJK"}
        if unknown:
            raise ValueError(f"unknown sentences {sorted(unknown)}")
        self.quality = "fixed"
        self.connected = True
        self.sigma, self.sigma_height, self.separation = sigma, sigma_height, separation
        grid = CRS(crs)
        self._to_degrees = Transformer.from_crs(grid, CRS(grid.geodetic_crs), always_xy=True)
        self._random = random.Random(seed)
        self._start = start
        self._period = 1000 // rate
        self._antenna: tuple[float, float, float] | None = None
        self._ticks: int | None = None
        self._now = self._due = self._gap_until = 0
        self._gap_quality: str | None = None

    def hold_pole(self, e: float, n: float, h: float, antenna_height: float = 2.0) -> None:
        """Stand the pole on a mark. Until then there is no fix."""
        self._antenna = (e, n, h + antenna_height)

    def drop_out(self, duration_ms: int, quality: str | None = None) -> None:
        """Fall silent for a while, or fall back to a poorer quality."""
        self._gap_until, self._gap_quality = self._now + duration_ms, quality

    def receive(self, data: bytes, now_ms: int) -> None:
        """The receiver takes no commands."""

    def transmit(self, now_ms: int) -> bytes:
        """The epochs since the last call. The caller's clock may wrap as a board's does."""
        if self._ticks is not None:
            self._now += (now_ms - self._ticks) % _TICKS
        self._ticks = now_ms
        self._due = max(self._due, (self._now // self._period - _BACKLOG) * self._period)
        data = b""
        while self._due <= self._now:
            quality = self._gap_quality if self._due < self._gap_until else self.quality
            if quality and self.connected:
                data += self._epoch(self._due, quality if self._antenna else "none")
            self._due += self._period
        return data

    def _epoch(self, ms: int, quality: str) -> bytes:
        gga, llq, pjk, factor = _QUALITIES[quality]
        moment = self._start + timedelta(milliseconds=ms)
        time = f"{moment:%H%M%S}.{moment.microsecond // 10_000:02d}"
        sigma, sigma_h = self.sigma * factor, self.sigma_height * factor
        if self._antenna and factor:
            e, n, h = map(self._random.gauss, self._antenna, (sigma, sigma, sigma_h))
            longitude, latitude = self._to_degrees.transform(e, n)
            place = f"{_degrees(latitude, 2, 'NS')},{_degrees(longitude, 3, 'EW')}"
            total = (2 * sigma**2 + sigma_h**2) ** 0.5
            bodies = {
                "GGA": f"GNGGA,{time},{place},{gga},18,0.7,{h:.3f},M,{self.separation:.3f},M,"
                + ("1.0,0000" if gga > 1 else ","),
                "GST": f"GNGST,{time},{sigma:.3f},{sigma:.3f},{sigma:.3f},0.0,"
                f"{sigma:.3f},{sigma:.3f},{sigma_h:.3f}",
                "RMC": f"GNRMC,{time},A,{place},0.0,0.0,{moment:%d%m%y},,,{' AD RF'[gga]}",
                "LLQ": f"GNLLQ,{time},{moment:%m%d%y},{e:.3f},M,{n:.3f},M,{llq},18,{total:.3f},"
                f"{h:.3f},M",
                "PJK": f"PTNL,PJK,{time},{moment:%m%d%y},{n:+.3f},N,{e:+.3f},E,{pjk},18,1.4,"
                f"EHT{h + self.separation:+.3f},M",
            }
        else:
            bodies = {
                "GGA": f"GNGGA,{time},,,,,0,00,99.99,,,,,,",
                "GST": f"GNGST,{time},,,,,,,",
                "RMC": f"GNRMC,{time},V,,,,,,,{moment:%d%m%y},,,N",
                "LLQ": f"GNLLQ,{time},{moment:%m%d%y},,M,,M,0,00,,,M",
                "PJK": f"PTNL,PJK,{time},{moment:%m%d%y},,N,,E,0,00,,,M",
            }
        slow = () if ms % 1000 < self._period else ("GST", "RMC")
        return b"".join(sentence(bodies[name]) for name in self.sentences if name not in slow)
