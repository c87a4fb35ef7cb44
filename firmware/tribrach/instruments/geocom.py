"""GeoCOM in ASCII. A reply is matched to its request by the transaction id."""

from tribrach.core import FULL, HALF, M, SurveyError
from tribrach.core.fixed import ONE, PI
from tribrach.core.units import format_decimal, parse_decimal
from tribrach.instruments.client import (
    ANGLES,
    DAMAGED,
    LATE,
    MEASURE,
    NO_DISTANCE,
    NO_VALUES,
    PROBE,
    TURN,
    UNASKED,
    Client,
    Result,
)
from tribrach.instruments.reading import SHOT, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# BAP_MeasDistanceAngle always measures anew, whereas TMC_GetSimpleMea may return an old distance.
_COMMANDS = {MEASURE: b"17017:2", ANGLES: b"2107:1", PROBE: b"0:"}
_VALUES = {MEASURE: 4, ANGLES: 2}

_ANGLES_ONLY = (1285, 1288, 1289)
_MESSAGES = (
    ((1283, 1288), "not fully corrected: check the level"),
    ((1284, 1289), "accuracy is not verified"),
    ((770, 1285, 1292, 1294), NO_DISTANCE),
    ((22, 1290), "no angle: check the level"),
    ((13, 786, 1293), "instrument is busy"),
    ((16, 18), "instrument's battery is low"),
    ((1291,), "wrong ppm or prism setting"),
    ((5, 3081), "instrument cannot do that"),
    ((27,), "not available: check the GeoCOM licence"),
    ((3080, 3101), "instrument got a damaged request"),
    ((8704,), "the turn timed out"),
    ((8707,), "motor error"),
    ((517, 8710), "no prism found"),
    ((514, 8711), "several prisms in view"),
    ((8714,), "prism search is switched off"),
)


def _explain(code: int) -> str:
    for codes, words in _MESSAGES:
        if code in codes:
            return "%s (%d)" % (words, code)
    return "instrument error %d" % code


def crc16(data: bytes) -> int:
    """CRC-16/ARC."""
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return crc


def _split(line: bytes) -> tuple[int, int, list[bytes]]:
    """(transaction id, the first code that is not 0, values)."""
    head, _, tail = line.strip().partition(b":")
    fields, values = head.split(b","), tail.split(b",")
    numbers = fields[1:] + values[:1]
    if fields[0] != b"%R1P" or not 2 <= len(fields) <= 4:
        raise SurveyError(DAMAGED)
    if not all(len(n) <= 5 and n.isdigit() for n in numbers):
        raise SurveyError(DAMAGED)
    if len(fields) == 4 and int(fields[3]) != crc16(b",".join(fields[:3]) + b":" + tail):
        raise SurveyError(DAMAGED)
    return int(fields[2]) if len(fields) > 2 else 0, int(fields[1]) or int(values[0]), values[1:]


def _scaled(field: bytes, numerator: int, denominator: int = 1) -> int:
    """A double in C's notation, times numerator/denominator."""
    digits, mark, exponent = field.lower().partition(b"e")
    try:
        if field.strip(b"0123456789+-.eE"):
            raise ValueError
        power = int(exponent) if mark else 0
        if not -400 < power < 9:
            raise ValueError
        scale = 10 ** abs(power)
        if power < 0:
            return parse_decimal(digits.decode(), numerator, denominator * scale)
        return parse_decimal(digits.decode(), numerator * scale, denominator)
    except ValueError:
        raise SurveyError(DAMAGED)


def parse(line: bytes) -> Reading:
    """The shot in a reply to RPC 17017, 2108 or 2107. An error reply raises its plain words."""
    _, code, values = _split(line)
    if code not in (0, 1283, 1284) and code not in _ANGLES_ONLY:
        raise SurveyError(_explain(code))
    if not values:
        raise SurveyError(_explain(code) if code else NO_VALUES)
    if not 2 <= len(values) <= 4 or len(values) == 4 and not values[3].isdigit():
        raise SurveyError(DAMAGED)
    hz, zenith = [_scaled(value, HALF * ONE, PI) for value in values[:2]]
    slope = _scaled(values[2], M) if len(values) > 2 else 0
    if abs(hz) > FULL or not 0 <= zenith <= FULL or not 0 <= slope < 100_000 * M:
        raise SurveyError(DAMAGED)
    reading = Reading()
    reading.kind, reading.hz, reading.zenith = SHOT, hz % FULL, zenith % FULL
    if slope and code not in _ANGLES_ONLY:
        reading.slope = slope
    return reading


def warning(line: bytes) -> str | None:
    """The instrument's doubt about a reply that parse accepts."""
    code = _split(line)[1]
    return _explain(code) if code in (1283, 1284, 1288, 1289) else None


class GeoCom(Client):
    """With checksum, requests carry a CRC and replies must too. Older instruments have none."""

    can_turn = True

    def __init__(
        self,
        write: "Callable[[bytes], object]",
        line_end: bytes = b"\r\n",
        timeout_ms: int = 17_000,
        quick_ms: int = 4000,
        checksum: bool = False,
    ) -> None:
        super().__init__(write, line_end, timeout_ms, quick_ms)
        self._checksum = checksum
        self._id = 0
        self._probing = False

    def turn(self, hz: int, zenith: int, now: int, find_prism: bool = False) -> bool:
        a, b = [format_decimal(angle % FULL, 9, HALF * ONE, PI) for angle in (hz, zenith)]
        return self._start(TURN, ("9027:%s,%s,0,%d,0" % (a, b, int(find_prism))).encode(), now)

    def _command(self, kind: str) -> bytes:
        return _COMMANDS[kind]

    def _frame(self, command: bytes) -> bytes:
        # Repeats of a probe share an id, so that a slow link can answer any of them.
        probing = self._open == PROBE
        if not (probing and self._probing):
            self._id = self._id % 32767 + 1  # 0 is the id of a reply to a request without one
        self._probing = probing
        rpc, colon, arguments = command.partition(b":")
        head = b"%R1Q," + rpc + (",%d" % self._id).encode()
        if self._checksum:
            head += (",%d" % crc16(head + colon + arguments)).encode()
        # A line feed clears whatever half a request the instrument holds.
        return (b"\n" if probing else b"") + head + colon + arguments

    def _read(self, line: bytes) -> Result | None:
        start = line.rfind(b"%R1P")
        if start < 0:
            return Result(UNASKED, line)
        line, kind = line[start:], self._open
        try:
            transaction, code, values = _split(line)
        except SurveyError:
            if kind and kind != PROBE:
                return self._answer(Result(kind, line, error=DAMAGED))
            return None
        if kind is None or transaction != self._id:
            if not transaction:
                self._excuse = _explain(code) if code else "instrument does not return request ids"
            return Result(LATE, line) if len(values) > 2 else None
        if kind == PROBE and self._probing:
            self._open = None
        if kind == PROBE:
            return None
        try:
            if self._checksum and line.partition(b":")[0].count(b",") != 3:
                raise SurveyError("reply has no checksum")
            if kind == TURN:
                return self._answer(Result(kind, line, error=_explain(code) if code else None))
            reading = parse(line)
            if kind == MEASURE and reading.slope is None:
                raise SurveyError(NO_DISTANCE)
            if len(values) != _VALUES[kind]:
                raise SurveyError(DAMAGED)
        except SurveyError as error:
            return self._answer(Result(kind, line, error=str(error)))
        return self._answer(Result(kind, line, reading, warning=warning(line)))
