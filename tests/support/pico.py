"""The stock MicroPython image on an emulated RP2040, wired as boards/pico.

Nothing runs between calls, and all times are milliseconds of the chip's own time, so a test gives
the same result on any machine.

    pico = Pico(build.device_files("pico"))
    pico.run_until(lambda: any(pico.panel.frame))
    pico.press("1#")
    pico.feed(b"110001+00000001 ...\\r\\n")
"""

import contextlib
import select
import socket
import threading
from pathlib import PurePosixPath

from support.pico_setup import IMAGE, MISSING, speed_up

speed_up()

# ruff: noqa: E402
from littlefs import LittleFS, UserContext
from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.rp2040 import RP2040
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from support import pico_parts
from support.panel import Panel
from tribrach_host import boards

_BLOCK, _BLOCKS = 4096, 352
_FILES = slice(0xA0000, 0xA0000 + _BLOCK * _BLOCKS)
_ERASES = (b"\x20", b"\xd8")


class DeviceError(Exception):
    """Code on the device raised; the message is its traceback."""


def mount_image(image):
    context = UserContext(len(image))
    context.buffer = bytearray(image)
    return LittleFS(
        context, mount=False, block_size=_BLOCK, block_count=_BLOCKS, read_size=32, prog_size=256
    )


def make_image(files):
    """A littlefs image that holds {path: bytes}."""
    fs = mount_image(b"\xff" * _BLOCK * _BLOCKS)
    fs.format()
    fs.mount()
    for path, data in files.items():
        if folder := str(PurePosixPath("/", path).parent).strip("/"):
            fs.makedirs(folder, exist_ok=True)
        with fs.open(path, "wb") as file:
            file.write(data)
    fs.unmount()
    return bytes(fs.context.buffer)


class Pico:
    """erase_ms is how long each flash erase holds the chip with its interrupts off."""

    def __init__(self, files, erase_ms=0):
        if MISSING:
            raise FileNotFoundError(MISSING)
        self.config = boards.load("pico")
        self.erase_ms = erase_ms
        self.erases = 0
        self._power_on(make_image(files))

    def _power_on(self, image):
        config = self.config
        # execute_batch reads rp2040, clock and stopped.
        mcu = self.rp2040 = RP2040()
        self.clock = mcu.clock
        self.stopped = True
        mcu.load_bootrom(BOOTROM_B1)
        mcu.logger = ConsoleLogger(LogLevel.ERROR)
        load_uf2(IMAGE, mcu)
        mcu.flash[_FILES] = image
        self.usb = pico_parts.Usb(mcu)
        self.uart = pico_parts.Uart(mcu, config["port"]["uart"])
        self.keys = pico_parts.Matrix(mcu, config["keypad"])
        self.tones = pico_parts.Buzzer(mcu, config["buzzer"]["pin"]).tones
        display = config["display"]
        self.panel = Panel(display["driver"])
        pico_parts.attach_panel(mcu.i2c[display["i2c"]], display["address"], self.panel)
        self.set_battery(4.2)
        self.resets = 0
        self._reset_due = self._raw = False
        mcu.watchdog.on_watchdog_trigger = self._on_watchdog
        self._apply_flash_command = mcu.ssi._apply_command
        mcu.ssi._apply_command = self._on_flash_command
        self._stop = self.clock.create_alarm(lambda: setattr(self, "stopped", True))
        mcu.core.pc = 0x10000000

    def _on_watchdog(self):
        self._reset_due = self.stopped = True

    def _on_flash_command(self):
        erase = bytes(self.rp2040.ssi._tx_buffer[:1]) in _ERASES
        self._apply_flash_command()
        if erase:
            self.erases += 1
            self.clock.tick(self.erase_ms * 1e6)

    def _step(self, ms):
        mcu = self.rp2040
        self.stopped = False
        self._stop.schedule(ms * 1e6)
        pio, mcu.pio = mcu.pio, []  # unused, and polled after every instruction
        try:
            while not self.stopped:
                execute_batch(self, 1)
        finally:
            mcu.pio = pio
        if self._reset_due:
            self._reset_due = self._raw = False
            self.resets += 1
            mcu.watchdog.write_uint32(0, 0)
            mcu.enter_reset(from_watchdog=True)
            self.usb.reset()
            self.uart.reset()
            mcu.leave_reset()

    @property
    def now(self):
        """Milliseconds since power-on."""
        return self.clock.nanos / 1e6

    def run(self, ms):
        end = self.now + ms
        while end - self.now > 1e-6:
            self._step(end - self.now)

    def run_until(self, done, ms=10_000):
        """Run until done() is true; it is asked every millisecond."""
        end = self.now + ms
        while not done():
            if self.now >= end:
                raise TimeoutError(f"not within {ms} ms; USB: {bytes(self.usb.received[-1500:])}")
            self._step(1)

    def after(self, ms, action):
        """Call action() that much later, even in the middle of an erase."""
        self.clock.create_alarm(action).schedule(ms * 1e6)

    def press(self, keys, hold=40, gap=60):
        for key in keys:
            self.keys.set(key, True)
            self.run(hold)
            self.keys.set(key, False)
            self.run(gap)

    def feed(self, data, baud=None, wait=True):
        """Send bytes down the line, by default at the UART's own rate, and run until the last.

        Items may carry pico_parts.PARITY_ERROR or FRAMING_ERROR. See also uart.received_at.
        """
        self.uart.feed(data, baud)
        if wait:
            self.run(sum(nanos for _, nanos in self.uart.line) / 1e6 + 0.001)

    def set_battery(self, volts):
        battery = self.config["battery"]
        level = round(volts / battery["divider"] / 3.3 * 4095)
        self.rp2040.adc.channel_values[battery["pin"] - 26] = level

    @property
    def led(self):
        return self.rp2040.gpio[self.config["led"]["pin"]].output_value

    def files(self):
        """{path: bytes} of what is in flash at this moment."""
        fs = mount_image(self.rp2040.flash[_FILES])
        fs.mount()
        found = {}
        for folder, _, names in fs.walk("/"):
            for name in names:
                path = f"{folder}/{name}".lstrip("/")
                with fs.open(path, "rb") as file:
                    found[path] = file.read()
        return found

    def power_cycle(self):
        """Cut the power at this instant, and start again with the same flash."""
        self._power_on(bytes(self.rp2040.flash[_FILES]))

    def interrupt(self):
        """Stop the running program and enter the raw REPL, with no soft reset."""
        self.run_until(lambda: self.usb.connected)
        self.run(20)
        self.usb.write(b"\x03")
        self.run(20)
        start = len(self.usb.received)
        self.usb.write(b"\r\x01")
        self.run_until(lambda: b"raw REPL; CTRL-B to exit\r\n>" in self.usb.received[start:])
        self._raw = True

    def start(self, code):
        """Begin to run code over the raw REPL, after interrupting whatever runs."""
        if not self._raw:
            self.interrupt()
        self._raw = False
        self.usb.received.clear()
        self.usb.write(code.encode() + b"\x04")
        self.run_until(lambda: self.usb.received.startswith(b"OK"))

    def finish(self, ms=10_000):
        """Wait for the end of what start() began, and return what it printed."""
        received = self.usb.received
        self.run_until(lambda: received.endswith(b"\x04>") and received.count(4) >= 2, ms)
        self._raw = True
        output, error, _ = received[2:].decode().replace("\r\n", "\n").rsplit("\x04", 2)
        if error:
            raise DeviceError(error)
        return output

    def exec(self, code, ms=10_000):
        self.start(code)
        return self.finish(ms)

    @contextlib.contextmanager
    def serve(self):
        """Run freely with the USB port on a loopback socket, and yield its pyserial URL.

        Call nothing else on this object inside the block.
        """
        self.run_until(lambda: self.usb.connected)
        self._raw = False
        done = threading.Event()
        with socket.create_server(("127.0.0.1", 0)) as server:
            thread = threading.Thread(target=self._relay, args=(server, done))
            thread.start()
            try:
                yield f"socket://127.0.0.1:{server.getsockname()[1]}"
            finally:
                done.set()
                thread.join()

    def _relay(self, server, done):
        while not done.is_set():
            if not select.select([server], [], [], 0.001)[0]:
                self._step(1)
                continue
            self.usb.received.clear()
            with server.accept()[0] as client, contextlib.suppress(ConnectionError):
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                while not done.is_set():
                    if select.select([client], [], [], 0.0002)[0]:
                        if not (data := client.recv(4096)):
                            break
                        self.usb.write(data)
                    self._step(1)
                    client.sendall(self.usb.received)
                    self.usb.received.clear()
