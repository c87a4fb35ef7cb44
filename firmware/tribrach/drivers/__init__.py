"""Display, keypad, buzzer and serial port: the only importers of `machine`."""
