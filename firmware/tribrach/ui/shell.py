"""The stack of screens over the open job."""

import json

from tribrach.job.book import FieldBook
from tribrach.job.checks import DOUBT, Check, worst
from tribrach.job.setup import Setup
from tribrach.store import files
from tribrach.ui import INVERSE, TITLE, fit, headline, padded
from tribrach.ui.alert import Alert, Confirm
from tribrach.ui.canvas import Canvas
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from tribrach.hal import Board
    from tribrach.job.checks import Settings
    from tribrach.ui.ports import Line
    from tribrach.ui.screen import Actions

SIGNALS = ("pass", "warn", "fail")  # by level
STANDING = "repair.standing.Standing"  # the route to what is known of the open setup

_STILL = "repair.still.Still"
_MOST_ALERTS = 8  # unread ones must not fill the RAM


class Shell:
    book: FieldBook
    reviewed: "Settings | None" = None  # the job's, which a replay replaces with another object
    _setup: Setup | None = None

    def __init__(
        self, board: "Board", line: "Line", find: "Callable[[str], Callable[..., Screen]]"
    ) -> None:
        """`find` gives the class of a route."""
        self.board, self.line, self._find = board, line, find
        self.canvas = Canvas()
        self.stack: list[Screen] = []
        self.folder = board.root + "/jobs"
        self.name = ""  # of the open job
        self.dirty = True
        self.unsaved = False
        self.ready: list[object] = []  # code that stays in RAM for the top screen's next shot
        self._toast, self._toasted = "", 0
        self._percent = -1

    def open_job(self, name: str) -> None:
        raise NotImplementedError

    def configure_port(self) -> None:
        raise NotImplementedError

    @property
    def top(self) -> Screen:
        return self.stack[-1]

    @property
    def at_home(self) -> bool:
        """Whether only the main menu is open."""
        return len(self.stack) == 1

    @property
    def active(self) -> Screen:
        """The screen that shots go to."""
        at = -1
        while self.stack[at].modal:
            at -= 1
        return self.stack[at]

    def go(self, route: str, *arguments: "Any") -> "Any":
        """Open a workflow's screen, such as "traverse.why.Why", and return it."""
        screen = self._find(route)(self, *arguments)
        screen.route = route
        self.push(screen)
        return screen

    def switch(self, route: str, *arguments: "Any") -> "Any":
        """The same, in place of all that is open."""
        del self.stack[1:]
        return self.go(route, *arguments)

    def push(self, screen: Screen) -> None:
        self.stack.append(screen)
        self.dirty, self.ready = True, []
        if screen.route and screen.resumes:
            self.unsaved = True
        screen.foreground()

    def pop(self) -> None:
        if len(self.stack) > 1:
            screen = self.stack.pop()
            saved = screen.route and screen.resumes
            if saved:
                self.unsaved = True
            self.dirty, self.ready = True, []
            # A question that was merely opened and closed leaves the screen below as it was.
            if saved or not screen.modal or screen.opened_at != self.book.journal.size:
                self.top.foreground()

    def question_setup(self) -> bool:
        """Time has passed unseen: ask whether the open setup still holds, if it has held so far."""
        job = self.book.job
        setup = job.setup
        if not setup or not (setup.sights or setup.preset is not None or setup.implied):
            return False
        doubt = setup.trust.doubt
        if (doubt and doubt.standing == DOUBT) or _STILL in [s.route for s in self.stack]:
            return False
        self.book.unsure = setup.ref
        self.go(_STILL)
        return True

    def back_to(self, screen: Screen) -> None:
        while self.top is not screen and screen in self.stack:
            self.pop()

    def remember(self) -> None:
        """Have the job's name and the open screens saved at the next quiet moment."""
        self.unsaved = True

    def save(self) -> None:
        self.unsaved = False
        screens = [[s.route, s.kept()] for s in self.stack[1:] if s.route and s.resumes]
        files.save(self.board.root + "/state", json.dumps({"job": self.name, "screens": screens}))

    def alert(self, checks: "Sequence[Check]", subject: str = "", actions: "Actions" = ()) -> Alert:
        self.board.signal(SIGNALS[worst(checks)])
        alert = Alert(self, checks, subject, actions)
        unread = [screen for screen in self.stack if isinstance(screen, Alert)]
        full = len(unread) >= _MOST_ALERTS
        alike = [old for old in unread if (old.seen or full) and old.is_like(alert)]
        for old in alike[-1:] or (unread[:1] if full else ()):
            alert.absorb(old)
            self.stack.remove(old)
        self.push(alert)
        return alert

    def tell(self, level: int, title: str, advice: str) -> Alert:
        return self.alert([Check(level, title, advice)])

    def confirm(
        self, title: str, text: str, then: "Callable[[], Any]", deliberate: bool = False
    ) -> None:
        self.push(Confirm(self, title, text, then, deliberate))

    def toast(self, text: str) -> None:
        """A line over the bottom row, for two seconds or until a key."""
        self._toast, self._toasted = text, self.board.ticks()
        self.dirty = True

    def press(self, key: str) -> None:
        self._toast = ""
        self.dirty = True
        below, size = self.top, self.book.journal.size
        below.press(key)
        if self.stack[-2:-1] == [below]:
            self.top.opened_at = size

    def tick(self, now: int) -> None:
        job = self.book.job
        settings, setup = self.reviewed, self._setup
        self.reviewed, self._setup = job.settings, job.points.setup
        if job.stale or (settings and settings is not job.settings):
            from tribrach.ui.doubts import review

            review(self, setup, settings)
        if self.top.tick(now):
            self.dirty = True
        if self._toast and (now - self._toasted) & 0x3FFFFFFF > 2000:
            self._toast = ""
            self.dirty = True

    def show(self, rows: list[str], picture: bytearray | None = None) -> None:
        pages = self.canvas.draw(rows, picture)
        if pages:
            self.board.display.show(self.canvas.frame, pages)

    def draw(self) -> None:
        self.dirty = False
        self._percent = -1
        rows = self.top.view()
        if self._toast and not self.top.warns:
            count = 8 - len([row for row in rows if "\x02" <= row[:1] <= "\x04"])
            rows = padded(rows, count - 1) + [INVERSE + fit(self._toast)]
        self.show(rows, self.top.picture)

    def busy(self, percent: int) -> None:
        """Show that long work goes on."""
        if percent // 10 != self._percent:
            self._percent = percent // 10
            bar = "#" * (percent * 21 // 100)
            self.show([TITLE + self.name, "", headline("Computing"), "", bar])
            self.dirty = True
