"""Commands the total station by GSI Online or GeoCOM. Loaded only while a protocol is on."""

from tribrach.instruments.client import ANGLES, LATE, MEASURE, TURN, UNASKED
from tribrach.resident import PINNED
from tribrach.survey.checks import FAIL, Outcome, notice
from tribrach.ui import INVERSE, spread
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.app import Controller
    from tribrach.instruments.client import Client, Result
    from tribrach.instruments.reading import Reading
    from tribrach.survey.recorder import Aim

_SETTINGS = ("protocol", "timeout", "line_end", "acknowledge", "checksum", "foot")
_MODULES = "link", "instruments.online", "instruments.geocom"
_POLL_MS = 250
_LIVE_MS = 1500  # after which a circle reading is no longer shown
_TICKS = 0x3FFFFFFF


class Waiting(Screen):
    """Lies over the screen that asked, so that the request's point cannot be changed."""

    modal = True
    text = ""

    def code(self) -> "tuple[object, ...]":
        return self.shell.active.code()

    def view(self) -> list[str]:
        return self.shell.active.view()[:-1] + [INVERSE + spread(self.text, "C Cancel")]


class Link:
    """A request lasts as long as its Waiting screen is open."""

    client: "Client"

    def __init__(self, controller: "Controller") -> None:
        self.controller = controller
        self._settings: "list[Any]" = []
        self._waiting = Waiting(controller)
        self._aim: "Aim | None" = None
        self._ended: "Result | None" = None
        self._angles: "Reading | None" = None
        self._asked = self._answered = self._size = 0
        self._book = controller.book
        self._configure()
        # A reply to a request from before a restart may be waiting already.
        queue: "list[Any]" = controller.intake.queue
        queue[:] = [line for line in queue if isinstance(line, tuple) or not self.hear(line, 0)]

    def _configure(self) -> None:
        controller = self.controller
        settings = [controller.book.job.settings[key] for key in _SETTINGS]
        if settings == self._settings:
            return
        self._settings = protocol, seconds, end, acknowledge, checksum, foot = settings
        self._close()
        common = controller.board.port.write, b"\r" if end == "CR" else b"\r\n", seconds * 1000
        if protocol == "push":
            controller.link = None
        elif protocol == "online":
            from tribrach.instruments.online import Online

            self.client = Online(*common, acknowledge=acknowledge == "on", foot=foot)
        else:
            from tribrach.instruments.geocom import GeoCom

            self.client = GeoCom(*common, checksum=checksum == "on")
        PINNED.difference_update(_MODULES)
        if protocol != "push":
            PINNED.update(_MODULES)

    def _open(self, text: str) -> None:
        self._waiting.text = text
        self.controller.push(self._waiting)

    def _close(self) -> None:
        controller = self.controller
        if self._waiting in controller.stack:
            controller.stack.remove(self._waiting)
            controller.dirty = True

    def _take(self, result: "Result", now: int) -> None:
        if result.kind == ANGLES:
            self._angles, self._answered = result.reading, now
        elif self._waiting in self.controller.stack:
            self._ended = result
            if result.kind == MEASURE and result.reading:
                self.controller.intake.queue.append((result.line, self._aim))
                self._close()

    def hear(self, line: bytes, now: int) -> bool:
        """False for a line that is no reply."""
        result = self.client.feed(line, now)
        if result and result.kind == LATE:
            self.controller.toast("Late reply not stored")
        elif result and result.kind != UNASKED:
            self._take(result, now)
        return not result or result.kind != UNASKED

    def tick(self, now: int) -> None:
        controller, book = self.controller, self.controller.book
        if book is not self._book or book.journal.size != self._size:
            if book is not self._book:
                self._close()
            self._book, self._size = book, book.journal.size
            self._configure()
        client = self.client
        if client.pending in (MEASURE, TURN) and self._waiting not in controller.stack:
            client.cancel()
        result = client.tick(now)
        if result:
            self._take(result, now)
        result, self._ended = self._ended, None
        if result:
            self._close()
            if result.error:
                title = "Not turned" if result.kind == TURN else "Not measured"
                outcome = Outcome("lost", -1)
                outcome.checks.append(notice(FAIL, title, result.error + "."))
                controller.active.shot(outcome)  # the last shot must not pass for this one
                controller.alert(outcome.checks)

    def press(self, key: str, now: int) -> bool:
        """True if the key was the one that measures."""
        screen = self.controller.top
        if key != "D" or not screen.measures:
            return False
        if self.client.measure(now):
            self._aim = screen.aim()
            self._open("Measuring")
        return True

    def turn(self, hz: int, zenith: int) -> None:
        """Drive to these circle readings."""
        find_prism = self.controller.book.job.settings["find_prism"] == "on"
        if self.client.turn(hz, zenith, self.controller.board.ticks(), find_prism):
            self._open("Turning")

    def angles(self, now: int) -> "Reading | None":
        """The circles as they stand, if that is known. They are polled while this is called."""
        if (now - self._asked) & _TICKS >= _POLL_MS and self.client.angles(now):
            self._asked = now
        return self._angles if (now - self._answered) & _TICKS < _LIVE_MS else None
