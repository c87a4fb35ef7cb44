"""Writing a traverse's entries, and setting up on one of its stations."""

from tribrach.core import SurveyError
from tribrach.core.units import exact_length
from tribrach.survey.job import RAW
from tribrach.survey.traverse_actions import name
from tribrach.survey.traverse_closure import Closure
from tribrach.survey.traverse_rows import Rows
from tribrach.ui import fit
from tribrach.ui.field import ask_height
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.shell import Shell

STATION, VERDICT = "traverse_station.Station", "traverse_closure.Verdict"


def act(shell: "Shell", action: str, *arguments: str) -> "list[Any]":
    """An entry for the traverse in hand; returns its checks. A refusal is raised."""
    number = str(shell.book.job.work["traverse"]["number"])
    outcome = shell.book.act("traverse", action, number, *arguments)
    if outcome.kind == "refused":
        raise SurveyError(outcome.checks[0][2])
    return outcome.checks


class _Moving(Screen):
    """Lies under the question on the next station: the instrument has left the last one."""

    def aim(self) -> tuple[str, str]:
        return RAW, ""

    def tick(self, now: int) -> bool:
        self.shell.pop()
        return True


def set_up(shell: "Shell", i: int) -> None:
    """Ask for the instrument height on a station, and begin there."""
    job = shell.book.job
    rows = Rows(job, job.work["traverse"])

    def then(hi: int | None) -> None:
        act(shell, "station", str(i), "" if hi is None else exact_length(hi))
        job = shell.book.job
        state = job.work["traverse"]
        fresh = i and not state["again"]
        error = Closure(job, state).forecast()[0] if fresh and not state["end"] else None
        shell.switch(STATION, ["", error])
        if fresh and state["end"]:
            from tribrach.ui.traverse_steps import foresight

            foresight(shell.top)  # type: ignore[arg-type]

    title = "HI on " + fit(name(job, rows[i]), 9)
    shell.push(_Moving(shell))
    ask_height(shell, title, None, then, "as the instrument sends it")
