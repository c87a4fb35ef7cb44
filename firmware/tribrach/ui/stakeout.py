"""Choosing what to stake."""

from tribrach.core import SurveyError
from tribrach.survey.stakeout import POINT, pole, state, station
from tribrach.ui import fit
from tribrach.ui.field import ask_point
from tribrach.ui.guidance_keys import begin, begin_point
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.survey.points import Point
    from tribrach.ui.screen import Item


class Stakeouts(Menu):
    """kept is [whether a receiver gives the position, the role of the target that was left]."""

    kept: "Any" = (False, "")
    sleeps = True

    def items(self) -> "list[Item]":
        shell, (live, role) = self.shell, self.kept
        self.title = "Stake out, GNSS" if live else "Stake out"
        last = role[len(POINT) :] if role.startswith(POINT) else ""
        items: "list[Item]" = [
            ("Next in list", "", lambda: self._next(last)),
            ("By id", "", lambda: ask_point(shell, "Design point", last, self._begin)),
            ("Nearest", "", self._nearest),
            ("Line, arc, road", "", lambda: shell.go("reference.References", self.kept)),
            ("Tolerances", "", lambda: shell.go("settings.Group", "Stake-out")),
        ]
        if not live:
            items.append(("Check backsight", "", lambda: shell.go("stakeout_check.Check")))
        if role:
            items.append(("Resume", fit(last, 11), lambda: begin(shell, live, role)))
        return items

    def _begin(self, point: "Point | None") -> None:
        begin_point(self.shell, self.kept[0], point)

    def _next(self, last: str) -> None:
        from tribrach.survey.stakeout_pick import next_after

        self._begin(next_after(self.shell.book, last))

    def _nearest(self) -> None:
        """To the pole, or before any shot to the instrument."""
        from tribrach.survey.stakeout_pick import nearest

        job, shell = self.job, self.shell
        at: "Sequence[Any] | None"
        if self.kept[0]:
            from tribrach.survey.gnss_live import Tracker

            tracker = Tracker(job)
            tracker.update(shell.receiver.newest if shell.receiver else {}, shell.board.ticks())
            at = tracker.at
        else:
            trial = state(job).get("trial")
            here = trial and trial[4] and job.setup and trial[4][0] == job.setup.ref
            at = pole(job, trial) if trial and here else station(job)
        if not at:
            raise SurveyError("there is no fix" if self.kept[0] else "set up and orient first")
        self._begin(nearest(shell.book, at))
