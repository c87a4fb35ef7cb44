"""What the keys of a traverse station do."""

from tribrach.job.checks import WARN, Check
from tribrach.job.point import checked
from tribrach.job.shots import LastShot
from tribrach.ui.ask import ask_listed, ask_target_height
from tribrach.ui.field import Field
from tribrach.ui.undo import undo_or_fix
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import in_hand, is_set_up, name
from tribrach.workflows.traverse.rules.targets import control_at, target
from tribrach.workflows.traverse.screens import STATION, VERDICT
from tribrach.workflows.traverse.screens.entry import act
from tribrach.workflows.traverse.screens.setup import set_up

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


def go_on(screen: "Station") -> None:
    shell, traverse = screen.shell, in_hand(screen.job)
    rows, here = Rows(screen.job, traverse), is_set_up(screen.job, traverse)
    measured = traverse.fore_shots and (traverse.back_shots or not screen.back)

    def use() -> None:
        checks = act(shell, "use")
        shell.switch(STATION)
        if traverse.end:
            shell.book.progress(100)
            shell.go(VERDICT, traverse.number).sound()
        if checks:
            shell.alert(checks)

    def onward() -> None:
        set_up(shell, traverse.head + 1)

    def move() -> None:
        near = control_at(rows)
        if not near:
            onward()
            return
        id, off = near
        advice = "The foresight lies %s from %s." % (screen.length(off), id)
        actions = ("Close", lambda: foresight(screen, id)), ("Go on", onward)
        shell.alert([Check(WARN, "On a known point?", advice)], "", actions)

    ready = rows.can_move_on()
    if traverse.end and not traverse.again and (ready or traverse.is_end(traverse.at)):
        shell.go(VERDICT, traverse.number)
    elif measured if traverse.again else ready:
        then = use if traverse.again else move
        if here and traverse.wanted():
            shell.confirm("Leave it short?", "The rounds at this station are not complete.", then)
        else:
            then()
    elif here:
        shell.tell(WARN, "Not measured yet", "It needs its backsight, foresight and distance.")
    else:
        set_up(shell, traverse.at)


def remedies(screen: "Station", shot: LastShot) -> "Actions":
    _, fix = undo_or_fix(screen, shot)
    return ("Undo", lambda: withdraw(screen, shot)), fix


def press(screen: "Station", key: str) -> None:
    if key == "1":
        foresight(screen)
    elif key == "2":
        screen.shell.go("measure.Measure")
    elif key == "3":
        ask_target_height(screen)
    elif key == "4":
        undo(screen)
    elif key == "5":
        go_on(screen)
    else:
        screen.shell.go("traverse.more.More")
