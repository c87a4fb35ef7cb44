"""The RP2040 and RP2350: a serial port that receives by DMA, the watchdog and the ADC.

A flash write turns interrupts off for up to 400 ms, and the UART holds 32 bytes. DMA carries on.
"""

import gc

from _rp2 import DMA
from machine import ADC, UART, Pin, mem32
from uctypes import addressof

from tribrach.drivers import sleep_ms
from tribrach.drivers.serial import frame, has_room, spoil

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SIZE = 4096
_COUNT = 1 << 27  # a multiple of _SIZE, below the RP2350's mode bits


def _ring() -> memoryview:
    """DMA wraps only within a buffer that is aligned to its size.

    Large blocks are allocated one after the other, so a spacer puts the next one in place, and
    is then left to the collector.
    """
    gc.collect()
    spacers = []
    try:
        for _ in range(4):
            ring = bytearray(_SIZE)
            gap = -addressof(ring) % _SIZE
            if not gap:
                return memoryview(ring)
            spacers.append((ring, bytearray(_SIZE + gap)))
    except MemoryError:
        pass  # a small heap has no room for them
    spacers.clear()
    ring = bytearray(2 * _SIZE)
    gap = -addressof(ring) % _SIZE
    return memoryview(ring)[gap : gap + _SIZE]


class Port:
    """Positions in the stream are values of the DMA's transfer count, which runs down."""

    def __init__(self, config: "dict[str, int]", base: int, request: int) -> None:
        self._config = config
        self._data, self._flags, self._errors = base, base + 0x18, base + 0x3C  # DR, FR, RIS
        self._ring = _ring()
        dma = self._dma = DMA()
        # Chaining to itself means not at all. On an RP2350, MicroPython 1.25 chains to channel 0.
        self._control = dma.pack_ctrl(
            size=0, inc_read=0, ring_sel=1, ring_size=12, treq_sel=request, chain_to=dma.channel
        )
        self._line = (0, "")
        self._out = b""
        self._next = self._suspect = 0  # the next byte to read; the end of those in doubt

    def configure(self, baud: int, framing: str) -> None:
        if self._line == (baud, framing):
            return
        bits, parity, stop = frame(framing)
        config, dma, base = self._config, self._dma, self._data
        dma.active(0)
        tx, rx = Pin(config["tx"]), Pin(config["rx"], Pin.IN, Pin.PULL_UP)
        UART(config["uart"], baud, bits, parity, stop, tx=tx, rx=rx, txbuf=32, rxbuf=32)
        # IMSC: MicroPython's handler would take bytes from the FIFO and clear the error flags.
        mem32[base + 0x38] = 0
        mem32[base + 0x48] = 1  # DMACR: request on receive
        dma.config(read=base, write=self._ring, count=_COUNT, ctrl=self._control, trigger=True)
        self._line = baud, framing
        self._out = b""
        self._next = _COUNT
        sleep_ms(30_000 // baud + 1)
        self._suspect = dma.count  # what arrives at once is the tail of a line

    def read(self) -> bytes:
        if self._out:
            self._transmit()
        dma = self._dma
        end = dma.count
        if end == self._next and end or not self._line[0]:
            return b""
        if not end:  # the FIFO bridges this restart, or else flags an overrun
            dma.active(1)
            self._next += _COUNT
            self._suspect += _COUNT
            end = _COUNT
        errors = mem32[self._errors] & 0x780  # framing, parity, break, overrun
        if errors:
            mem32[self._data + 0x44] = errors  # ICR
            # What an overrun lost comes after the 32 bytes in the FIFO.
            self._suspect = min(self._suspect, dma.count - (33 if errors & 0x400 else 0))
        start = self._next
        at = -start % _SIZE
        count = min(start - end, _SIZE - at, 1024)
        doubt = start - self._suspect
        if doubt > 0:
            count = min(count, doubt, 511)
        data = bytes(self._ring[at : at + count])
        end = dma.count
        if start - end >= _SIZE:  # overwritten, before or during the copy
            self._next = end + _SIZE - 256
            return b"\0"
        if doubt > 0 and data:
            data = spoil(data)
        self._next = start - count  # last, so that a MemoryError loses nothing
        return data

    def write(self, data: bytes) -> None:
        if self._line[0]:
            self._out += data
            self._transmit()

    def _transmit(self) -> None:
        out = self._out
        sent = 0
        while sent < len(out) and not mem32[self._flags] & 0x20:  # TXFF
            mem32[self._data] = out[sent]
            sent += 1
        self._out = out[sent:]

    def may_stall(self) -> bool:
        return has_room(self._next - self._dma.count, _SIZE, self._line[0])


class Chip:
    TIMER, DOZES = -1, 2

    def __init__(self, config: "dict[str, Any]") -> None:
        unit = config["port"]["uart"]
        if config["chip"] == "rp2040":
            base, request, self._watchdog = 0x40034000 + unit * 0x4000, 21, 0x40058000
        else:
            base, request, self._watchdog = 0x40070000 + unit * 0x8000, 29, 0x400D8000
        self.port = Port(config["port"], base, request + 2 * unit)
        if "battery" in config:
            self._adc = ADC(Pin(config["battery"]["pin"]))

    def doze(self) -> None:
        sleep_ms(1)

    def hung(self) -> bool:
        """Whether the watchdog ran out.

        reset_cause() says so after machine.reset() too. The SDK tells them apart by a mark that
        starting the watchdog leaves in SCRATCH4.
        """
        timed_out = mem32[self._watchdog + 8] & 1 and mem32[self._watchdog + 0x1C] == 0x6AB73121
        self.stop_watchdog()
        return bool(timed_out)

    def stop_watchdog(self) -> None:
        mem32[self._watchdog + 0x3000] = 1 << 30  # clears ENABLE in CTRL
        mem32[self._watchdog + 0x1C] = 0

    def millivolts(self) -> int:
        return self._adc.read_u16() * 3300 >> 16
