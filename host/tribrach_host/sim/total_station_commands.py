"""What the simulated total station answers in GSI Online and GeoCOM, and after how many ms."""

import math
import re
from typing import TYPE_CHECKING

from tribrach.instruments import gsi_words
from tribrach.instruments.geocom import crc16

if TYPE_CHECKING:
    from tribrach_host.sim.total_station import TotalStation

_RADIAN = math.pi / 200
REPLY_MS = 30
ANGLES_MS = 120
DISTANCE_MS = 2400
NO_PRISM_MS = 5000
_TURN_MS_A_GON = 20
_SETTLE_MS = 800

_SLOW = re.compile(r"GET/M/.*WI31|%R1Q,(17017|2108|9027|9028)\b")
_REQUEST = re.compile(r"%R1Q,(\d{1,5})(?:,(\d{1,5}))?(?:,(\d{1,5}))?:(.*)", re.ASCII)
_PUT = re.compile(r"PUT/\*?(21|87|88)[\d.]{3}(\d)([+-](?:\d{8}|\d{16})) ", re.ASCII)
_LAST_PLACE = {"0": 1e-3, "6": 1e-4, "8": 1e-5, "1": 3.048e-4, "7": 3.048e-5}
_IDENTITY = {0: "", 108: ",15", 110: ",1,50,0", 5003: ",100001", 5004: ',"SIM"', 5034: ",1,0,0"}


def is_slow(command: str) -> bool:
    """Whether the command measures a distance or turns the telescope."""
    return _SLOW.match(command) is not None


def online(station: "TotalStation", command: str, fault: str, code: int) -> tuple[str, float]:
    if fault == "error":
        return f"@{'W' if code in (100, 127) else 'E'}{code}", REPLY_MS
    if fault == "empty":
        return "?", DISTANCE_MS
    if re.fullmatch(r"GET/[IM](/WI[0-9]{2,3})+", command):
        return _get(station, command, fault)
    if command == "CONF/137":
        return f"0137/{station.gsi16:04d}", REPLY_MS
    if command in ("SET/137/0", "SET/137/1"):
        station.gsi16 = command.endswith("1")
        return "?", REPLY_MS
    understood = command in ("a", "b", "c", "BEEP/0") or _put(station, command)
    return "?" if understood else "@W127", REPLY_MS


def _get(station: "TotalStation", command: str, fault: str) -> tuple[str, float]:
    distance = is_slow(command)
    seen = station.observe(distance)
    words = [station.word(int(index), seen) for index in command.split("/WI")[1:]]
    if None in words:
        return "@W127", REPLY_MS
    if distance and (seen.slope is None or fault == "no_prism"):
        return "@E139", NO_PRISM_MS
    reply = gsi_words.line(list(filter(None, words))).decode()
    return reply, DISTANCE_MS if distance else ANGLES_MS


def _put(station: "TotalStation", command: str) -> bool:
    match = _PUT.fullmatch(command)
    if not match:
        return False
    index, unit, count = match.groups()
    if index == "21" and unit == "2":
        hz = int(count) * 1e-5
        station.zero_bearing += station.hz - hz
        station.point(hz, station.zenith)
    elif index != "21" and unit in _LAST_PLACE:
        setattr(station, "ht" if index == "87" else "hi", int(count) * _LAST_PLACE[unit])
    else:
        return False
    return True


def geocom(station: "TotalStation", command: str, fault: str, code: int) -> tuple[str, float]:
    match = _REQUEST.fullmatch(command)
    if not match:
        return "%R1P,3080,0:0", REPLY_MS
    rpc, transaction, crc, arguments = match.groups()
    body: str | None = None
    status, delay = 3081, float(REPLY_MS)
    if crc and int(crc) != crc16(f"%R1Q,{rpc},{transaction}:{arguments}".encode()):
        status = 3101
    elif fault in ("error", "empty"):
        body = str(code if fault == "error" else 0)
    else:
        try:
            numbers = [float(text) for text in arguments.split(",") if text]
            body, delay = _call(station, int(rpc), numbers, fault == "no_prism")
        except (ValueError, IndexError):
            status = 3080
    head, tail = f"%R1P,{0 if body else status},{transaction or 0}", f":{body or 0}"
    return head + (f",{crc16((head + tail).encode())}" if crc else "") + tail, delay


def _call(
    station: "TotalStation", rpc: int, arguments: list[float], blind: bool
) -> tuple[str | None, float]:
    """The return code and values, or None for a call that the instrument does not have."""
    if rpc in _IDENTITY:
        return "0" + _IDENTITY[rpc], REPLY_MS
    if rpc == 2008:
        return "0", REPLY_MS
    if rpc in (2107, 2108, 17017):
        seen = station.observe(rpc != 2107 and not blind)
        angles = f"{seen.hz * _RADIAN:.15g},{seen.zenith * _RADIAN:.15g}"
        mode = ",2" if rpc == 17017 else ""
        if rpc == 2107:
            return f"0,{angles}", ANGLES_MS
        if seen.slope is None:
            return f"1285,{angles},0{mode}", NO_PRISM_MS
        return f"0,{angles},{seen.slope:.15g}{mode}", DISTANCE_MS
    if rpc not in (9027, 9028) or not station.motorised:
        return None, REPLY_MS
    if rpc == 9027:
        hz, zenith, search = arguments[0] / _RADIAN, arguments[1] / _RADIAN, arguments[3]
    else:
        hz, zenith, search = station.hz + 200, 400 - station.zenith, arguments[1]
    swing = max(abs(math.remainder(hz - station.hz, 400)), abs(zenith - station.zenith))
    station.point(hz, zenith)
    delay = _SETTLE_MS + swing * _TURN_MS_A_GON
    if search and (blind or not station.find_prism()):
        return "8710", delay + NO_PRISM_MS
    return "0", delay
