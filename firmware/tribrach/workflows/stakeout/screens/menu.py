"""Choosing what to stake."""

from tribrach.core import SurveyError
from tribrach.job.point import Point
from tribrach.ui import fit
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell
from tribrach.workflows.stakeout.rules.state import POINT, state
from tribrach.workflows.stakeout.rules.trials import pole, station
from tribrach.workflows.stakeout.screens.begin import begin, begin_point

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position


class Stakeouts(Menu):
    """`live` says that a receiver gives the position. `role` is that of the target just left."""

    def __init__(self, shell: Shell, live: bool = False, role: str = "") -> None:
        super().__init__(shell, "Stake out, GNSS" if live else "Stake out")
        self.live, self.role = live, role
        if live:
            from tribrach.workflows.gnss.screens.watch import Watch

            self._coming = Watch  # the receiver's code stays in RAM from one peg to the next

    def kept(self) -> tuple[bool, str]:
        return self.live, self.role

    def items(self) -> list[Item]:
        shell, live, role = self.shell, self.live, self.role
        last = role[len(POINT) :] if role.startswith(POINT) else ""
        items = [
            Item("Next in list", self._next, last),
            Item("By id", self._by_id, last),
            Item("Nearest", self._nearest),
            Item("Line, arc, road", shell.go, "stakeout.reference.References", live, role),
            Item("Tolerances", shell.go, "settings.menu.Group", "Stake-out"),
        ]
        if not live:
            items.append(Item("Check backsight", shell.go, "stakeout.check.BacksightCheck"))
        if role:
            items.append(Item("Resume", begin, shell, live, role, value=fit(last, 11)))
        return items + [Item("Map", shell.switch, "map.Map")]

    def _begin(self, point: Point | None) -> None:
        begin_point(self.shell, self.live, point)

    def _by_id(self, last: str) -> None:
        from tribrach.ui.ask import ask_point

        ask_point(self.shell, "Design point", last, self._begin)

    def _next(self, last: str) -> None:
        from tribrach.workflows.stakeout.rules.pick import next_after

        self._begin(next_after(self.shell.book, last))

    def _here(self) -> "Position | None":
        """The pole, or before any shot the instrument."""
        job = self.job
        if self.live:
            from tribrach.workflows.gnss.rules.tracker import Tracker

            tracker = Tracker(job)
            tracker.update(self.shell.line.sentences, self.shell.board.ticks())
            return tracker.at
        trial, place = state(job).trial, station(job)
        if trial and trial.sighting and job.setup and trial.sighting.setup == job.setup.ref:
            return pole(job, trial)
        return (place.e, place.n, None) if place else None

    def _nearest(self) -> None:
        from tribrach.workflows.stakeout.rules.pick import nearest

        at = self._here()
        if not at:
            raise SurveyError("there is no fix" if self.live else "set up and orient first")
        self._begin(nearest(self.shell.book, at[0], at[1]))
