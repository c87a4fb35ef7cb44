"""How each display controller is set up. Needed only at power-on."""

# Off, clock, 64 rows, no offset, first line 0, both axes mirrored, alternate COM pins.
_OLED = b"\xae\xd5\x80\xa8\x3f\xd3\x00\x40\xa1\xc8\xda\x12"
# Driver: (set-up commands, first column, default contrast, bits that its contrast lacks).
PANELS = {
    # Page addressing, precharge, VCOMH, charge pump on.
    "ssd1306": (_OLED + b"\x20\x02\xd9\xf1\xdb\x30\x8d\x14", 0, 255, 0),
    # Precharge, VCOM, DC-DC on. The glass shows the middle 128 of 132 columns.
    "sh1106": (_OLED + b"\xd9\x22\xdb\x35\xad\x8b", 2, 255, 0),
    # Off, bias 1/9, rows mirrored, first line 0, regulator 5.5.
    "st7567": (b"\xae\xa2\xa0\xc8\x40\x25", 0, 128, 2),
}
