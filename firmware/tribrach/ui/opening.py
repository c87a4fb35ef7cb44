"""What the questions before a new setup share."""

from tribrach.job.checks import DOUBT
from tribrach.job.entries import RAW
from tribrach.job.point import DESIGN, STATION, Point
from tribrach.job.recorder import Aim
from tribrach.job.trust import SUSPECTED
from tribrach.ui import fit
from tribrach.ui.menu import Menu
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.ui.field import Field


def leaving(field: "Field") -> None:
    """For a new setup's first question. Any answer says that the instrument has left the old."""
    book, parse = field.shell.book, field.parse
    setup = book.job.setup

    def answered(text: str) -> "Any":
        open_now = book.job.setup
        doubt = open_now and open_now.trust.doubt
        left = doubt and doubt.kind >= SUSPECTED and doubt.standing == DOUBT
        if open_now and open_now.kind != "none" and not left:
            book.declare("leave")
        return parse(text)

    field.parse = answered
    if setup and setup.trust.count:
        field.hint = "No closing check on %s yet: Setup, 7." % (setup.station or "the last")


def ask_known(shell: Shell, title: str, then: "Callable[[Point], Any]") -> "Field":
    """A point to stand on or to sight, with a question if its mark may be somewhere else."""
    from tribrach.ui.ask import ask_point

    def chosen(point: Point) -> None:
        provisional = 0 < shell.book.job.provisional < point.ref
        if point.standing == DOUBT:
            text = "It is in doubt, and so will this setup be."
        elif point.kind == DESIGN:
            text = "It is a design point: where the mark should be, not where it is."
        elif provisional and point.kind == STATION and not point.sightings:
            text = "Its traverse is not adjusted yet, and this setup will need recomputing."
        else:
            then(point)
            return
        shell.confirm("Use %s?" % fit(point.id, 16), text, lambda: then(point))

    return ask_point(shell, title, "", chosen)


class Opening(Menu):
    """While an item that `leaves` asks its questions, the instrument has left its setup."""

    def leaves(self) -> bool:
        return self.cursor < 4

    def aim(self) -> Aim | None:
        above = self.shell.stack[self.shell.stack.index(self) + 1 :]
        asking = self.leaves() and [s for s in above if not s.warns]
        return Aim(RAW) if asking else None
