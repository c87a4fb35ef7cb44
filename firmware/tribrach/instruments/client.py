"""What all protocols share: one request at a time, without waiting and without I/O.

A request goes out only when no earlier reply can still arrive. Whenever that is in doubt (at the
start, and after a time-out, an error or a cancel) the client first repeats a harmless probe until
it is answered. An instrument answers in order, so nothing older can follow that answer.
"""

from tribrach.core import SurveyError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tribrach.instruments.reading import Reading

# The kinds of request, and of Result.
MEASURE = "measure"
ANGLES = "angles"
TURN = "turn"
# Results that answer no request.
UNASKED = "unasked"  # not a reply: a pushed record or a sentence, for the caller to read
LATE = "late"  # a measurement that came after its request was given up; never to be stored

DAMAGED = "reply was damaged"
NO_VALUES = "reply has no values"
NO_DISTANCE = "no distance: check the prism"

PROBE = "probe"
_PROBE_MS = 1500
_TICKS = 0x3FFFFFFF


class Result:
    """A request has failed if error is set. Else MEASURE and ANGLES have a reading."""

    def __init__(
        self,
        kind: str,
        line: bytes = b"",
        reading: "Reading | None" = None,
        error: str | None = None,
        warning: str | None = None,
    ) -> None:
        self.kind = kind
        self.line = line  # verbatim, for the journal
        self.reading = reading
        self.error = error
        self.warning = warning


class Client:
    """Start a request, then pass every line to feed and call tick until one returns its Result.

    Starting returns False, and does nothing, while another request is pending; only live angles
    give way. `now` is in the board's ticks. Angles wait quick_ms, the rest timeout_ms.
    """

    can_measure, can_turn = True, False

    def __init__(
        self,
        write: "Callable[[bytes], object]",
        line_end: bytes = b"\r\n",
        timeout_ms: int = 17_000,
        quick_ms: int = 4000,
    ) -> None:
        self.pending: str | None = None  # the request that the caller waits for
        self._write = write
        self._line_end = line_end
        self._timeout_ms, self._quick_ms = timeout_ms, quick_ms
        self._unsent: bytes | None = None  # the pending request, until it can go out
        self._open: str | None = PROBE  # what the instrument has yet to answer
        self._since = 0  # when the pending request was made, then when it went out
        self._sent_at: int | None = None
        self._excuse: str | None = None  # the instrument's last objection to a probe

    @property
    def is_idle(self) -> bool:
        """Whether no reply is to come."""
        return not self.pending and self._open in (None, PROBE)

    def measure(self, now: int) -> bool:
        """Measure angles and a new distance."""
        return self._start(MEASURE, self._command(MEASURE), now)

    def angles(self, now: int) -> bool:
        """Read the circles."""
        return self._start(ANGLES, self._command(ANGLES), now)

    def turn(self, hz: int, zenith: int, now: int, find_prism: bool = False) -> bool:
        """Drive to these circle readings, and then onto the prism if asked."""
        raise SurveyError("turning needs GeoCOM")

    def cancel(self) -> None:
        """Give the pending request up. The instrument still finishes what it has begun."""
        self.pending = self._unsent = None

    def tick(self, now: int) -> Result | None:
        kind = self.pending
        if kind is None:
            return None
        limit = self._quick_ms if kind == ANGLES else self._timeout_ms
        if (now - self._since) & _TICKS < limit:
            self._advance(now)
            return None
        self.cancel()
        return Result(kind, error=self._excuse or "no answer: check cable and port settings")

    def feed(self, line: bytes, now: int) -> Result | None:
        """Take one line, without its end. None means that there is nothing to act on."""
        result = self._read(line)
        self._advance(now)
        return result

    def _start(self, kind: str, command: bytes, now: int) -> bool:
        if self.pending and (self.pending != ANGLES or kind == ANGLES):
            return False
        self.pending, self._unsent, self._since, self._excuse = kind, command, now, None
        self._advance(now)
        return True

    def _advance(self, now: int) -> None:
        if self._unsent is None:
            return
        if self._open is None:
            command, self._unsent = self._unsent, None
            self._open, self._since, self._excuse = self.pending, now, None
        elif self._sent_at is None or (now - self._sent_at) & _TICKS >= _PROBE_MS:
            command = self._command(PROBE)
            self._open = PROBE
        else:
            return
        self._sent_at = now
        self._write(self._frame(command) + self._line_end)

    def _answer(self, result: Result) -> Result | None:
        """Close the open request with this result, and hand it on if it is still wanted."""
        self._open = PROBE if result.error else None
        self._sent_at = None
        if self.pending and self._unsent is None:
            self.pending = None
            return result
        return Result(LATE, result.line) if result.kind == MEASURE and result.reading else None

    def _command(self, kind: str) -> bytes:
        raise NotImplementedError

    def _frame(self, command: bytes) -> bytes:
        return command

    def _read(self, line: bytes) -> Result | None:
        raise NotImplementedError
