"""GSI Online. Its replies carry no id, so each is known by the words that it holds."""

from tribrach.core import SurveyError
from tribrach.instruments import gsi
from tribrach.instruments.client import (
    ANGLES,
    DAMAGED,
    LATE,
    MEASURE,
    NO_DISTANCE,
    NO_VALUES,
    PROBE,
    UNASKED,
    Client,
    Result,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_WORDS = {MEASURE: [b"21", b"22", b"31"], ANGLES: [b"21", b"22"]}

# A level's codes are 300 higher.
_ERRORS = {
    100: "instrument is busy",
    112: "instrument's battery is low",
    121: "parity error: check port settings",
    122: "instrument waited for an acknowledge",
    124: "instrument's buffer overflowed",
    127: "instrument does not know the command",
    139: NO_DISTANCE,
    155: "return signal is too weak",
    158: "instrument is tilted or unsteady",
}


def _explain(line: bytes) -> str | None:
    """An error reply in plain words, or None for any other line."""
    if len(line) != 5 or line[:2] not in (b"@E", b"@W") or not line[2:].isdigit():
        return None
    code = int(line[2:])
    words = _ERRORS.get(code) or _ERRORS.get(code - 300) or "instrument error"
    return "%s (%s)" % (words, line.decode())


class Online(Client):
    """With acknowledge, each pushed record is answered with "?". foot is "ft" or "usft"."""

    def __init__(
        self,
        write: "Callable[[bytes], object]",
        line_end: bytes = b"\r\n",
        timeout_ms: int = 17_000,
        quick_ms: int = 4000,
        acknowledge: bool = False,
        foot: str = "ft",
    ) -> None:
        super().__init__(write, line_end, timeout_ms, quick_ms)
        self._acknowledge = acknowledge
        self._foot = foot
        # A probe asks for one angle alone. It changes angle after each success, so that answers
        # to its repeats cannot pass for answers to the next probe.
        self._probe = b"21"

    def _command(self, kind: str) -> bytes:
        mode = b"GET/M/WI" if kind == MEASURE else b"GET/I/WI"
        return mode + b"/WI".join(_WORDS.get(kind, [self._probe]))

    def _read(self, line: bytes) -> Result | None:
        kind = None if self._open == PROBE else self._open
        error = _explain(line.strip())
        if error or line.strip() == b"?":
            if kind is None:
                self._excuse = error
                return None
            return self._answer(Result(kind, line, error=error or NO_VALUES))
        words = sorted([word[:2] for word in line.lstrip(b"*").split()])
        if words in ([b"21"], [b"22"]):
            if self._open == PROBE and words[0] == self._probe:
                self._open = None
                self._probe = b"22" if self._probe == b"21" else b"21"
            return None
        if kind and words == _WORDS.get(kind):
            return self._answer(self._values(kind, line))
        if words == _WORDS[MEASURE]:
            return Result(LATE, line)
        if words == _WORDS[ANGLES]:
            return None
        if line.lstrip(b"*\0")[:2] in _WORDS[MEASURE] and len(words) <= 3:
            # What is left of a reply. Read as a record, it could pass for a shot.
            if kind:
                return self._answer(Result(kind, line, error=DAMAGED))
            return Result(LATE, line)
        if self._acknowledge and (b"11" in words or b"41" in words) and b"\0" not in line:
            self._write(b"?" + self._line_end)
        return Result(UNASKED, line)

    def _values(self, kind: str, line: bytes) -> Result:
        try:
            reading = gsi.parse(line, self._foot)
        except SurveyError:
            return Result(kind, line, error=DAMAGED)
        if reading.hz is None or reading.zenith is None:
            return Result(kind, line, error=NO_VALUES)
        if kind == MEASURE and not reading.slope:
            return Result(kind, line, error=NO_DISTANCE)
        return Result(kind, line, reading)
