"""Topcon's GTS interface, in which each side acknowledges the other's frames."""

from tribrach.instruments.client import DAMAGED, MEASURE, NO_DISTANCE, PROBE, UNASKED, Result
from tribrach.instruments.makes import is_foreign
from tribrach.instruments.topcon import ACK, ETX, NAK, Frames, is_sound
from tribrach.instruments.untagged import Untagged

_SLOPE_MODE, _SEND, _STOP = b"Z34093\x03", b"C067\x03", b"N078\x03"
_SHORTEST = 20  # of what may be left of a record


class Topcon(Untagged):
    """It has no live angles: for those it would have to leave the distance mode."""

    can_measure = True
    reader = Frames
    _command_sent = b""

    def _command(self, kind: str) -> bytes:
        return _STOP if kind == PROBE else _SLOPE_MODE

    def _send(self, command: bytes) -> None:
        self._command_sent = command
        super()._send(command)

    def _acknowledge(self) -> None:
        self._write(ACK + ETX + self._line_end)

    def _receipt(self, line: bytes) -> Result | None:
        if self._open == PROBE:
            self._open = None
        elif self._open == MEASURE:
            if line == NAK:
                return self._answer(Result(MEASURE, line, error="instrument refused the command"))
            if self._command_sent == _SLOPE_MODE:
                self._send(_SEND)
            else:  # what comes now is new, even if it reads the same
                self.last, self._excuse = b"", NO_DISTANCE
        return None

    def _read(self, line: bytes) -> Result | None:
        if line in (ACK, NAK):
            return self._receipt(line)
        if is_sound(line):
            return self._record(line)
        if is_foreign(line):
            return Result(UNASKED, line)
        self._heard = self._clock  # it may have been a repeat, and another may follow
        if self.last and line.strip(b"\0") in self.last:
            return None
        if len(line) >= _SHORTEST and line[-3:].isdigit():
            self._write(NAK + ETX + self._line_end)
        if self._open == MEASURE:
            self._excuse = DAMAGED
            return None
        return Result(UNASKED, line)
