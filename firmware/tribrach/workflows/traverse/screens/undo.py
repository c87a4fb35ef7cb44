"""Taking a traverse station's shots back."""

from tribrach.job.checks import WARN
from tribrach.job.shots import LastShot
from tribrach.ui.undo import undo_or_fix
from tribrach.workflows.traverse.rules.state import in_hand, is_set_up
from tribrach.workflows.traverse.screens import STATION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Actions
    from tribrach.workflows.traverse.screens.station import Station


def withdraw(screen: "Station", shot: LastShot) -> None:
    """A verdict that the shot has brought up goes with it."""
    screen.shell.book.amend([shot.ref], "void", "1")
    screen.shell.back_to(screen)
    screen.foreground()
    screen.shell.toast(shot.id + " withdrawn")


def undo(screen: "Station") -> None:
    """The last shot; with none from this setup, the setup itself."""
    shell, last, traverse = screen.shell, screen.job.last, in_hand(screen.job)
    setup = traverse.setup or 0

    def leave() -> None:
        shell.book.amend([setup], "void", "1")
        shell.switch(STATION)

    if not is_set_up(screen.job, traverse):
        shell.tell(WARN, "Nothing to undo", "The traverse is not set up.")
    elif last and last.ref > setup:
        text = "The shot is withdrawn. The journal keeps its line."
        shell.confirm("Undo %s?" % last.id, text, lambda: withdraw(screen, last))
    elif setup == traverse.ref:
        shell.tell(WARN, "Nothing to undo", "To give the traverse up, press 6.")
    else:
        shell.confirm("Undo this setup?", "The traverse goes back to where it was.", leave)


def remedies(screen: "Station", shot: LastShot) -> "Actions":
    _, fix = undo_or_fix(screen, shot)
    return ("Undo", lambda: withdraw(screen, shot)), fix
