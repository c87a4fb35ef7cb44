"""A panel's SPI lines, behind the one I2C method that the display uses."""

from machine import SPI, Pin

from tribrach.drivers import sleep_ms


class Bus:
    def __init__(self, config: "dict[str, int]") -> None:
        # Without a MISO pin the port would claim its default one, which may be in use.
        sck, mosi, miso = [Pin(config[name]) for name in ("sck", "mosi", "miso")]
        # 4 MHz is the SH1106's limit. All three read on the rising edge, as in the default mode.
        self._spi = SPI(config["spi"], 4_000_000, sck=sck, mosi=mosi, miso=miso)
        self._cs, self._dc = [Pin(config[name], Pin.OUT, value=1) for name in ("cs", "dc")]
        reset = Pin(config["reset"], Pin.OUT, value=0)
        sleep_ms(2)
        reset(1)
        sleep_ms(5)

    def writevto(self, address: None, parts: "tuple[bytes, bytes]") -> int:
        control, data = parts
        self._dc(control[0])
        self._cs(0)
        self._spi.write(data)
        self._cs(1)
        return len(data) + 1
