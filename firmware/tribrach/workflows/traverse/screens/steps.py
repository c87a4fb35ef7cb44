"""Naming a traverse station's foresight, and taking its shots back."""

from tribrach.job.checks import WARN
from tribrach.job.point import checked
from tribrach.job.shots import LastShot
from tribrach.ui.ask import ask_listed, ask_target_height
from tribrach.ui.field import Field
from tribrach.ui.undo import undo_or_fix
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import in_hand, is_set_up, name
from tribrach.workflows.traverse.rules.targets import target
from tribrach.workflows.traverse.screens import STATION, VERDICT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Actions
    from tribrach.workflows.traverse.screens.station import Station


def foresight(screen: "Station", offer: str = "") -> None:
    """Name the foresight or the reference, before its shots or after them."""
    shell, traverse = screen.shell, in_hand(screen.job)
    if traverse.again or not is_set_up(screen.job, traverse):
        shell.tell(WARN, "Foresight is fixed", "To rename a station, use Points.")
        return
    offered, at_end = offer or screen.fore, traverse.is_end(traverse.at)
    if at_end and not offered and traverse.end == traverse.start:
        tie = traverse.backsight
        offered = name(screen.job, tie if tie and tie.ref else Rows(screen.job, traverse)[1])

    def parse(text: str) -> str:
        id = checked(text.strip())
        if id != screen.fore:
            target(Rows(screen.job, in_hand(screen.job)), id)
        return id

    def then(id: str) -> None:
        refs = [shot.ref for shot in in_hand(screen.job).fore_shots]
        screen.typed = id
        shell.remember()
        if refs and id != screen.fore:
            shell.book.amend(refs, "id", id)
        screen.foreground()
        if refs and in_hand(screen.job).end:
            shell.go(VERDICT, traverse.number)

    title, hint = "Foresight", "A new id, or a known point to close on."
    if at_end:
        title, hint = "Reference", "A known point, for the bearing tie."
    ask_listed(Field(shell, title, offered, parse, then, True, hint))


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


def press(screen: "Station", key: str) -> None:
    if key == "1":
        foresight(screen)
    elif key == "3":
        ask_target_height(screen)
    else:
        undo(screen)


def remedies(screen: "Station", shot: LastShot) -> "Actions":
    _, fix = undo_or_fix(screen, shot)
    return ("Undo", lambda: withdraw(screen, shot)), fix
