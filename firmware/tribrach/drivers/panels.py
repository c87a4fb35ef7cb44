"""How each display controller is set up. Needed only at power-on.

The commands are from the datasheets: SSD1306 rev. 1.1 with its application note, SH1106 V2.3,
ST7567S 1.4 and ST7567A 1.2b.
"""

# Off, clock, 64 rows, no offset, first line 0, both axes mirrored, alternate COM pins.
_OLED = b"\xae\xd5\x80\xa8\x3f\xd3\x00\x40\xa1\xc8\xda\x12"
# Driver: (commands before the contrast, commands after it, first column, default contrast,
# bits that its contrast lacks, milliseconds without data once it is on).
PANELS = {
    # Page addressing, precharge, VCOMH; charge pump on.
    "ssd1306": (_OLED + b"\x20\x02\xd9\xf1\xdb\x30", b"\x8d\x14", 0, 255, 0, 0),
    # Precharge, VCOM; DC-DC on. The glass shows the middle 128 of 132 columns.
    "sh1106": (_OLED + b"\xd9\x22\xdb\x35", b"\xad\x8b", 2, 255, 0, 100),
    # Off, bias 1/9, rows mirrored, first line 0, regulator 5.5; booster, regulator and follower
    # on, with no pause: Sitronix wants all of this within 5 ms.
    "st7567": (b"\xae\xa2\xa0\xc8\x40\x25", b"\x2c\x2e\x2f", 0, 128, 2, 0),
}
