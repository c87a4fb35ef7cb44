"""Listens to M5 lines. These instruments take no commands that are openly described."""

from tribrach.instruments import m5
from tribrach.instruments.client import Result
from tribrach.instruments.reading import LEVEL, OTHER, SHOT
from tribrach.instruments.untagged import PUSHED, Untagged


class M5(Untagged):
    _PARSER = m5.parse  # keeps that in RAM between shots
    _shot = b""  # the point of the last one

    def _read(self, line: bytes) -> Result | None:
        reading = self._values(PUSHED, line).reading
        kind, point = reading.kind if reading else "", line[17:48]
        if kind == LEVEL:  # two readings of a staff may well be the same
            return Result(PUSHED, line)
        result = super()._read(line)
        if kind == SHOT:
            self._shot = point
        elif result and kind == OTHER and line[49:50] in b"XYNnxy" and point != self._shot:
            result.warning = "It has only coordinates. Have the instrument record SD, Hz and V."
        return result
