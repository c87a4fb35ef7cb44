"""The real port drivers and littlefs on a clock: bytes keep coming while the chip is busy.

Times are in microseconds of a Pico's own, as the benchmark and the flash's datasheet give them.
"""

import sys

from support.unix_board import Board, Flash

LINE_US = 25_000  # to journal and compute one line
SENTENCE_US = 2000  # to sort out one NMEA sentence
DRAW_US = 30_000  # to draw a screen and send it at 400 kHz
PAGE_US = 3000  # to program 256 bytes, at worst
READ_US = 1000  # to read and search 1 KB of flash
FIFO = 32
_RIS, _ICR, _OVERRUN = 0x3C, 0x44, 0x400


class Part:
    IN = PULL_UP = 0

    def __init__(self, *arguments, **members):
        for name, value in members.items():
            setattr(self, name, value)


class Rp2:
    """A UART's FIFO, its error flags, and the DMA channel that empties it."""

    count = flags = channel = 0
    fifo = b""

    def __getitem__(self, address):
        return self.flags if address == _RIS else 0

    def __setitem__(self, address, value):
        if address == _ICR:
            self.flags &= ~value

    def pack_ctrl(self, ring_size, **fields):
        return 1 << ring_size

    def config(self, read, write, count, ctrl, trigger):
        self.ring, self.size, self.count, self.at = write, ctrl, count, 0

    def active(self, on):
        pass

    def receive(self, data, served):
        data, self.fifo = self.fifo + data, b""
        if not served:
            self.fifo = data[:FIFO]
            if len(data) > FIFO:
                self.flags |= _OVERRUN
            return
        for byte in data:
            self.ring[self.at] = byte
            self.at = (self.at + 1) % self.size
        self.count -= len(data)

    def port(self):
        sys.modules["machine"] = Part(ADC=Part, UART=Part, Pin=Part, mem32=self)
        sys.modules["_rp2"] = Part(DMA=lambda: self)
        from tribrach.drivers.chip_rp2 import Port

        return Port({"uart": 0, "tx": 0, "rx": 1}, 0, 21)


class Esp32:
    """The interrupt handler's buffer, which drops what it has no room for."""

    buffer = b""

    def open(self, *line, tx, rx, txbuf, rxbuf):
        self.size = rxbuf
        return self

    def any(self):
        return len(self.buffer)

    def read(self, count):
        data, self.buffer = self.buffer[:count], self.buffer[count:]
        return data

    def receive(self, data, served):
        self.buffer = (self.buffer + data)[: self.size]

    def port(self):
        sys.modules["machine"] = Part(ADC=Part, UART=self.open, Pin=Part)
        from tribrach.drivers.chip_esp32 import Port

        return Port({"uart": 1, "tx": 0, "rx": 1})


class TimedFlash(Flash):
    board = None

    def readblocks(self, block, buffer, offset=0):
        super().readblocks(block, buffer, offset)
        if self.board:
            self.board.spend(len(buffer) * READ_US // 1024)


class TimedBoard(Board):
    """events are (microseconds, what): a key, or bytes that the line starts to carry once it is
    free. Within `deaf`, a range of places in the stream, nothing empties the FIFO."""

    deaf = (0, 0)

    def __init__(self, chip, erase_ms, baud=19200):
        self.flash = TimedFlash(progsize=256 if chip == "rp2" else 32)
        super().__init__(self.flash)
        self.chip = Rp2() if chip == "rp2" else Esp32()
        self.port = self.chip.port()
        self.erase_us, self.byte_us = erase_ms * 1000, 10_000_000 / baud
        self.events, self.signals = [], []
        self.on_signal = self.signals.append
        self.us = self.sent = self.erases = self.fed = self.hunger = 0
        self.line, self.free_at = b"", 0.0

    def _on_change(self, at, data):
        self.erases += data is None
        self.spend(self.erase_us if data is None else (len(data) + 255) // 256 * PAGE_US)

    def spend(self, us):
        self.us += us
        self.now = self.us // 1000
        self._carry()
        while self.events and self.events[0][0] <= self.us:
            at, what = self.events.pop(0)
            if isinstance(what, str):
                self.keys.append(what)
            else:
                self.free_at = self.free_at if self.line else max(self.free_at, at)
                self.line += what
                self._carry()

    def _carry(self):
        count = min(int((self.us - self.free_at) / self.byte_us), len(self.line))
        if count > 0:
            data, self.line = self.line[:count], self.line[count:]
            self.free_at += count * self.byte_us
            start, end = [max(at - self.sent, 0) for at in self.deaf]
            self.sent += count
            for part, served in ((data[:start], 1), (data[start:end], 0), (data[end:], 1)):
                if part:
                    self.chip.receive(part, served)

    def show(self, frame, pages):
        if self.flash.board:
            self.spend(DRAW_US)

    def service(self):
        self.hunger, self.fed = max(self.hunger, self.us - self.fed), self.us

    def charge(self, owner, name, us):
        function = getattr(owner, name)

        def charged(*arguments):
            self.spend(us)
            return function(*arguments)

        setattr(owner, name, charged)

    def run(self, controller, events):
        """Play events, whose times count from now, until all is stored."""
        from tribrach.app.receiver import Receiver
        from tribrach.job.job import Job

        self.charge(Job, "apply", LINE_US)
        self.charge(Receiver, "hear", SENTENCE_US)
        self.charged = Receiver  # the board stays in RAM, and so this class does
        self.flash.board, self.flash.on_change = self, self._on_change
        self.us = self.fed = self.now * 1000
        self.events = [(self.us + at, what) for at, what in events]
        idle = 0
        while idle < 400:
            worked = controller.step()
            self.spend(2000 if worked else 10_000)
            idle = 0 if worked or self.events or self.line else idle + 1
        controller.book.journal.close()
