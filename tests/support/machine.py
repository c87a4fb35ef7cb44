"""Enough of MicroPython's `machine`, `rp2` and `time` to run the drivers on CPython."""

import calendar
import importlib
import io
import sys
import time
from collections import defaultdict
from types import SimpleNamespace

from support.panel import Panel

KEYS = "123A456B789C*0#D"


class Pin:
    IN, OUT, OPEN_DRAIN, PULL_UP, IRQ_FALLING = range(5)
    bench = None

    def __init__(self, number, mode=None, pull=None, value=1):
        self.number, self.level, self.handler = number, value, None
        self.bench.pins[number] = self

    def __call__(self, level=None):
        if level is None:
            return self.bench.column(self.number)
        self.level = int(bool(level))
        return None

    def irq(self, handler, trigger):
        self.handler = handler


class Uart:
    """The ESP32's driver: a buffer that drops what it has no room for."""

    def __init__(self, unit, *line, tx, rx, txbuf, rxbuf):
        self.line, self.size = line, rxbuf
        self.buffer = self.sent = b""

    def receive(self, data):
        self.buffer = (self.buffer + data)[: self.size]

    def any(self):
        return len(self.buffer)

    def read(self, count):
        data, self.buffer = self.buffer[:count], self.buffer[count:]
        return data

    def write(self, data):
        self.sent += data

    def deinit(self):
        pass


class Dma:
    count, channel = 0, 3

    def pack_ctrl(self, **fields):
        return fields

    def config(self, read, write, count, ctrl, trigger):
        self.source, self.ring, self.control, self.at = read, write, ctrl, 0
        self.count = self.reload = count

    def active(self, on):
        self.count = self.reload if on else 0

    def receive(self, data):
        for byte in data:
            assert self.count
            self.ring[self.at] = byte
            self.at = (self.at + 1) % (1 << self.control["ring_size"])
            self.count -= 1


class Bench:
    """A board on the bench: `board` is the firmware's Board, and the rest is what surrounds it."""

    def __init__(
        self, monkeypatch, config, epoch=2000, reset_cause="power", connected=True, kept=b"tribrach"
    ):
        self.config = config
        self.kept = kept  # the ESP32's RTC memory, by default as an earlier run left it
        self.now = 0x3FFFFFFF - 300  # the ticks wrap during every test
        self.pins, self.down, self.tones, self.watchdogs = {}, set(), [], []
        self.memory = defaultdict(int)
        self.panel = Panel(config["display"]["driver"])
        self.panel.connected = connected
        self.dma = Dma()
        self.uart = self.timer = self.fed_at = None
        self.millivolts = self.seconds = self.pitch = self.idled = 0
        self.usb, self.usb_room, self.usb_delay = io.BytesIO(), 10**6, 0
        self.typed, self.interrupt_code = bytearray(), 3
        self._epoch = calendar.timegm((epoch, 1, 1, 0, 0, 0))
        monkeypatch.setattr(Pin, "bench", self)
        for name in [name for name in sys.modules if name.startswith("tribrach.drivers")]:
            monkeypatch.delitem(sys.modules, name)
        with monkeypatch.context() as patch:
            for name, module in self._modules(reset_cause).items():
                patch.setitem(sys.modules, name, module)
            self.board = importlib.import_module("tribrach.drivers.board").Board(config)

    def _modules(self, reset_cause):
        Part = SimpleNamespace
        adc = self.adc = Part(read_uv=lambda: self.millivolts * 1000, read_u16=lambda: 0)

        def make_adc(pin, atten=None):
            return adc

        make_adc.ATTN_11DB = 3
        machine = Part(
            Pin=Pin,
            ADC=make_adc,
            UART=self._uart,
            WDT=self._watchdog,
            I2C=lambda unit, sda, scl, freq, timeout: Part(writevto=self._i2c),
            SPI=lambda unit, baud, sck, mosi, miso: Part(write=self._spi),
            PWM=lambda pin, freq, duty_u16: Part(freq=self._freq, duty_u16=self._duty),
            RTC=lambda: Part(datetime=self._set_rtc, memory=self._rtc_memory),
            Timer=lambda unit: Part(init=self._start_timer, deinit=self._start_timer),
            WDT_RESET="watchdog",
            reset_cause=lambda: reset_cause,
            unique_id=lambda: b"\xab\x01",
            mem32=self.memory,
        )
        clock = Part(
            ticks_ms=lambda: self.now & 0x3FFFFFFF,
            sleep_ms=self.wait,
            sleep_us=lambda us: None,
            time=lambda: self.seconds,
            gmtime=lambda seconds: time.gmtime(seconds + self._epoch),
        )
        poll = Part(
            register=lambda *_: None,
            poll=self._poll,
            ipoll=lambda ms: self.typed[:1],
        )
        streams = {
            "stdout": Part(buffer=Part(write=self._usb_write)),
            "stdin": Part(buffer=Part(read=lambda count: bytes([self.typed.pop(0)]))),
        }
        return {
            "machine": machine,
            "time": clock,
            "_rp2": Part(DMA=lambda: self.dma),
            "uctypes": Part(addressof=lambda buffer: 0x20001010),
            "select": Part(poll=lambda: poll, POLLIN=1, POLLOUT=4),
            "micropython": Part(kbd_intr=lambda code: setattr(self, "interrupt_code", code)),
            "sys": Part(**vars(sys) | streams),
        }

    def _poll(self, ms):
        """A poll with a time-out is the ESP32's way to idle, up to the next tick."""
        if ms:
            self.idled += 10 - self.now % 10
            self.wait(10 - self.now % 10)
        return [1] if self.usb_room and not ms else []

    def _uart(self, *arguments, **options):
        self.uart = Uart(*arguments, **options)
        return self.uart

    def _watchdog(self, timeout):
        self.watchdogs.append(timeout)
        return SimpleNamespace(feed=lambda: setattr(self, "fed_at", self.now))

    def _i2c(self, address, parts):
        if not self.panel.connected or address != self.config["display"]["address"]:
            raise OSError(19)
        self.panel.transfer(b"".join(parts))
        return sum(map(len, parts))

    def _spi(self, data):
        cs, dc, reset = (self.pins[self.config["display"][n]].level for n in ("cs", "dc", "reset"))
        if reset and not cs:
            (self.panel.pixels if dc else self.panel.commands)(data)

    def _freq(self, hertz):
        self.pitch = hertz

    def _duty(self, duty):
        self.tones.append((self.now, self.pitch if duty else 0))

    def _set_rtc(self, fields):
        self.seconds = calendar.timegm(fields[:3] + fields[4:7]) - self._epoch

    def _rtc_memory(self, data=None):
        if data is not None:
            self.kept = data
        return self.kept

    def _start_timer(self, period=None, callback=None):
        self.timer = period and (self.now, period, callback)

    def _usb_write(self, data):
        assert len(data) <= self.usb_room, "this write would block"
        self.usb_room -= self.usb.write(data)
        self.now += self.usb_delay

    def column(self, number):
        """The level of a column: low if closed keys join it to a low row, by any path."""
        rows, columns = self.config["keypad"]["rows"], self.config["keypad"]["columns"]
        low = {row for row in rows if not self.pins[row].level}
        switches = [{rows[at // 4], columns[at % 4]} for at in self.down]
        for _ in switches:
            low = low.union(*(switch for switch in switches if switch & low))
        return int(number not in low)

    def set_key(self, key, down):
        pin = self.pins[self.config["keypad"]["columns"][KEYS.index(key) % 4]]
        before = pin()
        (self.down.add if down else self.down.discard)(KEYS.index(key))
        if before and not pin():
            pin.handler(pin)

    def press(self, keys, hold=50):
        for key in keys:
            self.set_key(key, True)
            self.wait(hold)
            self.set_key(key, False)
            self.wait(50)

    def wait(self, ms):
        """Time passes while the main loop is busy."""
        for _ in range(ms):
            self.now += 1
            if self.timer and (self.now - self.timer[0]) % self.timer[1] == 0:
                self.timer[2](None)

    def run(self, ms):
        """Time passes in the main loop. Returns the keys that it got."""
        keys, end = "", self.now + ms
        while self.now < end:
            keys += self.board.key() or ""
            self.board.service()
            self.board.rest()
        return keys
