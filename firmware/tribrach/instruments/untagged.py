"""The client of an instrument whose replies look just like the records that it pushes.

A record is the reply if a measurement is open, and is pushed if none is. After a measurement has
been given up, records are late until the instrument has answered a probe. The same record again
within a moment is a repeat, sent because the first was not acknowledged in time.
"""

from tribrach.core import SurveyError
from tribrach.instruments.client import (
    ANGLES,
    LATE,
    MEASURE,
    NO_DISTANCE,
    PROBE,
    UNASKED,
    Client,
    Result,
)
from tribrach.instruments.lines import LineReader
from tribrach.instruments.makes import is_foreign
from tribrach.instruments.reading import Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# More kinds of Result.
PUSHED = "pushed"
REPEAT = "repeat"

_REPEAT_MS = 3000
ANSWER_MS = 1500  # for what needs no distance
_TURN_MS = 100
_TICKS = 0x3FFFFFFF


class Untagged(Client):
    """By itself it only listens. Call `stored` when the records that it gave have been written.

    `parse` reads a record, and `last` is the one that may still be repeated.
    """

    can_measure = has_angles = False
    reader = LineReader

    def __init__(
        self,
        write: "Callable[[bytes], object]",
        line_end: bytes,
        timeout_ms: int,
        parse: "Callable[[bytes], Reading]",
        last: bytes = b"",
    ) -> None:
        super().__init__(write, line_end, timeout_ms)
        self._parse, self.last = parse, last
        self._open = None
        self._unsaved = False  # the last record is not in flash yet
        self._asked = 0  # requests for the angles that may still be answered
        self._spoke: int | None = None  # when the last line came, if one has since the last of them
        # While the main loop stands still, lines wait in the port, and this clock waits too.
        self._clock = self._ticked = 0
        self._heard = self._sent = self._gave_up = 0

    @property
    def is_idle(self) -> bool:
        """Whether a new client that is given `last` would do just the same."""
        return not (self.pending or self._open or self._asked or self._unsaved)

    def angles(self, now: int) -> bool:
        return self.has_angles and super().angles(now)

    def tick(self, now: int) -> Result | None:
        self._clock += min((now - self._ticked) & _TICKS, _TURN_MS)
        self._ticked = now
        if self._clock - self._heard > _REPEAT_MS and not self._unsaved:
            self.last = b""
        # A busy instrument answers them all at once, however late. So only a line ends the wait.
        if self._spoke is not None and self._clock - self._spoke > self._quick_ms:
            self._asked = 0
        result = super().tick(now)
        self._advance(now)
        return result

    def stored(self, safe: bool) -> None:
        """A record that could not be written is not acknowledged, and its repeat is welcome."""
        if self._unsaved and safe:
            self._heard = self._clock
            self._acknowledge()
        elif self._unsaved:
            self.last = b""
        self._unsaved = False

    def _advance(self, now: int) -> None:
        overdue = self._clock - self._sent >= ANSWER_MS
        if self._open == MEASURE and (self._unsent or not self.pending):
            self._open, self._gave_up, overdue = PROBE, self._clock, True
        if self._open == PROBE and self._clock - self._gave_up < self._timeout_ms:
            if overdue:
                self._send(self._command(PROBE))
        elif self._open == PROBE or (self._open == ANGLES and overdue):
            self._open = None
        if self._unsent and not self._open:
            command, self._unsent = self._unsent, None
            self._open, self._since = self.pending, now
            self._send(command)

    def _send(self, command: bytes) -> None:
        self._sent = self._clock
        self._write(command + self._line_end)

    def _acknowledge(self) -> None:
        """Most makes wait for nothing."""

    def _answer(self, result: Result) -> Result | None:
        answer = super()._answer(result)
        self._open = None
        return answer

    def _values(self, kind: str, line: bytes) -> Result:
        try:
            reading = self._parse(line)
        except SurveyError as error:
            return Result(kind, line, error=str(error))
        if kind == MEASURE and not (reading.slope or reading.distance):
            return Result(kind, line, error=NO_DISTANCE)
        return Result(kind, line, reading)

    def _record(self, line: bytes) -> Result | None:
        repeat = line == self.last
        self.last, self._heard = line, self._clock
        if repeat:
            if not self._unsaved:
                self._acknowledge()
            return Result(REPEAT, line)
        if self._open != MEASURE:
            self._unsaved = True
            return Result(LATE if self._open == PROBE else PUSHED, line)
        result = self._values(MEASURE, line)
        if result.error:
            self._acknowledge()  # it holds nothing that could be lost
        else:
            self._unsaved = True
        return self._answer(result)

    def _read(self, line: bytes) -> Result | None:
        if is_foreign(line) or self._values(PUSHED, line).error:
            return Result(UNASKED, line)
        return self._record(line)
