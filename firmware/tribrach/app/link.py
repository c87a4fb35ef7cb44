"""Commands the total station, here by GSI Online or GeoCOM. Loaded only while a protocol is on."""

from tribrach.instruments.client import ANGLES, LATE, MEASURE, TURN, UNASKED, Client, Result
from tribrach.instruments.reading import Reading
from tribrach.job.checks import Outcome, failure
from tribrach.job.recorder import Aim
from tribrach.ui import INVERSE, spread
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SETTINGS = ("timeout", "line_end", "acknowledge", "checksum", "foot")
_POLL_MS = 250
_LIVE_MS = 1500  # after which a circle reading is no longer shown
_TICKS = 0x3FFFFFFF


class Waiting(Screen):
    """Lies over the screen that asked, so that the request's point cannot be changed."""

    modal = True
    text = ""

    def view(self) -> list[str]:
        return self.shell.active.view()[:-1] + [INVERSE + spread(self.text, "C Cancel")]


class Link:
    """A request lasts as long as its Waiting screen is open. It is a ui.ports.Instrument."""

    client: Client
    needs_stack = False  # to hear a line: more than is left in the middle of long work

    def __init__(self, shell: Shell) -> None:
        self.shell = shell
        self._settings: "list[Any]" = []
        self._waiting = Waiting(shell)
        self._aim: Aim | None = None
        self._ended: Result | None = None
        self._angles: Reading | None = None
        self._asked = self._answered = self._size = 0
        self._book = shell.book
        self._configure()

    def _configure(self) -> None:
        settings = [self.shell.book.job.settings[key] for key in _SETTINGS]
        if settings == self._settings:
            return
        self._settings = settings
        self.close()
        seconds, end = settings[:2]
        line_end = b"" if end == "none" else b"\r" if end == "CR" else b"\r\n"
        self.client = self._new_client(line_end, seconds * 1000)

    def _new_client(self, line_end: bytes, timeout_ms: int) -> Client:
        settings = self.shell.book.job.settings
        common = self.shell.board.port.write, line_end or b"\r\n", timeout_ms
        if settings["protocol"] == "online":
            from tribrach.instruments.online import Online

            acknowledge = settings["acknowledge"] == "on"
            return Online(*common, acknowledge=acknowledge, foot=settings["foot"])
        from tribrach.instruments.geocom import GeoCom

        return GeoCom(*common, checksum=settings["checksum"] == "on")

    def _open(self, text: str) -> None:
        self._waiting.text = text
        self.shell.push(self._waiting)

    def close(self) -> None:
        """End the request in hand, if there is one."""
        if self._waiting in self.shell.stack:
            self.shell.stack.remove(self._waiting)
            self.shell.dirty = True

    def _take(self, result: Result, now: int) -> None:
        if result.kind == ANGLES:
            self._angles, self._answered = result.reading, now
        elif self._waiting in self.shell.stack:
            self._ended = result
            if result.kind == MEASURE and result.reading:
                self.shell.line.submit(result.line, self._aim)
                self.close()

    def hear(self, line: bytes) -> bool:
        """False for a line that is no reply."""
        now = self.shell.board.ticks()
        result = self.client.feed(line, now)
        if result and result.kind == LATE:
            self.shell.toast("Late reply not stored")
        elif result and result.kind != UNASKED:
            self._take(result, now)
        return not result or result.kind != UNASKED

    def stored(self, outcomes: list[Outcome]) -> None:
        """These have been written to flash, or have failed to be, and are yet to be announced."""

    def tick(self, now: int) -> None:
        shell, book = self.shell, self.shell.book
        if book is not self._book or book.journal.size != self._size:
            if book is not self._book:
                self.close()
            self._book, self._size = book, book.journal.size
            self._configure()
        client = self.client
        if client.pending in (MEASURE, TURN) and self._waiting not in shell.stack:
            client.cancel()
        result = client.tick(now)
        if result:
            self._take(result, now)
        result, self._ended = self._ended, None
        if result:
            self.close()
            if result.error:
                title = "Not turned" if result.kind == TURN else "Not measured"
                outcome = failure("lost", -1, title, result.error + ".")
                shell.active.shot(outcome)  # the last shot must not pass for this one
                shell.alert(outcome.checks)

    def press(self, key: str) -> bool:
        """True if the key was the one that measures."""
        screen = self.shell.top
        if key != "D" or not (screen.measures and self.can_measure):
            return False
        if self.client.measure(self.shell.board.ticks()):
            self._aim = screen.aim()
            self._open("Measuring")
        return True

    @property
    def is_idle(self) -> bool:
        """Whether a new Link would do just the same."""
        return self.client.is_idle and not self._ended

    @property
    def can_measure(self) -> bool:
        return self.client.can_measure

    @property
    def can_turn(self) -> bool:
        return self.client.can_turn

    def turn(self, hz: int, zenith: int) -> None:
        find_prism = self.shell.book.job.settings["find_prism"] == "on"
        if self.client.turn(hz, zenith, self.shell.board.ticks(), find_prism):
            self._open("Turning")

    def angles(self, now: int) -> Reading | None:
        if (now - self._asked) & _TICKS >= _POLL_MS and self.client.angles(now):
            self._asked = now
        return self._angles if (now - self._answered) & _TICKS < _LIVE_MS else None
