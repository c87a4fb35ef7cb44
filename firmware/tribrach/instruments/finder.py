"""Searches for an instrument's baud rate, framing and protocol, without waiting and without I/O.

All that it sends is in the tables below: requests to read, to measure a distance, and to stop that.
"""

from tribrach.instruments import topcon
from tribrach.instruments.recognise import recognise, seven_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    Steps = Iterator[tuple[bytes, int]]  # what to send, and the ms to wait; 0 until bytes come

ASKING, LISTENING, MEASURING, FOUND = range(4)

_BAUDS = "9600", "1200", "19200", "4800", "2400", "38400", "57600", "115200"
_FRAMINGS = "8N1", "7E1", "7O1", "8E1", "8O1", "7N2"
# Kolida's request is XOFF to other makes, so XON follows. That starts a distance, which is stopped.
_QUESTIONS = (
    ("geocom", b"\n%R1Q,2107,1:1\r\n"),
    ("online", b"GET/I/WI21/WI22\r\n"),
    ("geodimeter", b"RG,7\rRG,8\r"),
    ("topcon", b"\x03C067\x03\r\n"),
    ("sokkia", b"\x00\r\n"),
    ("kolida", b"\x13\x11\x12\r\n"),
)
# To start a distance, to ask whether it is ready, and to stop.
_MEASURE = {
    "geocom": (b"%R1Q,17017,2:2\r\n", b"", b""),
    "online": (b"GET/M/WI21/WI22/WI31\r\n", b"", b""),
    "geodimeter": (b"TG\r", b"RG\r", b""),
    "topcon": (b"C067\x03\r\n", b"", b"N078\x03\r\n"),
    "sokkia": (b"\x11\r\n", b"", b"\x12\r\n"),
    "kolida": (b"\x11\r\n", b"", b"\x12\r\n"),
}
_SWEEP_MS, _ANSWER_MS, _QUIET_MS, _LONGEST_MS = 600, 1500, 150, 3500
_MEASURE_TRIES = 8
_MOST_BYTES = 700
_TICKS = 0x3FFFFFFF


class Finder:
    """Pass it all bytes, keep the port set as `port` says, and send what `tick` returns.

    It asks at every setting, that in use first. If nothing answers it listens for a pushed record.
    """

    protocol = ""
    line = b""  # the newest that the instrument has sent
    percent = 0

    def __init__(self, baud: str, framing: str) -> None:
        self.port = self._first = baud, framing
        self._heard = b""
        self._began = self._last_byte = 0
        self.ask()

    def _begin(self, state: int, steps: "Steps") -> None:
        self.state, self._steps, self._wait = state, steps, -1

    def ask(self) -> None:
        self._begin(ASKING, self._ask())

    def listen(self) -> None:
        self._begin(LISTENING, self._listen())

    @property
    def can_measure(self) -> bool:
        return self.protocol in _MEASURE

    def measure(self) -> None:
        self._begin(MEASURING, self._measure(_MEASURE[self.protocol][0]))

    def stop(self) -> None:
        """Give up measuring."""
        self._begin(FOUND, self._watch(_MEASURE[self.protocol][2]))

    def hear(self, data: bytes, now: int) -> None:
        if not (self._heard or self._wait):
            self._began = now
        self._heard, self._last_byte = (self._heard + data)[:_MOST_BYTES], now

    def _waits(self, now: int) -> bool:
        """For an answer, or for the end of one. A receiver's stream has none."""
        waited = (now - self._began) & _TICKS
        if self._heard and (now - self._last_byte) & _TICKS < _QUIET_MS:
            return waited < _LONGEST_MS
        return waited < self._wait or not (self._wait or self._heard)

    def tick(self, now: int) -> bytes | None:
        """None while it waits."""
        if self._wait >= 0 and self._waits(now):
            return None
        command, wait = next(self._steps)
        self._heard, self._began = b"", now
        self._wait = wait and wait + len(command) * 11_000 // int(self.port[0])
        return command

    def _take(self, data: bytes, asked: str = "") -> bool:
        """Whether a record has come. An M5 measurement is not given up for what follows it."""
        taken = False
        for protocol, line in recognise(data):
            if protocol == "nikon" and line[:7] == b"0000000" and asked in ("sokkia", "kolida"):
                protocol = asked
            if self.state < MEASURING:
                self.protocol = protocol
            if line == topcon.ACK:
                continue
            taken = True
            if protocol != "m5" or b"|Hz" in line or line[49:50] in b"RL" or not self.line:
                self.line = line
        return taken

    def _ask(self) -> "Steps":
        ports = [(baud, framing) for framing in _FRAMINGS for baud in _BAUDS]
        ports = [self._first] + [port for port in ports if port != self._first]
        for at, port in enumerate(ports):
            self.port, self.percent = port, at * 100 // len(ports)
            yield b"".join([question for _, question in _QUESTIONS]), _SWEEP_MS
            self._take(self._heard)
            if self._heard and b"\0" not in self._heard and max(self._heard) < 128:
                # Text has come. Ask in turn, as it may have missed its question among the others.
                for protocol, question in _QUESTIONS:
                    if self.protocol in ("", "nikon"):
                        yield question, _ANSWER_MS
                        self._take(self._heard, protocol)
            if self.protocol == "topcon" and not self.line:
                yield from self._measure(b"")
            # The questions have started distances, which must not come after the search has ended.
            for _ in range(_MEASURE_TRIES if self.protocol in ("sokkia", "kolida") else 0):
                self.state = MEASURING
                yield b"", _LONGEST_MS
                if not self._take(self._heard):
                    break
            if self.protocol:
                yield from self._watch(b"")
        yield from self._listen()

    def _listen(self) -> "Steps":
        """Each record that cannot be read moves it on. Seven data bits show at 8N1."""
        self.state, first = LISTENING, self._first[0]
        while True:
            for baud in [first] + [baud for baud in _BAUDS if baud != first]:
                self.port = baud, "8N1"
                yield b"", 0
                text, seven = seven_bits(self._heard)
                if not self._take(self._heard) and self._take(text):
                    self.port = baud, seven
                elif not self.protocol and recognise(text.replace(b"\0", b"")):
                    for framing in ("8E1", "8O1"):  # a ninth bit was where the stop bit should be
                        if not self.protocol:
                            self.port = baud, framing
                            yield b"", 0
                            self._take(self._heard)
                if self.protocol:
                    yield from self._watch(b"")

    def _measure(self, command: bytes) -> "Steps":
        self.state = MEASURING
        _, again, stop = _MEASURE[self.protocol]
        for _ in range(_MEASURE_TRIES):
            yield command, _ANSWER_MS
            command = again
            if self._take(self._heard):
                break
        yield from self._watch(stop)

    def _watch(self, command: bytes) -> "Steps":
        """Show what else comes. A Topcon would repeat it until it is acknowledged."""
        self.state = FOUND
        receipt = topcon.ACK + topcon.ETX + b"\r\n" if self.protocol == "topcon" else b""
        yield (receipt if self.line else b"") + command, 0
        while True:
            yield receipt if self._take(self._heard) else b"", 0
