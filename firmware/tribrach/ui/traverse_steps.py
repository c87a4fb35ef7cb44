"""What the keys of a traverse station do."""

from tribrach.core import SurveyError
from tribrach.core.units import exact_length
from tribrach.survey.checks import WARN
from tribrach.survey.points import checked
from tribrach.survey.traverse import standing, wanted
from tribrach.survey.traverse_actions import can_move_on, name
from tribrach.survey.traverse_rows import Rows
from tribrach.ui import fit
from tribrach.ui.field import Field, ask_height
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.screen import Item
    from tribrach.ui.shell import Shell
    from tribrach.ui.traverse_station import Station

STATION, VERDICT = "traverse_station.Station", "traverse_closure.Verdict"


def report_progress(shell: "Shell") -> None:
    """Call before work that goes through all the stations."""
    job: "Any" = shell.book.job
    job.progress = shell.book.progress


def act(shell: "Shell", action: str, *arguments: str) -> "list[Any]":
    """An entry for the traverse in hand; returns its checks. A refusal is raised."""
    number = str(shell.book.job.work["traverse"]["number"])
    report_progress(shell)
    outcome = shell.book.act("traverse", action, number, *arguments)
    if outcome.kind == "refused":
        raise SurveyError(outcome.checks[0][2])
    return outcome.checks


def set_up(shell: "Shell", i: int) -> None:
    """Ask for the instrument height on a station, and begin there."""
    job = shell.book.job
    rows = Rows(job, job.work["traverse"])

    def then(hi: int | None) -> None:
        from tribrach.survey.traverse_closure import Closure

        act(shell, "station", str(i), "" if hi is None else exact_length(hi))
        job = shell.book.job
        state = job.work["traverse"]
        fresh = i and not state["again"]
        error = Closure(job, state).forecast()[0] if fresh and not state["end"] else None
        shell.switch(STATION, ["", error])
        if fresh and state["end"]:
            foresight(shell.top)  # type: ignore[arg-type]

    title = "HI on " + fit(name(job, rows[i]), 9)
    ask_height(shell, title, None, then, "as the instrument sends it")


def foresight(screen: "Station") -> None:
    """Name the foresight or the reference, before its shots or after them."""
    from tribrach.survey.traverse_targets import target

    shell, state = screen.shell, screen.state
    if state["again"] or not standing(screen.job, state):
        shell.tell(WARN, "Foresight is fixed", "To rename a station, use Points.")
        return
    rows, offered = Rows(screen.job, state), screen.names[2]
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
        elif screen.job.points.get(id):
            shell.make(VERDICT)  # loads its code now, so that the closing shot need not wait

    title, hint = "Foresight", "A new id, or a known point to close on."
    if at_end:
        title, hint = "Reference", "A known point, for the bearing tie."
    shell.push(Field(shell, title, offered, parse, then, True, hint))


def _refresh(screen: "Station") -> None:
    shell = screen.shell
    while shell.top is not screen and screen in shell.stack:
        shell.pop()
    screen.foreground()


def withdraw(screen: "Station") -> None:
    ref, id = screen.job.last[:2]
    screen.shell.book.amend([ref], "void", "1")
    _refresh(screen)
    screen.shell.toast(id + " withdrawn")


def correct(screen: "Station") -> None:
    from tribrach.ui.last_shot import LastShot

    screen.shell.push(LastShot(screen.shell, screen.job.last))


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
        shell.confirm("Undo %s?" % job.last[1], text, lambda: withdraw(screen))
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

    def move() -> None:
        set_up(shell, state["head"] + 1)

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


class More(Menu):
    modal = True

    def items(self) -> "list[Item]":
        shell, state = self.shell, self.job.work["traverse"]
        self.title = "Traverse %d" % state["number"]
        rounds = state["rounds"]
        items: "list[Item]" = [
            (
                "Rounds",
                str(rounds or "face I"),
                lambda: act(shell, "rounds", str((rounds + 1) % 5)),
            ),
            ("Set up here again", "", lambda: set_up(shell, state["at"])),
            ("Stations", "", self._stations),
            ("Closure" if state["end"] else "End it open", "", self._verdict),
            ("Abandon", "", self._abandon),
        ]
        if state["again"]:
            items.append(("Keep the old shots", "", self._keep))
        return items

    def _stations(self) -> None:
        from tribrach.ui.traverse_list import Stations

        self.shell.push(Stations(self.shell, self.job.work["traverse"]["number"]))

    def _verdict(self) -> None:
        self.shell.pop()
        self.shell.go(VERDICT, self.job.work["traverse"]["number"])

    def _keep(self) -> None:
        act(self.shell, "keep")
        self.shell.switch(STATION)

    def _abandon(self) -> None:
        def then() -> None:
            act(self.shell, "abandon")
            self.shell.switch("traverse.Traverses")

        text = "Its stations and side shots stay as they are: unchecked and unadjusted."
        self.shell.confirm("Abandon it?", text, then)


def more(screen: "Station") -> None:
    screen.shell.push(More(screen.shell))
