"""Patterns on the piezo buzzer and the LED, played without waiting."""

from machine import PWM, Pin

from tribrach.drivers import ticks_ms

# Each step is milliseconds, then hertz; 0 is silence. The LED is lit while a tone sounds.
_PATTERNS = {
    "key": (8, 4000),
    "pass": (150, 3200),
    "noted": (60, 2400),
    "warn": (160, 2000, 140, 0, 160, 2000),
    "fail": (450, 800, 120, 0, 450, 800, 120, 0, 450, 800),
    "target": (60, 2400, 40, 0, 60, 3000, 40, 0, 60, 3600, 40, 0, 300, 4200),
}


class Signals:
    def __init__(self, buzzer: int, led: int) -> None:
        self._buzzer = PWM(Pin(buzzer), freq=2000, duty_u16=0)
        self._led = Pin(led, Pin.OUT, value=0)
        self.steps: tuple[int, ...] = ()  # what is left to play, the present step first
        self._since = 0

    def start(self, name: str) -> None:
        if name != "key" or not self.steps:  # a key click never cuts a verdict short
            self._play(_PATTERNS[name])

    def stop(self) -> None:
        self._play(())

    def advance(self, now: int) -> None:
        if (now - self._since) & 0x3FFFFFFF >= self.steps[0]:
            self._play(self.steps[2:])

    def _play(self, steps: tuple[int, ...]) -> None:
        self.steps = steps
        self._since = ticks_ms()
        pitch = steps[1] if steps else 0
        if pitch:
            self._buzzer.freq(pitch)
        self._buzzer.duty_u16(32768 if pitch else 0)
        self._led(pitch and steps is not _PATTERNS["key"])
