"""The simulator behind MicroPython's REPL on a loopback socket, for mpremote to talk to.

It runs whatever it is sent. It therefore listens on 127.0.0.1 only, and only inside `serve`.
"""

import contextlib
import socket
import struct
import threading
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from tribrach_host.sim.pilot import Pilot
from tribrach_host.sim.repl_modules import PICO, PICO_HEAP, builtins_for
from tribrach_host.sim.repl_usb import Usb

_RAW = b"raw REPL; CTRL-B to exit\r\n>"
_WINDOW = 16384


class _Unplugged(BaseException):
    """Ends the board's thread."""


class Repl:
    """While it serves, touch the pilot only through `between_turns`."""

    def __init__(self, pilot: Pilot, bare: bool = False) -> None:
        """A bare board has no controller until main.py is installed."""
        self.pilot = pilot
        self.implementation = dict(PICO)
        self.heap = PICO_HEAP  # bytes that `gc` reports
        self.recording = threading.Event()
        self.url = ""
        self._bare = bare
        self._raw = self._done = False
        self._tasks: deque[Callable[[], object]] = deque()
        self._usb: Usb
        self._globals: dict[str, Any] = {}

    @contextlib.contextmanager
    def serve(self) -> Iterator["Repl"]:
        board = self.pilot.board
        hooks = {"key": self._key, "rest": self._rest, "send": self._send}
        hooks["pause"] = self.recording.clear
        with socket.create_server(("127.0.0.1", 0)) as server:
            self.url = f"socket://127.0.0.1:{server.getsockname()[1]}"
            self._usb, self._done, self._raw = Usb(server), False, False
            vars(board).update(hooks)
            thread = threading.Thread(target=self._power_on, daemon=True)
            thread.start()
            try:
                yield self
            finally:
                self._done = True
                thread.join()
                self._usb.hang_up()
                for name in hooks:
                    delattr(board, name)
                self.pilot.controller.dirty = True

    def between_turns(self, action: Callable[[], object], timeout: float = 30) -> None:
        """Call action in the board's thread, once the main loop runs and has nothing to do."""
        done = threading.Event()
        self._tasks.extend((action, done.set))
        if not done.wait(timeout):
            raise TimeoutError("the controller is not recording")

    def _key(self) -> str | None:
        self.recording.set()
        while self._usb.wait(0):
            if self._usb.take() == b"\x03":
                raise KeyboardInterrupt
        board = self.pilot.board
        return type(board).key(board)

    def _rest(self) -> None:
        if self._done:
            raise _Unplugged
        while self._tasks:
            self._tasks.popleft()()
        self._usb.wait(0.002)
        self.pilot.board.now += 10

    def _send(self, text: str) -> None:
        self._usb.write(text.encode() + b"\r\n")

    def _read(self) -> bytes:
        while not self._usb.wait(0.02):
            if self._done:
                raise _Unplugged
        return self._usb.take()

    def _reset(self) -> None:
        self._globals = {"__builtins__": builtins_for(self.pilot.board, self._usb, self)}

    @property
    def mounted(self) -> bool:
        """Whether the firmware can be imported."""
        return "controller" in self._globals

    def _power_on(self) -> None:
        with contextlib.suppress(_Unplugged):
            self._reset()
            if not self._bare:
                self._main()
            line = b""
            while True:
                line = self._take(line, self._read())

    def _main(self) -> None:
        self._globals["controller"] = self.pilot.controller
        self._usb.write(self._execute(b"controller.run()"))

    def _execute(self, code: bytes) -> bytes:
        """Returns the traceback, if there is one."""
        try:
            exec(code, self._globals)
        except (Exception, KeyboardInterrupt) as error:
            kind = OSError if isinstance(error, OSError) else type(error)
            return f"Traceback (most recent call last):\r\n{kind.__name__}: {error}\r\n".encode()
        return b""

    def _run(self, code: bytes) -> None:
        error = self._execute(code)
        self._usb.write(b"\x04" + error + b"\x04>")

    def _paste(self) -> None:
        self._usb.write(b"R\x01" + struct.pack("<H", _WINDOW))
        code = bytearray()
        while (byte := self._read()) not in b"\x03\x04":
            code += byte
            if not len(code) % _WINDOW:
                self._usb.write(b"\x01")
        self._usb.write(b"\x04")
        self._run(bytes(code) if byte == b"\x04" else b"raise KeyboardInterrupt")

    def _reboot(self) -> None:
        self._usb.write(b"MPY: soft reboot\r\n")
        self._reset()
        files = (Path(self.pilot.board.root, name) for name in ("main.py", "tribrach.pack"))
        if self._raw:
            self._usb.write(_RAW)
        elif all(path.exists() for path in files):
            self._bare = False
            self.pilot.controller.book.journal.close()
            self.pilot.controller = type(self.pilot.controller)(self.pilot.board)
            self._main()

    def _take(self, line: bytes, byte: bytes) -> bytes:
        """One byte of input; returns the line so far. The friendly REPL knows only its keys."""
        if byte == b"\x01" and line == b"\x05A":
            self._paste()
        elif byte in b"\x01\x02":
            self._raw = byte == b"\x01"
            self._usb.write(_RAW if self._raw else b"\r\n>>> ")
        elif byte == b"\x04":
            self._usb.write(b"OK" if self._raw else b"")
            self._run(line) if line else self._reboot()
        elif byte != b"\x03" and self._raw:
            return line + byte
        return b""
