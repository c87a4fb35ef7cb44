"""Withdrawing a shot, and the way to its corrections."""

from tribrach.job.shots import LastShot
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Actions


def withdraw(screen: Screen, shot: LastShot) -> None:
    screen.shell.book.amend([shot.ref], "void", "1")
    screen.foreground()
    screen.shell.toast(shot.id + " withdrawn")


def ask_undo(
    screen: Screen, shot: LastShot, text: str = "The shot is withdrawn. The journal keeps its line."
) -> None:
    screen.shell.confirm("Undo %s?" % shot.id, text, lambda: withdraw(screen, shot))


def correct(screen: Screen, shot: LastShot) -> None:
    from tribrach.ui.last_shot import ShotMenu

    screen.shell.push(ShotMenu(screen.shell, shot))


def undo_or_fix(screen: Screen, shot: LastShot) -> "Actions":
    """For a screen's `remedies`."""
    return ("Undo", lambda: withdraw(screen, shot)), ("Fix", lambda: correct(screen, shot))
