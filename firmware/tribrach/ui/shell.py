"""The stack of screens over the open job."""

import json

from tribrach.resident import age, hold
from tribrach.store import files
from tribrach.survey.checks import notice, worst
from tribrach.ui import INVERSE, TITLE, fit, headline, padded
from tribrach.ui.alert import Alert, Confirm
from tribrach.ui.canvas import Canvas
from tribrach.ui.screen import Asleep

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from tribrach.hal import Board
    from tribrach.link import Link
    from tribrach.link_nmea import Receiver
    from tribrach.survey.book import FieldBook
    from tribrach.survey.checks import Check
    from tribrach.ui.alert import Actions
    from tribrach.ui.screen import Screen

SIGNALS = ("pass", "warn", "fail")


class Shell:
    book: "FieldBook"
    link: "Link | None" = None  # while a protocol is on
    receiver: "Receiver | None" = None  # from the first NMEA sentence on
    reviewed: "Any" = None  # the job's settings, which a replay replaces with another object
    _setup: "Any" = None

    def __init__(self, board: "Board") -> None:
        self.board = board
        self.canvas = Canvas()
        self.stack: "list[Screen]" = []
        hold(self.stack)
        self.name = ""  # of the open job
        self.dirty = True
        self.unsaved = False
        self.tap: "Callable[[bytes], None] | None" = None  # sees the serial line's bytes
        self._toast, self._toasted = "", 0
        self._percent = -1
        self._due: "list[tuple[Callable[..., Any], tuple[Any, ...]]]" = []

    if TYPE_CHECKING:

        def open_job(self, name: str) -> None: ...

    @property
    def top(self) -> "Screen":
        return self.stack[-1]

    @property
    def active(self) -> "Screen":
        """The screen that shots go to."""
        at = -1
        while self.stack[at].modal:
            at -= 1
        return self.stack[at]

    def make(self, route: str, kept: "Any" = None) -> "Screen":
        """A route is "module.Class" within tribrach.ui."""
        module, _, name = route.rpartition(".")
        screen = getattr(__import__("tribrach.ui." + module, None, None, (name,)), name)(self)
        screen.route = route
        if kept is not None:
            screen.kept = kept
        return screen

    def go(self, route: str, kept: "Any" = None) -> None:
        self.push(self.make(route, kept))

    def switch(self, route: str, kept: "Any" = None) -> None:
        """Leave the workflow for another."""
        del self.stack[1:]
        age()
        self.push(self.make(route, kept))

    def push(self, screen: "Screen") -> None:
        if screen.route and self.stack and self.top.sleeps:
            self.stack[-1] = Asleep(self.top)
        self.stack.append(screen)
        self.dirty = True
        self.unsaved = self.unsaved or bool(screen.route)
        screen.foreground()

    def pop(self) -> None:
        if len(self.stack) > 1:
            screen = self.stack.pop()
            if screen.route:
                self.unsaved = True
            self.dirty = True
            # A question that was merely opened and closed leaves the screen below as it was.
            if screen.route or not screen.modal or screen.opened_at != self.book.journal.size:
                self.top.foreground()

    def remember(self) -> None:
        """Have the job's name and the open screens saved at the next quiet moment."""
        self.unsaved = True

    def save(self) -> None:
        self.unsaved = False
        routes = [[screen.route, screen.kept] for screen in self.stack[1:] if screen.route]
        files.save(self.board.root + "/state", json.dumps([self.name, routes]))

    def alert(self, checks: "Sequence[Check]", subject: str = "", actions: "Actions" = ()) -> Alert:
        self.board.signal(SIGNALS[worst(list(checks))])
        age()
        return self._show_alert(checks, subject, actions)

    def _show_alert(self, checks: "Sequence[Check]", subject: str, actions: "Actions") -> Alert:
        # Unread alerts must not fill the RAM.
        alerts = [screen for screen in self.stack if screen.warns]
        if len(alerts) > 3:
            self.stack.remove(alerts[1])
        alert = Alert(self, checks, subject, actions)
        self.push(alert)
        return alert

    def tell(self, level: int, title: str, advice: str) -> None:
        self.alert([notice(level, title, advice)])

    def confirm(
        self, title: str, text: str, then: "Callable[[], Any]", deliberate: bool = False
    ) -> None:
        self.push(Confirm(self, title, text, then, deliberate))

    def toast(self, text: str) -> None:
        """A line over the bottom row, for two seconds or until a key."""
        self._toast, self._toasted = text, self.board.ticks()
        self.dirty = True

    def later(self, call: "Callable[..., Any]", *arguments: "Any") -> None:
        """For a key's work: call once the caller has returned, the latest first.

        That leaves a Pico's stack to the work itself: see docs/build.md.
        """
        self._due.append((call, arguments))

    def press(self, key: str) -> None:
        self._toast = ""
        self.dirty = True
        below, size = self.top, self.book.journal.size
        self._due.clear()  # of a key whose work failed
        self.later(below.press, key)
        while self._due:
            call, arguments = self._due.pop()
            age()
            call(*arguments)
        if self.stack[-2:-1] == [below]:
            self.top.opened_at = size

    def tick(self, now: int) -> None:
        job = self.book.job
        settings, setup = self.reviewed, self._setup
        self.reviewed, self._setup = job.settings, job.points.setup
        if settings and settings is not job.settings:
            age()
            from tribrach.ui.doubts import review

            review(self, setup, settings)
        if self.top.tick(now):
            self.dirty = True
        if self._toast and (now - self._toasted) & 0x3FFFFFFF > 2000:
            self._toast = ""
            self.dirty = True

    def show(self, rows: list[str]) -> None:
        pages = self.canvas.draw(rows)
        if pages:
            self.board.display.show(self.canvas.frame, pages)

    def draw(self) -> None:
        self.dirty = False
        self._percent = -1
        rows = self.top.view()
        if self._toast and not self.top.warns:
            count = 8 - len([row for row in rows if "\x02" <= row[:1] <= "\x04"])
            rows = padded(rows, count - 1) + [INVERSE + fit(self._toast)]
        self.show(rows)

    def busy(self, text: str, percent: int) -> None:
        """Keep the watchdog and the user informed during long work."""
        self.board.service()
        if percent // 10 != self._percent:
            self._percent = percent // 10
            self.show([TITLE + self.name, "", headline(text), "", "#" * (percent * 21 // 100)])
            self.dirty = True
