"""The simulated total station's serial line: one command at a time, its delays and its faults."""

import re
from collections import deque
from typing import TYPE_CHECKING

from tribrach_host.sim import total_station_commands as commands
from tribrach_host.sim.makes import MAKES

if TYPE_CHECKING:
    from tribrach_host.sim.total_station import TotalStation

_TICKS = 1 << 30
_MAX_COMMAND = 100
FAULTS = ("error", "no_prism", "late", "empty", "silent", "cut", "garbled")
_RECEIPT_MS = 300


class Wire:
    """Set `connected` to False to pull the cable: bytes are then lost in both directions.

    An instrument that waits for an acknowledgement misses the next `deaf` of them.
    """

    def __init__(self, station: "TotalStation", protocol: str, baud: int) -> None:
        if protocol not in ("online", "geocom", "both", "push", *MAKES):
            raise ValueError(f"unknown protocol {protocol!r}")
        self.connected = True
        self.deaf = 0
        self.baud = baud
        self.make = MAKES[protocol](station) if protocol in MAKES else None
        self.heard: deque[bytes] = deque(maxlen=100)  # the latest commands
        self._station = station
        self._protocol = protocol
        self._byte_ms = 10_000 / baud
        self._ticks: int | None = None
        self._now = self._busy_until = self._sent_until = 0.0
        self._partial = self._reply = b""
        self._waiting: deque[tuple[float, bytes]] = deque()
        self._outgoing: deque[tuple[float, int]] = deque()
        self._faults: deque[tuple[str, int]] = deque()
        self._whole = b""  # the reply as it would be without its fault
        self._unacknowledged, self._repeats, self._repeat_at = b"", 0, 0.0

    @property
    def awaits_acknowledgement(self) -> bool:
        return self._repeats > 0

    def fail(self, fault: str, value: int = 0) -> None:
        """Spoil the next distance measurement or turn. Faults queue up, one to a command.

        "error" answers with code `value`; "no_prism" finds none; "late" takes `value` ms longer;
        "empty" reports success without values; "silent" never answers; "cut" stops after
        `value` bytes; "garbled" flips a bit of byte `value`.
        """
        if fault not in FAULTS:
            raise ValueError(f"unknown fault {fault!r}")
        self._faults.append((fault, value))

    def push(self, line: bytes, now_ms: int) -> None:
        """Send a recorded line, between any replies."""
        self._advance(now_ms)
        self._send_record(line, line, self._now)

    def receive(self, data: bytes, now_ms: int) -> None:
        self._advance(now_ms)
        if not self.connected:
            return
        *lines, partial = re.split(
            self.make.ends if self.make else rb"[\r\n]", self._partial + data
        )
        self._partial = partial[: _MAX_COMMAND + 1]
        for line in filter(None, lines):
            self.heard.append(line)
            receipt = self.make.receipt(line) if self.make else None
            if receipt is None:
                self._waiting.append((self._now + len(line) * self._byte_ms, line))
            elif self.deaf:
                self.deaf -= 1
            elif receipt:
                self._repeats = 0

    def transmit(self, now_ms: int) -> bytes:
        self._advance(now_ms)
        data = bytearray()
        while self._outgoing and self._outgoing[0][0] <= self._now:
            data.append(self._outgoing.popleft()[1])
        return bytes(data) if self.connected else b""

    def _advance(self, now_ms: int) -> None:
        """The caller's clock may wrap as a board's does."""
        if self._ticks is not None:
            self._now += (now_ms - self._ticks) % _TICKS
        self._ticks = now_ms
        while self._busy_until <= self._now:
            if self._reply:
                self._send_record(self._reply, self._whole, self._busy_until)
            self._reply = b""
            if not self._waiting or self._waiting[0][0] > self._now:
                break
            arrived, line = self._waiting.popleft()
            self._execute(line.decode("latin-1"), max(arrived, self._busy_until))
        if self._repeats and self._repeat_at <= self._now:
            self._repeats -= 1
            self._send(self._unacknowledged, self._now)
            self._repeat_at = self._sent_until + _RECEIPT_MS

    def _execute(self, command: str, start: float) -> None:
        make, geocom = self.make, command.startswith("%R1Q,")
        if not make and self._protocol not in ("both", "geocom" if geocom else "online"):
            return
        fault, value = "", 0
        if self._faults and (make.is_slow(command, start) if make else commands.is_slow(command)):
            fault, value = self._faults.popleft()
        if make:
            prompt, text, delay = make.answer(command, start, fault, value)
            self._send(prompt.encode(), start)
        else:
            answer = commands.geocom if geocom else commands.online
            text, delay = answer(self._station, command, fault, value)
            text += "\r\n"
        self._busy_until = start + delay + (value if fault == "late" else 0)
        reply = self._whole = text.encode()
        if fault == "garbled":
            reply = reply[:value] + bytes([reply[value] ^ 1]) + reply[value + 1 :]
        self._reply = reply[: {"cut": value, "silent": 0}.get(fault)]

    def _send_record(self, sent: bytes, whole: bytes, start: float) -> None:
        self._send(sent, start)
        if self.make and self.make.repeats:
            self._unacknowledged, self._repeats = whole, self.make.repeats
            self._repeat_at = self._sent_until + _RECEIPT_MS

    def _send(self, data: bytes, start: float) -> None:
        self._sent_until = max(self._sent_until, start)
        for byte in data:
            self._sent_until += self._byte_ms
            self._outgoing.append((self._sent_until, byte))
