"""Plays steps to the emulated Pico through its pins, and times them on the chip's clock."""

import math
import re
from typing import NamedTuple

from bench import memory
from bench.script import KEY
from support.pico import Pico, make_image, mount_image
from tribrach_host import build
from tribrach_host.sim import pixels

# Sets the clock, as a sync does.
_BOOT = b"import machine; machine.RTC().datetime((2026, 4, 20, 0, 9, 0, 0, 0))"
_BALLAST = b"\nimport gc; ballast = bytearray(gc.mem_alloc() + gc.mem_free() - %d * 1024)"
_WAKE_MS = 5  # within this the main loop has seen whatever happened
_FRAME_MS = 8  # the pages of one screen are written within this
_HOLD_MS = 80
_PAUSE_MS = 200  # the least between two steps
_LONGEST_PAUSE_MS = 4000  # after 5 s, the controller would read its whole journal
_STARTED_MS = 100  # MicroPython has a heap by then
_LONGEST_MS = 120_000
_SAMPLE_MS = 4


class Timing(NamedTuple):
    kind: str
    label: str
    what: str  # the key or "line", and the top row that it led to
    first_ms: float  # to the end of the first screen, which may be one of progress
    ms: float  # to the end of the first that is not
    done_ms: float  # to the end of the last
    heap: int  # the most, from the end of the step before
    pages: int  # of the display, written for the first screen
    erases: int  # of flash blocks, before that


class Run(NamedTuple):
    boot_ms: float
    flash_kb: int  # in use at power-on
    heap: int  # the most at any moment
    free_piece: int  # the least that the largest has been
    stack: int
    timings: list[Timing]


class Write(NamedTuple):
    """Of one page of the display."""

    at: float
    erases: int  # so far
    frame: bytes


def _screens(writes):
    screens = []
    for write in writes:
        if screens and write.at < screens[-1][0].at + _FRAME_MS:
            screens[-1].append(write)
        else:
            screens.append([write])
    return screens


def _words(row):
    """32-bit floats may change a last digit."""
    return re.sub(r"[-+\d\s]", "", row)


class Chip(Pico):
    def __init__(self, files, watch_heap=True, heap_kb=None):
        """With `heap_kb`, ballast leaves the firmware only so much."""
        super().__init__(files | {"boot.py": _BOOT + (_BALLAST % heap_kb if heap_kb else b"")})
        self.heap, self.free_piece = 0, 1 << 20
        self.writes, self._sampled = [], _STARTED_MS if watch_heap else math.inf
        draw = self.panel.pixels

        def pixels(data):
            draw(data)
            self.writes.append(Write(self.now, self.erases, bytes(self.panel.frame)))

        self.panel.pixels = pixels

    @property
    def rows(self):
        return pixels.read(self.panel.frame)

    def settle(self):
        """Run until the firmware sleeps."""
        self.run(_WAKE_MS)
        end = self.now + _LONGEST_MS
        while not self.rp2040.core.waiting:
            if self.now > end or self.resets:
                raise TimeoutError(f"the controller hangs on {self.rows}: {self.usb.received}")
            if self.now >= self._sampled + _SAMPLE_MS:
                (live, free), self._sampled = memory.collected(self.rp2040), self.now
                self.heap, self.free_piece = max(self.heap, live), min(self.free_piece, free)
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
        return self.writes[-1].at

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

    def command(self, instrument, now):
        """Press D, and let the instrument answer. Returns when its last reply came."""
        start, rest = self.act("D"), b""
        while "Measuring" in self.rows[-1]:
            instrument.receive(bytes(self.uart.sent), now)
            self.uart.sent.clear()
            now += 100
            *lines, rest = re.split(rb"(?<=[\n\x03])", rest + instrument.transmit(now))
            for line in lines:
                self.skip(_PAUSE_MS)
                start = self.act(line)
        return start

    def _timing(self, step, start, erases):
        screens = _screens([write for write in self.writes if write.at > start])
        screens = screens or [[Write(start, erases, bytes(self.panel.frame))]]
        first = screens[0][-1]
        result = next(s[-1] for s in screens if "Computing" not in pixels.read(s[-1].frame))
        what = f"{step.what if step.kind == KEY else 'line'} → {step.rows[0]}"
        times = first.at - start, result.at - start, screens[-1][-1].at - start
        counts = self.heap, len(screens[0]), first.erases - erases
        return Timing(step.kind, step.label, what, *times, *counts)

    def play(self, steps):
        timings, last, began = [], steps[0].at if steps else 0, self.now
        for step in steps:
            self.heap = 0
            self.skip(_PAUSE_MS)
            if (left := began + min(step.at - last, _LONGEST_PAUSE_MS) - self.now) > 0:
                self.skip(left)
            if self._warns():
                self.act("D")
                self.skip(40)
                self.skip(_PAUSE_MS)
            last, began, erases = step.at, self.now, self.erases
            self.writes.clear()
            commanded = not isinstance(step.what, str | bytes)
            start = self.command(step.what, step.at) if commanded else self.act(step.what)
            self.expect(step.rows)
            if step.kind == KEY:
                self.skip(40)
            timings.append(self._timing(step, start, erases))
        return timings


def used_kb(files):
    fs = mount_image(make_image(files))
    fs.mount()
    return fs.used_block_count * fs.cfg.block_size // 1024


def perform(firmware, crew):
    """Play on the chip what the crew has rehearsed."""
    files = firmware | crew.flash
    chip = Chip(files)
    boot_ms, heap = chip.boot(crew.first_rows), chip.heap
    timings = chip.play(crew.steps)
    assert "errors.log" not in chip.files(), chip.files()["errors.log"].decode()
    heap = max([heap] + [timing.heap for timing in timings])
    return Run(boot_ms, used_kb(files), heap, chip.free_piece, memory.stack(chip.rp2040), timings)
