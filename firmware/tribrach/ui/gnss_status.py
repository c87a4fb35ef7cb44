"""What the screens that follow a receiver share."""

from tribrach.survey.checks import amount, worst
from tribrach.survey.gnss_live import Tracker
from tribrach.ui import BIG_INVERSE, MARKS, TICK, padded, wrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.shell import Shell


class Watch:
    """Keeps a tracker going, and sounds when the fix can no longer be believed."""

    def __init__(self, shell: "Shell") -> None:
        self.shell, self.tracker = shell, Tracker(shell.book.job)
        self.good = False

    def update(self, now: int) -> bool:
        shell = self.shell
        if self.tracker.job is not shell.book.job:
            self.tracker = Tracker(shell.book.job)
        tracker = self.tracker
        changed = tracker.update(shell.receiver.newest if shell.receiver else {}, now)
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
            return TICK + " RTK" + figure
        title = tracker.checks[0][1]
        return MARKS[worst(tracker.checks)] + " " + title + (figure if len(title) < 11 else "")

    def lost(self) -> list[str]:
        """The first seven rows while there is no position."""
        title, advice = self.tracker.trouble
        return [BIG_INVERSE + title] + padded(wrap(advice), 5)
