"""Figures as the page shows them, in the job's units. What is unknown is left blank."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from tribrach.core import MGON, MM, M
from tribrach.core.units import ANGLES, LENGTHS, format_angle, format_decimal, format_length
from tribrach_host.events import Event

if TYPE_CHECKING:
    from tribrach.job.checks import Settings

_NAMES = {"m": "m", "ft": "ft", "usft": "US ft"}
_SMALL_ANGLES = {"gon": ("mgon", 1, MGON, 1), "mil": ("mil", 3, *ANGLES["mil"])}
_SECONDS = ("″", 1, *ANGLES["dms"])


def _signed(text: str, plus: bool) -> str:
    return "+" + text if plus and text[0] != "-" and text.strip("0.") else text.replace("-", "−")


class Units:
    """long and turn name the units of lengths and angles; small and fine those of residuals."""

    def __init__(self, settings: "Settings") -> None:
        self.settings = settings
        self._length, self._angle = settings["length"], settings["angle"]
        self.metric = self._length == "m"
        self.size = LENGTHS[self._length][0] / LENGTHS[self._length][1]  # of one long unit
        self.long = _NAMES[self._length]
        self.small = "mm" if self.metric else self.long
        self.small_size = MM if self.metric else self.size
        self.turn = {"deg": "°", "dms": "° ′ ″"}.get(self._angle, self._angle)
        self.fine, *self._fine = _SMALL_ANGLES.get(self._angle, _SECONDS)

    def length(self, value: int | None, places: int = 3) -> str:
        """With a plain minus, so that a coordinate can be copied."""
        return "" if value is None else format_length(value, self._length, places)

    def distance(self, value: int) -> str:
        """Roughly, with its unit."""
        if self.metric and value >= 2000 * M:
            return f"{value / (1000 * M):.1f} km"
        return f"{value / self.size:.0f} {self.long}"

    def residual(self, value: int | None, plus: bool = True) -> str:
        if value is None:
            return ""
        return _signed(format_decimal(value, 1, MM) if self.metric else self.length(value), plus)

    def error(self, value: int, plus: bool = False) -> str:
        return f"{self.residual(value, plus)} {self.small}"

    def angle(self, value: int | None) -> str:
        return "" if value is None else format_angle(value, self._angle)

    def named_angle(self, value: int) -> str:
        return self.angle(value) + {"dms": "", "deg": "°"}.get(self._angle, " " + self._angle)

    def twist(self, value: int | None, plus: bool = True) -> str:
        """A small angle."""
        return "" if value is None else _signed(format_decimal(value, *self._fine), plus)

    def named_twist(self, value: int, plus: bool = False) -> str:
        return self.twist(value, plus) + ("″" if self.fine == "″" else " " + self.fine)

    def position(self, at: Iterable[int | None]) -> list[str]:
        return [self.length(value) for value in at]

    def columns(self, *titles: str) -> list[str]:
        return [f"{title}|{self.long}" for title in titles]

    def small_columns(self, *titles: str) -> list[str]:
        return [f"{title}|{self.small}" for title in titles]


def when(event: Event) -> str:
    """In UTC; blank if the clock was not set."""
    try:
        time = datetime(2000, 1, 1) + timedelta(seconds=int(event.entry.get("time", ""), 16))
    except (ValueError, OverflowError):
        return ""
    return f"{time:%Y-%m-%d %H:%M}"


def period(events: list[Event]) -> str:
    """The days of the field work, as far as it carries a time."""
    days = sorted({when(event)[:10] for event in events if event.entry["tag"] in "LSW"} - {""})
    return " to ".join(dict.fromkeys(days[:1] + days[-1:]))
