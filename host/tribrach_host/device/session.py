"""The host's side of tribrach.remote: stops the controller, asks it things, and lets it go."""

import base64
import contextlib
import hashlib
import re
import secrets
import threading
import time
from collections.abc import Callable, Iterator

from mpremote.transport_serial import SerialTransport

from tribrach.store.entry import decode, encode
from tribrach_host.device.ports import LinkError, lost, silent
from tribrach_host.errors import UserError
from tribrach_host.jobs import disk

# Ctrl-C, raw REPL, the command, Ctrl-D. It fits one USB packet of 64 bytes, so that no cut can
# stop the controller without also giving it the command that starts it again.
WAKE = b"\x03\x01__import__('tribrach.remote').remote.serve(controller).run()\x04"
REBOOT = b"\x02\x04"
_TAKEN = b"CTRL-B to exit\r\n>OK"
_ERROR = re.compile(rb"(?m)^\w*Error\b.*")
_PIECE = 156  # bytes to a request, which holds 256 in base 64
_BOOT_TIMEOUTS = 4

Progress = Callable[[int], None]


class Refused(UserError):
    """The controller understood the request, and did not carry it out."""


class NoFirmware(UserError):
    """MicroPython answers, but the controller does not."""


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Session:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        self._timeout: float = transport.serial.timeout
        self._number = secrets.randbelow(1 << 16)
        self._lock = threading.Lock()
        self._asking = False
        self.version = self.board = self.serial = self.open_job = ""
        self._count = 0

    def _write(self, data: bytes) -> None:
        with self._lock:
            self._transport.serial.write(data)

    def ask(self, *request: object) -> list[str]:
        self._number = (self._number + 1) & 0xFFFF
        number = f"{self._number:x}"
        self._asking = True
        try:
            self._write(encode([number, *map(str, request)]))
            deadline = time.monotonic() + self._timeout
            while time.monotonic() < deadline:
                line = self._transport.serial.read_until(b"\n")
                reply = decode(line.rpartition(b"\x1f")[2].rstrip(b"\r\n"))
                if reply and reply[:2] == [number, "ok"]:
                    return reply[2:]
                if reply and reply[0] == number:
                    raise Refused(reply[2])
                if error := _ERROR.match(line):
                    raise NoFirmware(error[0].decode(errors="replace").strip())
        finally:
            self._asking = False
        raise lost(self._transport)

    def _hello(self) -> None:
        self.version, self.board, self.serial, self.open_job, count = self.ask(
            "hello", disk.clock()
        )
        self._count = int(count)

    def _taken(self, seconds: float) -> bytes:
        return self._transport.read_until(1, _TAKEN, timeout=seconds, timeout_overall=seconds)

    def start(self, patience: float = 0) -> None:
        """From the REPL. A Ctrl-C that arrives before main.py starts waits for the main loop."""
        self._write(REBOOT + WAKE)
        output = self._taken(self._timeout * _BOOT_TIMEOUTS + patience)
        if not output.endswith(_TAKEN):
            raise silent(self._transport)
        try:
            self._hello()
        except NoFirmware as error:
            crash = _ERROR.search(output)
            cause = crash[0].decode(errors="replace").strip() if crash else error
            advice = "Run 'tribrach install'."
            raise NoFirmware(f"The firmware does not start: {cause}. {advice}") from error

    def wake(self) -> None:
        """A board that the opening of its port did reset misses the first call."""
        self._transport.serial.reset_input_buffer()
        for _ in range(2):
            self._write(WAKE)
            if self._taken(self._timeout / 2).endswith(_TAKEN):
                break
        else:
            raise silent(self._transport)
        try:
            self._hello()
        except NoFirmware as error:
            self._recover(error)

    def _recover(self, error: NoFirmware) -> None:
        transport = self._transport
        self._write(b"\x03\x01")
        transport.read_until(1, b"CTRL-B to exit\r\n", timeout=self._timeout)
        if transport.eval("'controller' in globals()"):
            transport.exec_raw_no_follow("controller.run()")
            advice = "Go to its main menu and try again, or run 'tribrach install'."
            raise NoFirmware(f"The controller cannot sync: {error}. {advice}") from error
        if not transport.eval("{'main.py','tribrach.pack'}<=set(__import__('os').listdir('/'))"):
            self._write(REBOOT)
            raise NoFirmware("Tribrach is not on this board. Run 'tribrach install'.") from error
        self.start()

    def keep_alive(self, done: threading.Event) -> None:
        """The controller leaves a host that is silent for 4 seconds."""
        with contextlib.suppress(OSError):
            while not done.wait(1):
                if not self._asking:
                    self._write(b"\n")

    def leave(self) -> None:
        """Without waiting for an answer. The line end closes a request that was cut short."""
        with contextlib.suppress(OSError):
            self._write(b"\n" + encode(("", "bye")))

    def jobs(self) -> dict[str, int]:
        """The length of each journal when the session began."""
        listed = (self.ask("job", number) for number in range(self._count))
        return {name: int(size) for name, size in listed}

    def free(self) -> int:
        return int(self.ask("free")[0])

    def holds(self, name: str, data: bytes) -> bool:
        return self.ask("hash", name)[0] == digest(data)

    def _piece(self, name: str, offset: int) -> bytes:
        return base64.b64decode(self.ask("read", name, offset)[0])

    def read(self, name: str, start: int, end: int, progress: Progress) -> bytes:
        data = bytearray()
        while start + len(data) < end and (piece := self._piece(name, start + len(data))):
            data += piece
            progress(len(piece))
        return bytes(data)

    def error_log(self) -> str:
        return self.read("", 0, 10_000, lambda count: None).decode(errors="replace")

    def put(self, how: str, name: str, size: int, data: bytes, progress: Progress) -> None:
        """how is "append", "create" or "replace"; size is the journal's length now."""
        for at in range(0, len(data), _PIECE):
            piece = data[at : at + _PIECE]
            self.ask("stage", at, base64.b64encode(piece).decode())
            progress(len(piece))
        self.ask("commit", how, name, size, digest(data))

    def remove(self, name: str, copy: bytes) -> None:
        """The controller itself compares its journal with the copy."""
        self.ask("remove", name, len(copy), digest(copy))


@contextlib.contextmanager
def attend(
    transport: SerialTransport, restart: bool = False, patience: float = 0
) -> Iterator[Session]:
    """The controller records again when the block ends, in whatever way. Sets its clock.

    A restart may take `patience` seconds longer than usual.
    """
    session, done = Session(transport), threading.Event()
    beat = threading.Thread(target=session.keep_alive, args=(done,), daemon=True)
    session.start(patience) if restart else session.wake()
    beat.start()
    try:
        yield session
    except BaseException:
        session.leave()
        raise
    else:
        with contextlib.suppress(LinkError, OSError):  # the work is done, and it leaves by itself
            session.ask("bye")
    finally:
        done.set()
        beat.join()
