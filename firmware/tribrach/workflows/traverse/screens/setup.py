"""Writing a traverse's entries, and setting up on one of its stations."""

from tribrach.core import SurveyError
from tribrach.job.checks import Check
from tribrach.job.entries import RAW, length_field
from tribrach.job.recorder import Aim
from tribrach.ui import fit
from tribrach.ui.ask import AS_SENT, ask_height
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import in_hand, name
from tribrach.workflows.traverse.screens import STATION


def act(shell: Shell, action: str, *arguments: str) -> list[Check]:
    """An entry for the traverse in hand; returns its checks. A refusal is raised."""
    outcome = shell.book.act("traverse", action, str(in_hand(shell.book.job).number), *arguments)
    if outcome.kind == "refused":
        raise SurveyError(outcome.checks[0].advice)
    return outcome.checks


class _Moving(Screen):
    """Lies under the question on the next station: the instrument has left the last one."""

    def aim(self) -> Aim:
        return Aim(RAW)

    def tick(self, now: int) -> bool:
        self.shell.pop()
        return True


def set_up(shell: Shell, i: int) -> None:
    """Ask for the instrument height on a station, and begin there."""

    def then(hi: int | None) -> None:
        act(shell, "station", str(i), length_field(hi))
        job = shell.book.job
        traverse = in_hand(job)
        fresh, error = i and not traverse.again, None
        if fresh and not traverse.end:
            from tribrach.workflows.traverse.rules.closure import Closure

            job.progress(50)
            error, _ = Closure(job, traverse).forecast()
        station = shell.switch(STATION, "", error)
        if fresh and traverse.end:
            station.name_foresight()

    job = shell.book.job
    title = "HI on " + fit(name(job, Rows(job, in_hand(job))[i]), 9)
    shell.push(_Moving(shell))
    ask_height(shell, title, None, then, AS_SENT)
