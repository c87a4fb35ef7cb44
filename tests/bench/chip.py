"""Plays steps to the emulated Pico through its pins, and times them on the chip's clock."""

import re
from typing import NamedTuple

from bench import memory
from support.pico import Pico, make_image, mount_image
from tribrach_host import build
from tribrach_host.sim import pixels

_PROBE_PIN, _SCRATCH = 22, 0x4005800C  # a pin that the board leaves free; watchdog SCRATCH0
# Sets the clock, as a sync does, and reports the live heap whenever the pin rises.
_BOOT = f"""
import gc, machine
machine.RTC().datetime((2026, 4, 20, 0, 9, 0, 0, 0))
def probe(pin):
    gc.collect()
    machine.mem32[{_SCRATCH}] = gc.mem_alloc()
machine.Pin({_PROBE_PIN}, machine.Pin.IN).irq(probe, machine.Pin.IRQ_RISING)
""".encode()
_WAKE_MS = 5  # within this the main loop has seen whatever happened
_FRAME_MS = 8  # the pages of one screen are written within this
_HOLD_MS = 80
_PAUSE_MS = 200  # the least between two steps
_LONGEST_MS = 120_000
_SAMPLE_MS = 10


class Timing(NamedTuple):
    label: str
    what: str  # the key or "shot", and the top row that it led to
    ms: float  # to the last display write
    first_ms: float  # to the end of the first screen, where a second follows unasked
    heap: int
    pages: int  # of the display, written for the first screen
    erases: int  # of flash blocks, before that


class Run(NamedTuple):
    boot_ms: float
    flash_kb: int  # in use at power-on
    heap: int  # the most, before or after a step
    busy_heap: int  # the most in the middle of one
    free_piece: int  # the least that the largest has been
    stack: int
    timings: list[Timing]


def _words(row):
    """32-bit floats may change a last digit."""
    return re.sub(r"[-+\d\s]", "", row)


class Chip(Pico):
    def __init__(self, files):
        super().__init__(files | {"boot.py": _BOOT})
        self.playing, self.busy_heap, self.free_piece = False, 0, 1 << 20
        self.writes = []  # (time, erases so far) of each display page
        draw = self.panel.pixels

        def pixels(data):
            draw(data)
            self.writes.append((self.now, self.erases))

        self.panel.pixels = pixels

    @property
    def rows(self):
        return pixels.read(self.panel.frame)

    def settle(self):
        """Run until the firmware sleeps."""
        self.run(_WAKE_MS)
        end, sampled = self.now + _LONGEST_MS, self.now - _SAMPLE_MS
        while not self.rp2040.core.waiting:
            if self.now > end or self.resets:
                raise TimeoutError(f"the controller hangs on {self.rows}: {self.usb.received}")
            if self.playing and self.now >= sampled + _SAMPLE_MS:
                (live, free), sampled = memory.collected(self.rp2040), self.now
                self.busy_heap, self.free_piece = (
                    max(self.busy_heap, live),
                    min(self.free_piece, free),
                )
            self.run(0.5)

    def skip(self, ms):
        """Let time pass without emulating the idle loop, and then let the firmware catch up."""
        self.clock.tick(ms * 1e6)
        self.settle()

    def _shows(self, rows):
        return _words(self.rows[0]) == _words(rows[0])

    def _warns(self):
        """The job leaves room for a few hundred shots, and the controller says so."""
        return "Flash nearly full" in self.rows

    def expect(self, rows):
        if not (self._shows(rows) or self._warns()):
            log = self.files().get("errors.log", self.usb.received).decode()
            log = build.linked().explain_log(log)
            raise AssertionError(f"the chip shows {self.rows}, the simulator {rows}\n{log}")

    def boot(self, rows):
        """Milliseconds from power-on to the screen, or to a warning that lies over it."""
        while not self.writes or not (self._warns() or self._shows(rows)):
            if self.now > 10_000:
                self.expect(rows)
            self.settle()
        self.settle()
        return self.writes[-1][0]

    def heap(self):
        mcu = self.rp2040
        mcu.write_uint32(_SCRATCH, 0)
        mcu.gpio[_PROBE_PIN].set_input_value(True)
        self.run_until(lambda: mcu.read_uint32(_SCRATCH))
        mcu.gpio[_PROBE_PIN].set_input_value(False)
        return mcu.read_uint32(_SCRATCH)

    def act(self, what):
        """Returns when the key went down or the line's first end character came."""
        if isinstance(what, bytes):
            body = what.removesuffix(b"\n")
            self.feed(body)
            start = self.uart.received_at
            self.feed(what[len(body) :])
            self.settle()
            return start
        start = self.now
        self.keys.set(what, True)
        release = self.clock.create_alarm(lambda: self.keys.set(what, False))
        release.schedule(_HOLD_MS * 1e6)
        self.settle()
        release.cancel()
        self.keys.set(what, False)
        return start

    def play(self, steps):
        timings, last, self.playing = [], steps[0].at if steps else 0, True
        for step in steps:
            self.skip(min(max(step.at - last, _PAUSE_MS), 3000))
            if self._warns():
                self.act("D")
                self.skip(40)
                self.skip(_PAUSE_MS)
            last, erases, at_rest = step.at, self.erases, self.heap()
            self.writes.clear()
            start = self.act(step.what)
            self.expect(step.rows)
            writes = [write for write in self.writes if write[0] > start]
            writes = writes or [(start, erases)]
            first = [write for write in writes if write[0] < writes[0][0] + _FRAME_MS]
            what = f"{step.what if isinstance(step.what, str) else 'line'} → {step.rows[0]}"
            times = writes[-1][0] - start, first[-1][0] - start
            counts = max(at_rest, self.heap()), len(first), first[-1][1] - erases
            timings.append(Timing(step.label, what, *times, *counts))
            if isinstance(step.what, str):
                self.skip(40)
        return timings


def used_kb(files):
    fs = mount_image(make_image(files))
    fs.mount()
    return fs.used_block_count * fs.cfg.block_size // 1024


def perform(firmware, crew):
    """Play on the chip what the crew has rehearsed."""
    files = firmware | crew.flash
    chip = Chip(files)
    boot_ms, heap = chip.boot(crew.first_rows), chip.heap()
    timings = chip.play(crew.steps)
    assert "errors.log" not in chip.files(), chip.files()["errors.log"].decode()
    heap = max([heap] + [timing.heap for timing in timings])
    return Run(
        boot_ms,
        used_kb(files),
        heap,
        chip.busy_heap,
        chip.free_piece,
        memory.stack(chip.rp2040),
        timings,
    )
