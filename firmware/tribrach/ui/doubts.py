"""Says so when the ground has moved under the open setup, or under work that was accepted."""

from tribrach.job import doubts
from tribrach.job.checks import Check, worst
from tribrach.job.setup import Setup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Settings
    from tribrach.ui.shell import Shell


def tell_moved(shell: "Shell") -> None:
    checks = doubts.setup_moved(shell.book.job)
    if checks:
        shell.alert(checks)


def review(shell: "Shell", old: Setup | None, settings: "Settings") -> None:
    """The job has been computed again. These were its setup and its settings before."""
    book = shell.book
    worse = doubts.worse(book.job, old, settings)
    checks = book.job.doubts + doubts.setup_moved(book.job)
    if worse:
        advice = "Correct the cause, or accept it again in Setup."
        checks = [Check(worst(worse), "Setup no longer fits", advice)] + worse + checks
    if checks:
        shell.alert(checks)
    if worse:
        # What was accepted was another result. It may have been accepted more than once.
        setup = book.job.setup
        while setup and setup.accepted > 0:
            book.amend([setup.accepted], "void", "1")
            setup = book.job.setup
        shell.reviewed = book.job.settings
        shell.active.foreground()
