"""A Geodimeter's serial commands: TG starts a distance, and RG reads a record or one label."""

from tribrach.core import SurveyError
from tribrach.instruments.client import (
    ANGLES,
    DAMAGED,
    MEASURE,
    NO_DISTANCE,
    PROBE,
    UNASKED,
    Result,
)
from tribrach.instruments.geodimeter import HZ, SLOPE, ZENITH, Records, split
from tribrach.instruments.makes import is_foreign
from tribrach.instruments.untagged import Untagged

_TRIGGER, _READ = b"TG", b"RG"
_NOT_YET = (3, 4)  # statuses: the distance is an old one, or not valid
_AGAIN_MS = 500


class Geodimeter(Untagged):
    can_measure = has_angles = True
    reader = Records
    _command_sent = _hz = b""
    _again = False  # the distance was not ready

    def _command(self, kind: str) -> bytes:
        return _TRIGGER if kind == MEASURE else b"RG,7"

    def _send(self, command: bytes) -> None:
        self._command_sent, self._again, self._sent = command, False, self._clock
        if command == _TRIGGER:
            self.last = b""
        self._write(command + b"\r")

    def _advance(self, now: int) -> None:
        super()._advance(now)
        if self._again and self._open == MEASURE and self._clock - self._sent >= _AGAIN_MS:
            self._send(_READ)

    def _one_angle(self, line: bytes, label: int) -> Result | None:
        if self._open == PROBE and label == HZ:
            self._open = None
        elif self._open == ANGLES and label == HZ:
            self._hz = line[:-1] + b"\n"
            self._send(b"RG,8")
        elif self._open == ANGLES and self._command_sent == b"RG,8":
            return self._answer(self._values(ANGLES, self._hz + line))
        return None

    def _reply(self, line: bytes, status: int, labels: list[int]) -> Result | None:
        if self._command_sent == _TRIGGER and not (status or labels):
            self._send(_READ)
        elif status in _NOT_YET or not (status or SLOPE in labels):
            self._again, self._excuse = True, NO_DISTANCE
        else:
            return self._record(line)
        return None

    def _read(self, line: bytes) -> Result | None:
        try:
            status, values = split(line)
        except SurveyError:
            if self._open == MEASURE and not is_foreign(line):
                return self._answer(Result(MEASURE, line, error=DAMAGED))
            return Result(UNASKED, line)
        labels = list(values)
        if labels in ([HZ], [ZENITH]):
            return self._one_angle(line, labels[0])
        if self._open == MEASURE:
            return self._reply(line, status, labels)
        if not labels and (self._open or not status):
            return None  # it answers a command, or one that was given up
        return super()._read(line)
