"""Listens to M5 lines. These instruments take no commands that are openly described."""

from tribrach.instruments import m5
from tribrach.instruments.client import Result
from tribrach.instruments.reading import LEVEL, OTHER, SHOT, STATION
from tribrach.instruments.untagged import PUSHED, REPEAT, Untagged


class M5(Untagged):
    _PARSER = m5.parse  # keeps that in RAM between shots
    _shot = b""  # the point of the last one
    _repeated = False  # that was a repeat

    def _read(self, line: bytes) -> Result | None:
        reading = self._values(PUSHED, line).reading
        kind, point = reading.kind if reading else "", line[17:48]
        if kind == LEVEL:  # two readings of a staff may well be the same
            return Result(PUSHED, line)
        if kind in ("", SHOT, STATION):
            result = super()._read(line)
            if kind == SHOT:
                self._shot, self._repeated = point, bool(result and result.kind == REPEAT)
            return result
        # A height or coordinates go with a shot, which stays the record that may be repeated.
        self._heard, warning = self._clock, None
        if kind == OTHER and line[49:50] in b"XYNnxy":
            if point != self._shot:
                warning = "It has only coordinates. Have the instrument record SD, Hz and V."
            elif self._repeated:
                return None
        return Result(PUSHED, line, warning=warning)
