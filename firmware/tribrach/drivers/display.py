"""128x64 panels with an SSD1306, SH1106 or ST7567, on I2C or SPI. All three are written by page."""

from machine import I2C, Pin

from tribrach.drivers import sleep_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class Display:
    def __init__(self, config: "dict[str, Any]", report: "Callable[[str], None]") -> None:
        from tribrach.drivers.panels import PANELS

        setup, power, self._column, contrast, shift, self._wait = PANELS[config["driver"]]
        contrast = config.get("contrast", contrast) >> shift
        self._setup = setup + bytes((0x81, contrast, 0xA4, 0xA6)) + power
        self._report = report
        self._frame: bytearray | None = None
        self._ready = False
        self.ok = True
        self._address = config.get("address")
        if self._address:
            sda, scl = Pin(config["sda"]), Pin(config["scl"])
            self._bus = I2C(config["i2c"], sda=sda, scl=scl, freq=400_000, timeout=20_000)
        else:
            from tribrach.drivers.display_spi import Bus

            self._bus = Bus(config)

    def _send(self, data: "bytes | memoryview", control: bytes = b"\0") -> None:
        # A NACK in mid-transfer shortens the count instead of raising.
        if self._bus.writevto(self._address, (control, data)) <= len(data):
            raise OSError

    def show(self, frame: bytearray, pages: int) -> None:
        self._frame = frame
        if self.ok:  # a dead bus can be slow to fail, so only check() tries again
            self._draw(frame, pages)

    def check(self) -> None:
        """Notice a panel that has gone, and redraw one that is back."""
        if self._frame:
            self._draw(self._frame, 0)

    def _draw(self, frame: bytearray, pages: int) -> None:
        try:
            if not self._ready:
                self._send(self._setup)
                pages = 255
            view = memoryview(frame)
            for page in range(8):
                if pages >> page & 1:
                    self._send(bytes((0xB0 + page, self._column, 0x10)))
                    self._send(view[page * 128 : page * 128 + 128], b"\x40")
            if not (self._ready and pages):
                self._send(b"\xaf")  # on
            if not self._ready:
                sleep_ms(self._wait)
            self._ready = self.ok = True
        except OSError:
            if self.ok:
                self._report("The display did not answer. Check its cable.")
            self._ready = self.ok = False
