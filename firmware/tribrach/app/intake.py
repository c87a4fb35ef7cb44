"""From the serial port to a queue of lines that wait to be recorded."""

from tribrach.instruments.lines import LineReader
from tribrach.job.recorder import Aim

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tribrach.app.link import Link
    from tribrach.app.receiver import Receiver
    from tribrach.hal import Board

QUEUE = 96  # lines; a mark that erases for every index file can take 10 s

_SILENCE_MS = 1500  # after which a line without an end is given up


class Intake:
    """It is the screens' ui.ports.Line."""

    protocol = "push"  # that the link and the reader are for
    link: "Link | None" = None  # while a protocol is on
    last: bytes | None = None  # a record that may be repeated, from one link to the next
    tap: "Callable[[bytes], bool] | None" = None
    _receiver: "Receiver | None" = None  # while NMEA sentences come

    def __init__(self, board: "Board") -> None:
        self.board = board
        self.reader = LineReader()
        # A line that was submitted comes with its aim.
        self.queue: list[bytes | tuple[bytes, Aim | None]] = []
        self.heard = 0  # when the last byte came
        self.unsorted: list[bytes] = []
        self.sentences: dict[bytes, tuple[bytes, int]] = {}  # a receiver's newest

    @property
    def waiting(self) -> bool:
        """Whether a line, or a part of one, is yet to be recorded."""
        return bool(self.queue or self.unsorted or self.reader.pending)

    def submit(self, line: bytes, aim: Aim | None) -> None:
        self.queue.append((line, aim))

    def connect(self, link: "Link") -> None:
        """A reply to a request from before a restart may be waiting already."""
        self.link = link
        waiting, self.queue = self.queue, []
        for each in waiting:
            if isinstance(each, tuple) or not link.hear(each):
                self.queue.append(each)

    def disconnect(self, protocol: str) -> None:
        """Another protocol has been chosen."""
        if self.link:
            self.link.close()
        pending, self.reader = self.reader.pending, LineReader()
        self.link, self.protocol, self.reader.pending = None, protocol, pending

    def forget_silent_receiver(self) -> None:
        if self._receiver and self._receiver.is_gone(self.board.ticks()):
            self._receiver = None

    def gather(self) -> bool:
        """Only empty the port's buffer, which takes little stack. True if the queue is full."""
        port = self.board.port
        while len(self.queue) + len(self.unsorted) < QUEUE:
            try:
                data, now = port.read(), self.board.ticks()
                if not data:
                    if self.reader.pending and (now - self.heard) & 0x3FFFFFFF > _SILENCE_MS:
                        self.unsorted += self.reader.cut()
                    return False
                self.heard = now
                if self.tap and self.tap(data):
                    return False
                self.unsorted += self.reader.feed(data)
            except Exception:
                self.reader.pending = b"\0"  # bytes may be gone: what follows must not join on
                raise
        return True

    def listen(self) -> None:
        """Queue what is to be recorded. The job may be half replayed, so this leaves it alone."""
        more = True
        while more:
            more = self.gather() and bool(self.unsorted)
            while self.unsorted:
                self._sort(self.unsorted.pop(0))

    def _sort(self, line: bytes) -> None:
        if self.link and self.link.hear(line):
            return
        if not self._receiver and (b"$" in line or line[-3:-2] == b"*"):
            from tribrach.app.receiver import Receiver

            self._receiver = Receiver(self.board, self.sentences)
        self.queue += self._receiver.hear(line, self.heard) if self._receiver else [line]
