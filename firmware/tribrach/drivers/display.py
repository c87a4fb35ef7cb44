"""128x64 panels with an SSD1306, SH1106 or ST7567, on I2C or SPI. All three are written by page."""

from machine import I2C, Pin

from tribrach.drivers import sleep_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# Off, clock, 64 rows, no offset, first line 0, both axes mirrored, alternate COM pins.
_OLED = b"\xae\xd5\x80\xa8\x3f\xd3\x00\x40\xa1\xc8\xda\x12"
# Driver: (set-up commands, first column, default contrast, bits that its contrast lacks).
_PANELS = {
    # Page addressing, precharge, VCOMH, charge pump on.
    "ssd1306": (_OLED + b"\x20\x02\xd9\xf1\xdb\x30\x8d\x14", 0, 255, 0),
    # Precharge, VCOM, DC-DC on. The glass shows the middle 128 of 132 columns.
    "sh1106": (_OLED + b"\xd9\x22\xdb\x35\xad\x8b", 2, 255, 0),
    # Off, bias 1/9, rows mirrored, first line 0, regulator 5.5.
    "st7567": (b"\xae\xa2\xa0\xc8\x40\x25", 0, 128, 2),
}


class Display:
    def __init__(self, config: "dict[str, Any]", report: "Callable[[str], None]") -> None:
        setup, self._column, contrast, shift = _PANELS[config["driver"]]
        contrast = config.get("contrast", contrast) >> shift
        self._setup = setup + bytes((0x81, contrast, 0xA4, 0xA6))
        # The ST7567's booster, regulator and follower each need time before the next comes on.
        self._power = b"\x2c\x2e\x2f" if config["driver"] == "st7567" else b""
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
                for step in self._power:
                    self._send(bytes((step,)))
                    sleep_ms(50)
                pages = 255
            view = memoryview(frame)
            for page in range(8):
                if pages >> page & 1:
                    self._send(bytes((0xB0 + page, self._column, 0x10)))
                    self._send(view[page * 128 : page * 128 + 128], b"\x40")
            if not (self._ready and pages):
                self._send(b"\xaf")  # on
            self._ready = self.ok = True
        except OSError:
            if self.ok:
                self._report("The display did not answer. Check its cable.")
            self._ready = self.ok = False
