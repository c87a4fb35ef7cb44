"""A 4x4 key matrix, scanned from interrupts so that a busy main loop loses no key.

At rest every row is low, and a key pulls its column down. That starts a timer, which scans until
all keys are up. Rows are open drain, so two keys never short two outputs.

On a Pico the scan also runs between the steps of a flash write, where its allocations can start a
collection. That is safe as long as no file is left open for the collector to close.
"""

from machine import Pin, Timer

from tribrach.drivers import sleep_us, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Keypad:
    def __init__(
        self, config: "dict[str, list[int]]", timer: int, report: "Callable[[str], None]"
    ) -> None:
        self._rows = [Pin(pin, Pin.OPEN_DRAIN, value=0) for pin in config["rows"]]
        self._columns = [Pin(pin, Pin.IN, Pin.PULL_UP) for pin in config["columns"]]
        self._timer = Timer(timer)
        self._report = report
        self.queue: list[str] = []
        self._held: dict[str, list[int]] = {}  # key: [pressed at, last seen at, next repeat]
        self._scanning = self._listening = False
        for column in self._columns:
            column.irq(self._wake, Pin.IRQ_FALLING)

    def listen(self, on: bool) -> None:
        """A key that is down at the start may be stuck, and does not count as pressed."""
        self._listening = self._scanning = False
        self._timer.deinit()
        if on:
            now = ticks_ms()
            self._held = {key: [now, now, 0] for key in self._down()}
            self._listening = self._scanning = True
            self._timer.init(period=10, callback=self._scan)

    def _wake(self, pin: object) -> None:
        if self._listening and not self._scanning:
            self._timer.init(period=10, callback=self._scan)
            self._scanning = True
            self._scan(pin)

    def _down(self) -> str:
        keys = ""
        rows = self._rows
        try:
            for row in rows:
                row(1)
            at = 0
            for row in rows:
                row(0)
                sleep_us(10)  # the pull-ups are weak
                for column in self._columns:
                    if not column():
                        keys += "123A456B789C*0#D"[at]
                    at += 1
                row(1)
        finally:
            for row in rows:
                row(0)
        return keys

    def _scan(self, source: object) -> None:
        """A press counts at first sight, and a release after 30 ms, which outlasts any bounce."""
        if not self._scanning:
            return
        now, held, queue = ticks_ms(), self._held, self.queue
        down = self._down()
        new = [key for key in down if key not in held]
        for key in new:
            # Several at once are a slip of the finger, or a ghost of three keys held.
            held[key] = [now, now, 500 if len(new) == 1 and key in "AB" else 0]
        if len(new) == 1 and len(queue) < 32:
            queue.append(new[0])
        for key, state in list(held.items()):
            age = (now - state[0]) & 0x3FFFFFFF
            if key not in down:
                if (now - state[1]) & 0x3FFFFFFF >= 30:
                    del held[key]
                continue
            state[1] = now
            if age > 15_000 and state[2] >= 0:
                state[2] = -1
                self._report("Key %s is stuck. The other keys still work." % key)
            elif 0 < state[2] <= age and not queue:
                state[2] = age + 120
                queue.append(key)
        if not held:
            self._timer.deinit()
            self._scanning = False
