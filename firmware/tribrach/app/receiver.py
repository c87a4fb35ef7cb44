"""Sorts NMEA out of the serial line. Loaded only while sentences come.

Of a receiver's stream only the newest sentences are kept, unread, and none goes to flash.
"""

from tribrach.core import SurveyError
from tribrach.instruments import nmea

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.hal import Board

_STREAM_MS = 3000  # for so long after a sentence, what is not GSI is the receiver's own noise

_CLOCK_MS = 60_000
_TICKS = 0x3FFFFFFF


def name_of(sentence: bytes) -> bytes:
    """One of GGA, GST and RMC; "grid" for a fix on the receiver's own grid; "shot" for what a
    total station or a rangefinder sends once; and nothing for the rest."""
    name = sentence[3:6]
    if sentence.startswith(b"$PLTIT,HV") or (name == b"GGA" and sentence.endswith(b"*99")):
        return b"shot"
    # An LLQ or LLK without a quality only counts the satellites of one constellation.
    if sentence.startswith(b"$PTNL,PJK") or (
        name in (b"LLQ", b"LLK") and sentence.split(b",")[7:8] != [b""]
    ):
        return b"grid"
    return name if name in (b"GGA", b"GST", b"RMC") and sentence[1:2] != b"P" else b""


class Receiver:
    """It puts (sentence, when it came) into `newest`, by name_of."""

    def __init__(self, board: "Board", newest: dict[bytes, tuple[bytes, int]]) -> None:
        self.board, self.newest = board, newest
        self._heard: int | None = None
        self._set: int | None = None

    def is_gone(self, now: int) -> bool:
        """Whether the stream has ended."""
        return self._heard is None or (now - self._heard) & _TICKS > _STREAM_MS

    def hear(self, line: bytes, now: int) -> list[bytes]:
        """Returns the parts of the line that are to be recorded."""
        records = []
        for part in nmea.split(line):
            sentence = part[:1] == b"$"
            name = name_of(part) if sentence else b""
            # A record that has run into half a sentence is kept, to be reported as damaged.
            if name == b"shot" or ((b" " in part or not sentence) and nmea.has_gsi_word(part)):
                records.append(part)
            elif sentence or part[-3:-2] == b"*":
                self._heard = now
                if name == b"RMC":
                    if self._set is None or (now - self._set) & _TICKS > _CLOCK_MS:
                        self._set_clock(part, now)
                elif name:
                    self.newest[name] = part, now
            elif self.is_gone(now):
                records.append(part)
        return records

    def _set_clock(self, sentence: bytes, now: int) -> None:
        try:
            clock: "Any" = nmea.parse(sentence)
        except SurveyError:
            return
        if clock.seconds is not None:
            self._set = now
            self.board.set_clock(clock.seconds)
