"""Checking the backsight, or any known point, for drift."""

from tribrach.core import SurveyError
from tribrach.survey.stakeout import CHECK, state, station
from tribrach.survey.stakeout_check import expected
from tribrach.ui import INVERSE, MARKS, RIGHT, TALL, fit, headline, spread, wrap
from tribrach.ui.field import ask_point, ask_target_height, target_height
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.recorder import Aim


class Check(Screen):
    """kept is [the point's id, the place in the journal before which no check counts]."""

    def foreground(self) -> None:
        job = self.job
        if not self.kept:
            sights = [s["id"] for s in job.setup.sights if s["on"]] if job.setup else []
            self.kept = [sights[0] if sights else "", self.shell.book.journal.size]
        self._trouble = ""
        try:
            if station(job) and not self.kept[0]:
                raise SurveyError("there is no backsight. Choose a known point with 1")
            self._hz = expected(job, self.kept[0])[0]
        except SurveyError as error:
            self._trouble = str(error)

    def _last(self) -> "Any":
        last, setup = state(self.job).get("check"), self.job.setup
        fresh = last and setup and last[1][0] == setup.ref and last[1][1] >= self.kept[1]
        return last if fresh else None

    def aim(self) -> "Aim | None":
        return None if self._trouble else (CHECK, self.kept[0])

    def shot(self, outcome: "Outcome") -> bool:
        self.foreground()
        return outcome.kind == "check"

    def view(self) -> list[str]:
        id, last = self.kept[0], self._last()
        if self._trouble:
            return [headline("No check")] + wrap("Cannot check: %s." % self._trouble)
        if not last:
            rows = [headline(RIGHT + " " + id), TALL + spread("Hz", self.angle(self._hz))]
            rows += ["Aim and measure", "", target_height(self)]
            return rows + [INVERSE + "1Point 3HT"]
        rows = [headline("%s %s" % (MARKS[last[6]], id)), spread("Drift", self.angle(last[2]))]
        for label, value in zip(("Sideways", "dDistance", "dHeight"), last[3:6]):
            rows.append(spread(label, self.length(value, True)))
        return rows + ["Orientation is kept", INVERSE + "1Point 3HT 5Re-orient"]

    def press(self, key: str) -> None:
        shell, last = self.shell, self._last()
        if key == "1":
            ask_point(shell, "Check on point", "", lambda point: self._choose(point.id))
        elif key == "3":
            ask_target_height(self)
        elif key == "5" and last:
            if self.job.setup.kind not in ("known", "oriented", "free", "instrument"):  # type: ignore[union-attr]
                raise SurveyError("this setup is part of a traverse. Set up again")
            text = "Later shots count from this one. Points measured so far stay where they are."
            title = "Orient on %s?" % fit(last[0], 10)
            shell.confirm(title, text, lambda: self._orient(last[1][1]), True)
        else:
            super().press(key)

    def _choose(self, id: str) -> None:
        self.kept = [id, self.shell.book.journal.size]
        self.shell.remember()
        self.foreground()

    def _orient(self, ref: int) -> None:
        shell = self.shell
        checks = shell.book.act("stakeout", "orient", "%x" % ref).checks
        self.foreground()
        setup = self.job.setup
        checks = checks or (setup.review(self.job.settings) if setup else [])
        if checks:
            shell.alert(checks)
        else:
            shell.toast("Oriented anew")
