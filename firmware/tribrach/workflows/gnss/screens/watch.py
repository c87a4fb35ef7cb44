"""What the screens that follow a receiver share."""

from tribrach.core.units import exact_length
from tribrach.job.checks import amount, worst
from tribrach.job.entries import optional_length
from tribrach.ui import BIG_INVERSE, MARKS, mark, padded, wrap
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.gnss.rules.tracker import Tracker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def antenna(screen: Screen) -> int | None:
    """Its height, to the point that the receiver's fixes are of."""
    return optional_length(screen.job.typed.get("antenna"))


def ask_antenna(screen: Screen, then: "Callable[[], Any]") -> None:
    from tribrach.ui.ask import ask_height

    def store(value: int) -> None:
        screen.shell.book.write("M", "antenna", exact_length(value))
        then()

    ask_height(screen.shell, "Antenna height", antenna(screen), store)


class Watch:
    """Keeps a tracker going, and sounds when the fix can no longer be believed."""

    def __init__(self, shell: Shell) -> None:
        self.shell, self.tracker = shell, Tracker(shell.book.job)
        self.good = False

    def update(self, now: int) -> bool:
        shell = self.shell
        if self.tracker.job is not shell.book.job:
            self.tracker = Tracker(shell.book.job)
        tracker = self.tracker
        changed = tracker.update(shell.line.sentences, now)
        was, self.good = self.good, bool(tracker.at and not tracker.checks)
        if was and not self.good:
            shell.board.signal("warn")
        return changed

    def status(self) -> str:
        """The fix in at most 21 columns."""
        tracker, settings = self.tracker, self.shell.book.job.settings
        sigma = tracker.fix.sigma
        figure = "" if sigma is None else " " + amount(sigma, "length", settings)
        if not tracker.checks:
            return mark(0, tracker.calibration.own if tracker.calibration else 0) + " RTK" + figure
        title = tracker.checks[0].title
        return MARKS[worst(tracker.checks)] + " " + title + (figure if len(title) < 11 else "")

    def lost(self) -> list[str]:
        """The first seven rows while there is no position."""
        return [BIG_INVERSE + self.tracker.trouble] + padded(wrap(self.tracker.advice), 5)
