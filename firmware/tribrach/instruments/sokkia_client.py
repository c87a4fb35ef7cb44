"""Sokkia's standard commands, which are single bytes."""

from tribrach.instruments import sokkia
from tribrach.instruments.client import ANGLES, LATE, MEASURE, PROBE, UNASKED, Result
from tribrach.instruments.makes import is_foreign
from tribrach.instruments.untagged import ANSWER_MS, Untagged

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MEASURE, _STOP = b"\x11", b"\x12"
_NO_DISTANCE = b"0000000"


class Nikon(Untagged):
    """It pushes Sokkia's line, and is sent nothing."""

    _PARSER = sokkia.parse  # keeps that in RAM between shots


class Sokkia(Nikon):
    can_measure = has_angles = True
    _ANGLES = b"\x00"

    def __init__(self, *arguments: "Any") -> None:
        super().__init__(*arguments)
        self._distance = self.last[:7]  # in the line before

    def _command(self, kind: str) -> bytes:
        if kind == PROBE:
            return _STOP + self._line_end + self._ANGLES
        return _MEASURE if kind == MEASURE else self._ANGLES

    def _send(self, command: bytes) -> None:
        if command == _MEASURE:
            self.last = b""
        else:
            self._asked, self._spoke = self._asked + 1, None
        super()._send(command)

    def _read(self, line: bytes) -> Result | None:
        if is_foreign(line):
            return Result(UNASKED, line)
        distance, kind = line[:7], self._open
        follows = self._spoke is not None and self._clock - self._spoke < ANSWER_MS
        # Should a model send its last distance with the angles, that must not make a shot.
        stale = distance == self._distance and (kind == ANGLES or (follows and kind != MEASURE))
        self._distance, self._spoke = distance, self._clock
        if self._asked and (distance == _NO_DISTANCE or stale):
            self._asked -= 1
            if kind == PROBE:
                self._open = None
            elif not (kind or follows) and self._clock - self._sent > self._quick_ms:
                return Result(LATE, line)  # or the record key, with no distance
            return self._answer(self._values(ANGLES, line)) if kind == ANGLES else None
        if kind == MEASURE:
            self._write(_STOP + self._line_end)  # in repeat mode it would go on measuring
            return self._record(line)
        if kind == PROBE and self._values(MEASURE, line).error:
            return None  # its failure has been told
        return super()._read(line)


class Kolida(Sokkia):
    _ANGLES = b"\x13"
