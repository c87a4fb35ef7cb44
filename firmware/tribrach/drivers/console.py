"""The USB console while the controller runs: lines out in idle moments, and Ctrl-C in.

Ctrl-C would otherwise strike anywhere, even between taking bytes from the port and storing them.
"""

import select
import sys

from micropython import kbd_intr

from tribrach.drivers import ticks_ms


class Console:
    def __init__(self) -> None:
        self.waiting = b""
        self._poll = select.poll()
        self._poll.register(sys.stdout, select.POLLOUT)
        self._input = select.poll()
        self._input.register(sys.stdin, select.POLLIN)
        self._blocked: int | None = None

    def hold(self, held: bool) -> None:
        """While held, Ctrl-C waits for check()."""
        kbd_intr(-1 if held else 3)
        self.waiting = b""

    def check(self) -> None:
        for _ in self._input.ipoll(0):  # type: ignore[attr-defined]
            if sys.stdin.buffer.read(1) == b"\x03":
                raise KeyboardInterrupt

    def send(self, text: str) -> None:
        if self._blocked is not None:
            if (ticks_ms() - self._blocked) & 0x3FFFFFFF < 60_000:
                return
            self._blocked = None
            self.waiting = b"\r\n"  # ends the line that was cut short
        if len(self.waiting) < 512:
            self.waiting += text.encode() + b"\r\n"

    def drain(self) -> None:
        """A write waits 500 ms for room, and poll promises room for one byte only."""
        waiting, write = self.waiting, sys.stdout.buffer.write
        start = ticks_ms()
        sent = 0
        while sent < len(waiting) and self._poll.poll(0):
            write(waiting[sent : sent + 1])
            sent += 1
            spent = (ticks_ms() - start) & 0x3FFFFFFF
            if spent > 40:  # the ESP32's poll says yes even when its USB host is not reading
                self._blocked = start
                self.waiting = b""
                return
            if spent > 1:
                break
        self.waiting = waiting[sent:]
