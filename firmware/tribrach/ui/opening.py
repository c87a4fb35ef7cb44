"""What the questions before a new setup share."""

from tribrach.survey.job import RAW
from tribrach.survey.points import DESIGN, STATION
from tribrach.ui import fit
from tribrach.ui.field import ask_point
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.survey.points import Point
    from tribrach.survey.recorder import Aim
    from tribrach.ui.shell import Shell


def ask_known(shell: "Shell", title: str, then: "Callable[[Point], Any]") -> None:
    """A point to stand on or to sight, with a question if its mark may be somewhere else."""

    def chosen(point: "Point") -> None:
        state = shell.book.job.work.get("traverse")
        new = state and not state["ended"] and point.ref > state["ref"]
        if point.kind == DESIGN:
            text = "It is a design point: where the mark should be, not where it is."
        elif new and point.kind == STATION and not point.sightings:
            text = "Its traverse is not adjusted yet, and this setup will not follow it."
        else:
            then(point)
            return
        shell.confirm("Use %s?" % fit(point.id, 16), text, lambda: then(point))

    ask_point(shell, title, "", chosen)


class Opening(Menu):
    """While one of the first four items asks its questions, the instrument has left its setup."""

    def aim(self) -> "Aim | None":
        above = self.shell.stack[self.shell.stack.index(self) + 1 :]
        asking = self.cursor < 4 and [s for s in above if not s.warns]
        return (RAW, "") if asking else None
