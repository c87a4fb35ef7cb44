"""Single key presses from a terminal, on any platform."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_NAMES = {"\x1b[A": "up", "\x1b[B": "down", "\x1bOA": "up", "\x1bOB": "down"}
_WINDOWS_NAMES = {"H": "up", "P": "down"}


@contextmanager
def keyboard() -> Iterator[Callable[[float], list[str]]]:
    """Gives a function that waits up to so many seconds for keys. The end of input reads as q."""
    if sys.platform == "win32":
        import msvcrt
        import time

        def read(seconds: float) -> list[str]:
            time.sleep(seconds)
            keys = []
            while msvcrt.kbhit():
                key = msvcrt.getwch()
                keys.append(_WINDOWS_NAMES.get(msvcrt.getwch(), "") if key in "\0\xe0" else key)
            return keys

        os.system("")  # switches the console to ANSI sequences
        yield read
    else:
        import select
        import termios
        import tty

        def read(seconds: float) -> list[str]:
            if not select.select([sys.stdin], [], [], seconds)[0]:
                return []
            text, keys = os.read(sys.stdin.fileno(), 256).decode(errors="ignore") or "q", []
            while text:
                size = 3 if len(text) > 2 and text[:2] in ("\x1b[", "\x1bO") else 1
                keys.append(_NAMES.get(text[:size], text[:size]))
                text = text[size:]
            return keys

        saved = termios.tcgetattr(sys.stdin)
        tty.setcbreak(sys.stdin)
        try:
            yield read
        finally:
            termios.tcsetattr(sys.stdin, termios.TCSADRAIN, saved)
