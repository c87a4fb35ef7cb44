"""Setting up on one of a traverse's stations."""

from tribrach.job.entries import RAW, length_field
from tribrach.job.recorder import Aim
from tribrach.ui import fit
from tribrach.ui.ask import AS_SENT, ask_height
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import in_hand, name
from tribrach.workflows.traverse.screens import STATION
from tribrach.workflows.traverse.screens.entry import act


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
        traverse, station = in_hand(shell.book.job), shell.switch(STATION)
        if i and traverse.end and not traverse.again:
            station.press("1")  # to name the reference

    job = shell.book.job
    title = "HI on " + fit(name(job, Rows(job, in_hand(job))[i]), 9)
    shell.book.unsure = job.setup.ref if job.setup else 0
    shell.push(_Moving(shell))
    ask_height(shell, title, None, then, AS_SENT)
