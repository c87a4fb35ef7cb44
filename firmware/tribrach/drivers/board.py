"""A real board, put together from its board.json. tribrach.hal says what each method does."""

import os
import time
from binascii import hexlify

import machine

from tribrach.drivers import ticks_ms
from tribrach.drivers.console import Console
from tribrach.drivers.display import Display
from tribrach.drivers.keypad import Keypad
from tribrach.drivers.signals import Signals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.hal import Port

# The ports count from 1970 or from 2000, and the ESP32's choice depends on its version.
_EPOCH = 946_684_800 if time.gmtime(0)[0] == 1970 else 0
_EARLIEST = 757_382_400  # 2024: an unset clock starts in 2000 or 2021
_NO_BATTERY_MV = 1500


class Board:
    root = ""

    def __init__(self, config: "dict[str, Any]") -> None:
        self.name: str = config["name"]
        self.serial = hexlify(machine.unique_id()).decode()
        self._chip: Any
        if config["chip"].startswith("rp"):
            from tribrach.drivers import chip_rp2

            self._chip = chip_rp2.Chip(config)
        else:
            from tribrach.drivers import chip_esp32

            self._chip = chip_esp32.Chip(config)
        self.port: Port = self._chip.port
        self._faults: list[str] = []
        if self._chip.hung():
            self._report("The controller hung and restarted. Check the last shot.")
        self.display = Display(config["display"], self._report)
        self._keypad = Keypad(config["keypad"], self._chip.TIMER, self._report)
        self._signals = Signals(config["buzzer"]["pin"], config["led"]["pin"])
        self._console = Console()
        self._battery = config.get("battery")
        self._low = 0  # seconds for which the battery has been low
        self._watchdog: Any = None
        self._checked = ticks_ms()
        self.signal = self._signals.start
        self.send = self._console.send
        self.ticks = ticks_ms

    def _report(self, fault: str) -> None:
        if fault not in self._faults:
            self._faults.append(fault)

    def key(self) -> str | None:
        self._console.check()
        queue = self._keypad.queue
        return queue.pop(0) if queue else None

    def fault(self) -> str | None:
        return self._faults.pop(0) if self._faults else None

    def clock(self) -> int | None:
        seconds = int(time.time()) - _EPOCH
        return seconds if seconds >= _EARLIEST else None

    def set_clock(self, seconds: int) -> None:
        year, month, day, hour, minute, second, weekday = time.gmtime(seconds + _EPOCH)[:7]
        machine.RTC().datetime((year, month, day, weekday, hour, minute, second, 0))

    def free(self) -> int:
        stat = os.statvfs("/")
        return stat[1] * stat[4]

    def service(self) -> None:
        now = ticks_ms()
        if self._signals.steps:
            self._signals.advance(now)
        if (now - self._checked) & 0x3FFFFFFF >= 1000:
            self._checked = now
            if self._watchdog:
                self._watchdog.feed()
            self.display.check()
            if self._battery:
                self._check_battery(self._battery["low_mv"], self._battery["divider"])

    def _check_battery(self, limit: int, divider: int) -> None:
        """The buzzer pulls the voltage down for a moment, so it must stay low for 5 seconds."""
        try:
            level = self._chip.millivolts() * divider
        except (OSError, ValueError):
            self._battery = None
            self._report("The battery cannot be measured. No warning will come.")
            return
        if _NO_BATTERY_MV < level < limit:
            self._low += 1
            if self._low == 5:
                self._report("Battery low: %d.%d V. Change it soon." % divmod(level // 100, 10))
        elif self._low < 5 or level > limit + 200:
            self._low = 0

    def rest(self) -> None:
        if self._console.waiting:
            self._console.drain()
        for _ in range(self._chip.DOZES):
            if not self._keypad.queue:
                self._chip.doze()

    def pause(self) -> None:
        self._chip.stop_watchdog()
        self._watchdog = None
        self._keypad.listen(False)
        self._signals.stop()
        self._console.hold(False)

    def resume(self) -> None:
        self._console.hold(True)
        self._keypad.listen(True)
        self._watchdog = machine.WDT(timeout=8000)  # the RP2040 allows 8,388 ms at most
