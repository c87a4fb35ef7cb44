"""Says so when the ground has moved under a setup, or under work that was accepted."""

from tribrach.job import doubts
from tribrach.job.checks import Check, worst
from tribrach.job.setup import Setup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Settings
    from tribrach.ui.shell import Shell


def recompute_setups(shell: "Shell") -> None:
    shell.book.declare("follow")
    shell.active.foreground()
    shell.toast("Setups recomputed")


def review(shell: "Shell", old: Setup | None, settings: "Settings | None") -> None:
    """Points have moved, or the job has been computed again from this setup and these settings."""
    book, job = shell.book, shell.book.job
    stale, job.stale = job.stale, []
    if stale:
        shell.alert(stale, "", (("Recompute", lambda: recompute_setups(shell)),))
    if not settings or settings is job.settings:
        return
    worse, checks = doubts.worse(job, old, settings), job.doubts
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
        shell.reviewed, book.job.stale = book.job.settings, []
        shell.active.foreground()
