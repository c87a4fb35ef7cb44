"""Peripherals that rp2040py lacks or that would be slow: UART with DMA, PWM, USB host, keys."""

from collections import deque

from rp2040py.gpio_pin import GPIOPinState
from rp2040py.peripherals.peripheral import BasePeripheral
from rp2040py.usb.cdc import USBCDC

KEYS = "123A456B789C*0#D"
FRAMING_ERROR, PARITY_ERROR, _OVERRUN = 0x100, 0x200, 0x800


class Registers(BasePeripheral):
    def __init__(self, mcu, address):
        super().__init__(mcu, type(self).__name__)
        self.values = {}
        mcu.peripherals[address >> 12] = self

    def read_uint32(self, offset):
        return self.values.get(offset, 0)

    def write_uint32(self, offset, value):
        self.values[offset] = value


class Uart(Registers):
    """A PL011 with its 32-byte FIFO, error flags and DMA request, and the line that feeds it."""

    DR, FR, IBRD, FBRD, LCR, CR, IMSC, RIS, MIS, ICR, DMACR = (
        0x00, 0x18, 0x24, 0x28, 0x2C, 0x30, 0x38, 0x3C, 0x40, 0x44, 0x48,
    )  # fmt: skip

    def __init__(self, mcu, unit):
        super().__init__(mcu, 0x40034000 + unit * 0x4000)
        self.unit = unit
        self.fifo = deque()
        self.line = deque()  # (byte with error flags, nanoseconds on the wire)
        self.errors = 0
        self.lost = 0
        self.sent = bytearray()
        self.received_at = None
        self.alarm = mcu.clock.create_alarm(self._arrive)

    def reset(self):
        self.values.clear()
        self.fifo.clear()
        self.errors = 0
        self._update()

    @property
    def baud(self):
        divisor = self.values.get(self.IBRD, 0) + self.values.get(self.FBRD, 0) / 64
        from_usb_pll = self.rp2040.read_uint32(0x40008048) >> 5 & 7 == 2  # CLK_PERI_CTRL
        return (48e6 if from_usb_pll else 125e6) / 16 / divisor if divisor else 0

    def feed(self, data, baud=None):
        nanos = 10e9 / (baud or self.baud or 9600)
        idle = not self.line
        self.line.extend((byte, nanos) for byte in data)
        if idle and self.line:
            self.alarm.schedule(nanos)

    def _arrive(self):
        byte = self.line.popleft()[0]
        self.received_at = self.rp2040.clock.nanos / 1e6
        if self.line:
            self.alarm.schedule(self.line[0][1])
        if not self.values.get(self.CR, 0) & 1:
            self.lost += 1
        elif len(self.fifo) == 32:
            self.lost += 1
            self.errors |= _OVERRUN >> 1
        else:
            bits = 5 + (self.values.get(self.LCR, 0) >> 5 & 3)
            self.fifo.append(byte & (0xF00 | (1 << bits) - 1))
            self.errors |= byte >> 1 & 0x780
        self._update()

    def _raw(self):
        return self.errors | (0x10 if self.fifo else 0)

    def _update(self):
        mcu = self.rp2040
        mcu.set_interrupt(20 + self.unit, bool(self._raw() & self.values.get(self.IMSC, 0)))
        wanted = self.fifo and self.values.get(self.DMACR, 0) & 1
        (mcu.dma.set_dreq if wanted else mcu.dma.clear_dreq)(21 + 2 * self.unit)

    def read_uint32(self, offset):
        if offset == self.DR:
            byte = self.fifo.popleft() if self.fifo else 0
            self._update()
            return byte
        if offset == self.FR:
            return 0x80 | (0x40 if len(self.fifo) == 32 else 0) | (0 if self.fifo else 0x10)
        if offset == self.RIS:
            return self._raw()
        if offset == self.MIS:
            return self._raw() & self.values.get(self.IMSC, 0)
        return super().read_uint32(offset)

    def write_uint32(self, offset, value):
        if offset == self.DR:
            self.sent.append(value & 0xFF)
        elif offset == self.ICR:
            self.errors &= ~self.raw_write_value
        else:
            super().write_uint32(offset, value)
        self._update()


class Buzzer(Registers):
    """Stands in for the PWM block. `tones` holds [start in ms, end or None, hertz]."""

    def __init__(self, mcu, pin):
        super().__init__(mcu, 0x40050000)
        self.slice = (pin >> 1 & 7) * 0x14
        self.shift = 16 * (pin & 1)
        self.tones = []

    def write_uint32(self, offset, value):
        super().write_uint32(offset, value)
        control, divider, _, level, top = (self.read_uint32(self.slice + 4 * i) for i in range(5))
        sounding = control & 1 and level >> self.shift & 0xFFFF
        now = self.rp2040.clock.nanos / 1e6
        if self.tones and self.tones[-1][1] is None:
            if not sounding:
                self.tones[-1][1] = now
        elif sounding:
            self.tones.append([now, None, 0])
        if sounding:
            self.tones[-1][2] = round(125e6 * 16 / (divider or 16) / (top + 1))


class Usb:
    """The host's end of the USB serial port. An empty read stays open, so the chip can sleep."""

    def __init__(self, mcu):
        self.received = bytearray()
        self.connected = False
        self._pending = bytearray()
        self._read = None
        self._usb = mcu.usb_ctrl
        self._cdc = USBCDC(self._usb)
        self._cdc.on_serial_data = self.received.extend
        self._cdc.on_device_connected = lambda: setattr(self, "connected", True)
        self._control_read = self._usb.on_endpoint_read
        self._usb.on_endpoint_read = self._on_read

    def reset(self):
        self.connected = False
        self._read = None
        self._pending.clear()

    def _on_read(self, endpoint, size):
        if endpoint:
            self._read = endpoint, size
            self.write(b"")
        else:
            self._control_read(endpoint, size)

    def write(self, data):
        self._pending += data
        if self._read and self._pending:
            (endpoint, size), self._read = self._read, None
            packet, self._pending = self._pending[:size], self._pending[size:]
            self._usb.endpoint_read_done(endpoint, packet)


class Matrix:
    """Sixteen switches between the row and column pins."""

    def __init__(self, mcu, config):
        self.down = set()
        self._rows = [mcu.gpio[pin] for pin in config["rows"]]
        self._columns = [mcu.gpio[pin] for pin in config["columns"]]
        self._levels = [None] * 4
        for row in self._rows:
            row.add_listener(self._update)
        self._update()

    def set(self, key, down):
        (self.down.add if down else self.down.discard)(KEYS.index(key))
        self._update()

    def _update(self, *_):
        low = {at % 4 for at in self.down if self._rows[at // 4].value == GPIOPinState.LOW}
        for i, column in enumerate(self._columns):
            if self._levels[i] != (i not in low):
                self._levels[i] = i not in low
                column.set_input_value(i not in low)


def attach_panel(i2c, address, panel):
    written = bytearray()

    def write(byte):
        written.append(byte)
        i2c.complete_write(True)

    def stop():
        if written:
            panel.transfer(bytes(written))
            written.clear()
        i2c.complete_stop()

    def connect(to, mode):
        answered = to == address and panel.connected
        i2c.complete_connect(answered)
        if not answered:
            i2c.int_raw |= 0x10  # an abort empties the FIFO, but rp2040py leaves TX_EMPTY clear

    i2c.on_connect = connect
    i2c.on_write_byte = write
    i2c.on_stop = stop
