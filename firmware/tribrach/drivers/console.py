"""Lines for a host on USB, sent in idle moments and dropped when nobody takes them."""

import select
import sys

from tribrach.drivers import ticks_ms


class Console:
    def __init__(self) -> None:
        self.waiting = b""
        self._poll = select.poll()
        self._poll.register(sys.stdout, select.POLLOUT)
        self._blocked: int | None = None

    def send(self, text: str) -> None:
        if self._blocked is not None and (ticks_ms() - self._blocked) & 0x3FFFFFFF < 60_000:
            return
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
                self.waiting = b"\r\n"
                return
            if spent > 1:
                break
        self.waiting = waiting[sent:]
