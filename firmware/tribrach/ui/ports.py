"""What the screens ask of the main loop. Types only: nothing imports this on the device."""

from collections.abc import Callable
from typing import Protocol

from tribrach.instruments.lines import LineReader
from tribrach.instruments.reading import Reading
from tribrach.job.recorder import Aim


class Instrument(Protocol):
    """A total station, which may take commands."""

    @property
    def can_measure(self) -> bool: ...

    @property
    def can_turn(self) -> bool: ...

    def turn(self, hz: int, zenith: int) -> None:
        """Drive to these circle readings."""

    def angles(self, now: int) -> Reading | None:
        """The circles as they stand, if that is known. They are polled while this is called."""


class Line(Protocol):
    """The serial line."""

    tap: Callable[[bytes], bool] | None  # sees its bytes; True if they are not to be recorded
    reader: LineReader

    @property
    def link(self) -> Instrument | None:
        """None unless a protocol is on."""

    @property
    def sentences(self) -> dict[bytes, tuple[bytes, int]]:
        """A receiver's newest of each kind, with the time when it came."""

    def submit(self, line: bytes, aim: Aim | None) -> None:
        """Have a line recorded for this aim, whatever the screen is by then."""
