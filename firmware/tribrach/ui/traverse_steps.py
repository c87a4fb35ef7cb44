"""What the keys of a traverse station do."""

from tribrach.survey.checks import WARN, notice
from tribrach.survey.points import checked
from tribrach.survey.traverse_actions import can_move_on, name
from tribrach.survey.traverse_rows import Rows, standing, wanted
from tribrach.ui.field import Field, listing
from tribrach.ui.traverse_setup import STATION, VERDICT, act, set_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.traverse_station import Station


def foresight(screen: "Station", offer: str = "") -> None:
    """Name the foresight or the reference, before its shots or after them."""
    from tribrach.survey.traverse_targets import target

    shell, state = screen.shell, screen.state
    if state["again"] or not standing(screen.job, state):
        shell.tell(WARN, "Foresight is fixed", "To rename a station, use Points.")
        return
    rows, offered = Rows(screen.job, state), offer or screen.names[2]
    at_end = rows.is_end(state["at"])
    if at_end and not offered and state["end"] == state["start"]:
        tie = state["ties"][0]
        offered = name(screen.job, tie if tie and tie[1] else rows[1])

    def parse(text: str) -> str:
        id = checked(text.strip())
        if id != screen.names[2]:
            target(Rows(screen.job, screen.state), id)
        return id

    def then(id: str) -> None:
        refs = [shot[1] for shot in screen.state["shots"][1]]
        screen.kept[0] = id
        shell.remember()
        if refs and id != screen.names[2]:
            shell.book.amend(refs, "id", id)
        screen.foreground()
        if refs and screen.state["end"]:
            shell.go(VERDICT, state["number"])

    title, hint = "Foresight", "A new id, or a known point to close on."
    if at_end:
        title, hint = "Reference", "A known point, for the bearing tie."
    shell.push(listing(Field(shell, title, offered, parse, then, True, hint)))


def _refresh(screen: "Station") -> None:
    shell = screen.shell
    while shell.top is not screen and screen in shell.stack:
        shell.pop()
    screen.foreground()


def withdraw(screen: "Station", shot: "list[Any]") -> None:
    ref, id = shot[:2]
    screen.shell.book.amend([ref], "void", "1")
    _refresh(screen)
    screen.shell.toast(id + " withdrawn")


def correct(screen: "Station", shot: "list[Any]") -> None:
    from tribrach.ui.last_shot import LastShot

    screen.shell.push(LastShot(screen.shell, shot))


def undo(screen: "Station") -> None:
    """The last shot; with none from this setup, the setup itself."""
    shell, job, state = screen.shell, screen.job, screen.state

    def leave() -> None:
        shell.book.amend([state["setup"]], "void", "1")
        shell.switch(STATION)

    if not standing(job, state):
        shell.tell(WARN, "Nothing to undo", "The traverse is not set up.")
    elif job.last and job.last[0] > state["setup"]:
        text = "The shot is withdrawn. The journal keeps its line."
        last = job.last
        shell.confirm("Undo %s?" % last[1], text, lambda: withdraw(screen, last))
    elif state["setup"] == state["ref"]:
        shell.tell(WARN, "Nothing to undo", "To give the traverse up, press 6.")
    else:
        shell.confirm("Undo this setup?", "The traverse goes back to where it was.", leave)


def go_on(screen: "Station") -> None:
    shell, state = screen.shell, screen.state
    rows, here = Rows(screen.job, state), standing(screen.job, state)
    measured = state["shots"][1] and (state["shots"][0] or not screen.names[0])

    def use() -> None:
        checks = act(shell, "use")
        shell.switch(STATION)
        if state["end"]:
            shell.go(VERDICT, state["number"])
            shell.top.sound()  # type: ignore[attr-defined]
        if checks:
            shell.alert(checks)

    def onward() -> None:
        set_up(shell, state["head"] + 1)

    def move() -> None:
        from tribrach.survey.traverse_near import control_at

        near = control_at(shell.book, rows)
        if not near:
            onward()
            return
        id, off = near
        advice = "The foresight lies %s from %s." % (screen.length(off), id)
        actions = ("Close", lambda: foresight(screen, id)), ("Go on", onward)
        shell.alert([notice(WARN, "On a known point?", advice)], "", actions)

    if state["end"] and not state["again"] and (can_move_on(rows) or rows.is_end(state["at"])):
        shell.go(VERDICT, state["number"])
    elif measured if state["again"] else can_move_on(rows):
        then = use if state["again"] else move
        if here and wanted(state):
            shell.confirm("Leave it short?", "The rounds at this station are not complete.", then)
        else:
            then()
    elif here:
        shell.tell(WARN, "Not measured yet", "It needs its backsight, foresight and distance.")
    else:
        set_up(shell, state["at"])


def more(screen: "Station") -> None:
    from tribrach.ui.traverse_more import More

    screen.shell.push(More(screen.shell))
