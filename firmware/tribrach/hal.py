"""What the firmware asks of a board. Types only: nothing imports this on the device.

tribrach.drivers.board implements it on a chip, and the simulator on the host.
"""

from typing import Protocol


class Display(Protocol):
    ok: bool  # False while the panel does not answer

    def show(self, frame: bytearray, pages: int) -> None:
        """Send the pages whose bits are set. Never raises.

        The frame is 8 pages of 128 bytes; a byte is a column of 8 pixels, lowest bit on top.
        """


class Port(Protocol):
    def configure(self, baud: int, framing: str) -> None:
        """framing is "8N1", "7E1" and so on."""

    def read(self) -> bytes:
        """What has arrived, up to 1,024 bytes, without waiting.

        A NUL stands wherever bytes were or may have been lost, or had a parity or framing error,
        so that the line around it reads as damaged.
        """

    def write(self, data: bytes) -> None:
        """Queue bytes for sending, without waiting."""

    def may_stall(self) -> bool:
        """Whether flash can be written now without losing bytes, as far as the port can tell."""


class Board(Protocol):
    name: str
    serial: str  # tells this controller from any other: hex digits
    root: str  # the folder that holds `jobs`, with no slash at its end

    @property
    def display(self) -> Display: ...

    @property
    def port(self) -> Port: ...

    def key(self) -> str | None:
        """The next key pressed, one of 0-9, A-D, * and #. A and B repeat while held.

        Between resume() and pause(), a host's Ctrl-C raises KeyboardInterrupt here and nowhere
        else, so call this every turn, at a point where nothing is half done.
        """

    def fault(self) -> str | None:
        """A hardware trouble to tell the user of, once: a stuck key, a low battery, a reset by
        the watchdog. One plain sentence."""

    def signal(self, name: str) -> None:
        """Start a pattern on buzzer and LED: "key", "pass", "warn", "fail", "target" or "noted".

        "noted" is for a result that nothing has checked.
        """

    def ticks(self) -> int:
        """Milliseconds, wrapping at 2**30: subtract two and mask with 0x3FFFFFFF."""

    def clock(self) -> int | None:
        """Seconds since 2000-01-01 UTC, or None until the clock is set."""

    def set_clock(self, seconds: int) -> None: ...

    def free(self) -> int:
        """Free bytes of flash. Slow."""

    def service(self) -> None:
        """Feed the watchdog and advance the signal. Called every turn and during long work."""

    def rest(self) -> None:
        """Sleep for a moment; there is nothing to do."""

    def send(self, text: str) -> None:
        """Offer a line to a host on USB. Never waits for one."""

    def pause(self) -> None:
        """The main loop has stopped: hold the watchdog, keys and signal. The port receives on."""

    def resume(self) -> None:
        """The main loop starts, for the first time or again, under the watchdog."""
