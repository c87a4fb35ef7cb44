"""The ESP32 and ESP32-S3: the serial port, the watchdog and the ADC.

The stock build sets CONFIG_UART_ISR_IN_IRAM, so the UART's interrupt handler runs on through a
flash write. Bytes are lost only when its buffer, which is outside the Python heap, is full.
"""

import select

import machine
from machine import ADC, UART, Pin

from tribrach.drivers import sleep_ms
from tribrach.drivers.serial import frame, has_room, spoil

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SIZE = 8192
_SLACK = 256  # the handler holds back one FIFO's worth, and the FIFO holds 128 bytes more
_MARK = b"tribrach"
# The ADC at 11 dB, by ESP-IDF's line for the nominal reference of 1.1 V. A chip may be 9 % off.
_UNCALIBRATED_MV, _SPAN_MV = 142, 3300


class Port:
    """MicroPython hides parity errors, so 7 bits and parity are read as 8 and checked here."""

    def __init__(self, config: "dict[str, int]") -> None:
        self._config = config
        self._uart: Any = None
        self._line = (0, "")
        self._encode = self._decode = b""
        self._doubts: list[list[int]] = []  # [from, to], in bytes ahead of the next to read

    def configure(self, baud: int, framing: str) -> None:
        if self._line == (baud, framing):
            return
        bits, parity, stop = frame(framing)
        self._encode = self._decode = b""
        if bits == 7 and parity is not None:
            self._encode = bytes(b | (bin(b).count("1") + parity & 1) << 7 for b in range(128))
            self._decode = bytes(b & 127 if self._encode[b & 127] == b else 0 for b in range(256))
            bits, parity = 8, None
        config = self._config
        if self._uart:
            self._uart.deinit()
        tx, rx = config["tx"], config["rx"]
        self._uart = UART(
            config["uart"], baud, bits, parity, stop, tx=tx, rx=rx, txbuf=1024, rxbuf=_SIZE
        )
        self._line = baud, framing
        sleep_ms(30_000 // baud + 1)
        self._doubts = [[0, 1]] if self._uart.any() else []  # the tail of a line

    def read(self) -> bytes:
        waiting = self._uart.any() if self._uart else 0
        if not waiting:
            return b""
        doubts = self._doubts
        if waiting >= _SIZE - _SLACK:
            doubts.append([waiting - _SLACK, waiting + _SLACK])
        count = min(waiting, 1024)
        suspect = doubts and doubts[0][0] <= 0
        if doubts:
            count = min(count, 511, doubts[0][1] if suspect else doubts[0][0])
        data = self._uart.read(count) or b""
        if doubts:
            self._doubts = [[a - len(data), b - len(data)] for a, b in doubts if b > len(data)]
        if self._decode:
            data = bytes(self._decode[b] for b in data)
        return spoil(data) if suspect else data

    def write(self, data: bytes) -> None:
        if self._uart:
            self._uart.write(bytes(self._encode[b & 127] for b in data) if self._encode else data)

    def may_stall(self) -> bool:
        return not self._uart or has_room(self._uart.any(), _SIZE - _SLACK, self._line[0])


class Chip:
    TIMER, DOZES = 0, 1

    def __init__(self, config: "dict[str, Any]") -> None:
        self.port = Port(config["port"])
        self._battery = config.get("battery")
        self._adc: Any = None
        self._nothing = select.poll()

    def doze(self) -> None:
        """Until a key, or the system's next tick, which comes every 10 ms.

        sleep_ms would wait busily for whatever is less than a tick.
        """
        self._nothing.poll(1)

    def hung(self) -> bool:
        """Whether the watchdog ran out.

        reset_cause() can say so at power-on too: the RTC's watchdog restarts a chip of revision 0,
        or one whose flash is slow to wake. A mark in the RTC's memory outlasts a reset, but not
        a loss of power.
        """
        rtc = machine.RTC()
        timed_out = machine.reset_cause() == machine.WDT_RESET and rtc.memory() == _MARK
        rtc.memory(_MARK)
        return timed_out

    def stop_watchdog(self) -> None:
        machine.WDT(timeout=604_800_000).feed()  # it cannot be stopped, but it can wait a week

    def millivolts(self) -> int:
        if not self._adc and self._battery:
            self._adc = ADC(Pin(self._battery["pin"]), atten=ADC.ATTN_11DB)
        try:
            return self._adc.read_uv() // 1000
        except OSError:  # an early chip has no calibration in its fuses
            return _UNCALIBRATED_MV + (self._adc.read_u16() * _SPAN_MV >> 16)
