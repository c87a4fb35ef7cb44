"""A display controller that turns commands and data into the picture that its glass would show."""

# Commands that take one argument byte.
_WITH_ARGUMENT = {
    "ssd1306": b"\x20\x81\x8d\xa8\xd3\xd5\xd9\xda\xdb",
    "sh1106": b"\x81\xa8\xad\xd3\xd5\xd9\xda\xdb",
    "st7567": b"\x81\xf8",
}


class Panel:
    def __init__(self, driver="ssd1306"):
        self.driver = driver
        self.connected = True
        self.pages_written = 0
        self.reset()

    def reset(self):
        self.memory = [bytearray(132) for _ in range(8)]
        self.settings = {}
        self.on = False
        self.page = self.column = 0

    @property
    def powered(self):
        """Whether the voltage that drives the glass has been turned on."""
        if self.driver == "st7567":
            return 0x2F in self.settings
        command, value = (0x8D, 0x14) if self.driver == "ssd1306" else (0xAD, 0x8B)
        return self.settings.get(command) == value

    @property
    def frame(self):
        """8 pages of 128 columns; blank while the panel is off."""
        if not (self.on and self.powered):
            return bytes(1024)
        first = 2 if self.driver == "sh1106" else 0
        return b"".join(page[first : first + 128] for page in self.memory)

    def commands(self, data):
        stream = iter(data)
        for command in stream:
            if command in _WITH_ARGUMENT[self.driver]:
                self.settings[command] = next(stream)
            elif command < 0x10:
                self.column = self.column & 0xF0 | command
            elif command < 0x20:
                self.column = self.column & 0x0F | (command & 0x0F) << 4
            elif command & 0xF8 == 0xB0:
                self.page = command & 7
            elif command in (0xAE, 0xAF):
                self.on = command == 0xAF
            else:
                self.settings[command] = None

    def pixels(self, data):
        assert self.column + len(data) <= (128 if self.driver == "ssd1306" else 132)
        self.memory[self.page][self.column : self.column + len(data)] = data
        self.column += len(data)
        self.pages_written += 1

    def transfer(self, data):
        """One I2C write: a control byte, then commands or pixels."""
        {0x00: self.commands, 0x40: self.pixels}[data[0]](data[1:])
