"""Display, keypad, buzzer and serial port: the only importers of `machine`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    # MicroPython's additions to `time`. Ticks wrap at 2**30.
    def ticks_ms() -> int: ...
    def sleep_ms(ms: int) -> None: ...
    def sleep_us(us: int) -> None: ...
else:
    from time import sleep_ms, sleep_us, ticks_ms  # noqa: F401
