"""Checking the backsight, or any known point, for drift."""

from tribrach.core import SurveyError
from tribrach.instruments.reading import FIX, SHOT
from tribrach.job.checks import STANDINGS, Outcome
from tribrach.job.recorder import Aim
from tribrach.ui import INVERSE, RIGHT, TALL, fit, headline, mark, spread, wrap
from tribrach.ui.ask import ask_point, ask_target_height
from tribrach.ui.screen import Screen
from tribrach.ui.shell import STANDING, Shell
from tribrach.workflows.stakeout.rules.check import expected
from tribrach.workflows.stakeout.rules.state import CHECK, Drift, state
from tribrach.workflows.stakeout.rules.trials import station


class BacksightCheck(Screen):
    """`since` is the place in the journal before which no check counts."""

    def __init__(self, shell: Shell, id: str = "", since: int = 0) -> None:
        self.shell, self.id, self.since = shell, id, since
        if not since:
            setup = self.job.setup
            ids = [sight.id for sight in setup.sights if sight.on] if setup else []
            ids += [seen.id for seen in setup.trust.known] if setup else []
            self.id, self.since = ids[0] if ids else "", shell.book.journal.size

    def kept(self) -> tuple[str, int]:
        return self.id, self.since

    def foreground(self) -> None:
        self._trouble = ""
        try:
            if station(self.job) and not self.id:
                raise SurveyError("there is no backsight. Choose a known point with 1")
            self._hz = expected(self.job, self.id).hz
        except SurveyError as error:
            self._trouble = str(error)

    def _drift(self) -> Drift | None:
        drift, setup = state(self.job).drift, self.job.setup
        if drift and setup and drift.sighting.setup == setup.ref:
            return drift if drift.sighting.ref >= self.since else None
        return None

    def aim(self) -> Aim | None:
        return None if self._trouble else Aim(CHECK, self.id, (SHOT, FIX))

    def shot(self, outcome: Outcome) -> bool:
        self.foreground()
        return outcome.kind == "check"

    def view(self) -> list[str]:
        drift = self._drift()
        if self._trouble:
            return [headline("No check")] + wrap("Cannot check: %s." % self._trouble)
        if not drift:
            rows = [headline(RIGHT + " " + self.id), TALL + spread("Hz", self.angle(self._hz))]
            return rows + ["Aim and measure", "", self.target_height(), INVERSE + "1Point 3HT"]
        standing = self.job.points.standing(drift.sighting)
        return [
            headline("%s %s" % (mark(drift.level, standing), self.id)),
            spread("Drift", self.angle(drift.turn)),
            spread("Sideways", self.length(drift.sideways, True)),
            spread("dDistance", self.length(drift.along, True)),
            spread("dHeight", self.length(drift.up, True)),
            "Setup " + STANDINGS[standing] if standing else "Orientation is kept",
            INVERSE + "1Point 3HT 5Re-orient",
        ]

    def press(self, key: str) -> None:
        shell, setup, drift = self.shell, self.job.setup, self._drift()
        if key == "1":
            ask_point(shell, "Check on point", "", lambda point: self._choose(point.id))
        elif key == "3":
            ask_target_height(self)
        elif key == "6":
            shell.go(STANDING)
        elif key == "5" and drift and setup:
            if setup.kind not in ("known", "oriented", "free", "instrument"):
                raise SurveyError("this setup is part of a traverse. Set up again")
            text = "Later shots count from this one. Points measured so far stay where they are."
            title = "Orient on %s?" % fit(drift.id, 10)
            shell.confirm(title, text, lambda: self._orient(drift.sighting.ref), True)
        else:
            super().press(key)

    def _choose(self, id: str) -> None:
        self.id, self.since = id, self.shell.book.journal.size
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
