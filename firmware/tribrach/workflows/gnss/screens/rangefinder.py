"""Points that cannot be reached, by a laser rangefinder with a compass."""

from tribrach.job.checks import Outcome
from tribrach.job.recorder import Aim, next_id
from tribrach.ui import INVERSE, fit, headline, mark, padded, spread, wrap
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.gnss.rules.rangefinder import COMPASS, role


class Rangefinder(Screen):
    measures = False

    def __init__(self, shell: Shell, origin: str, eye_height: int, correction: int) -> None:
        self.shell = shell
        self.origin, self.eye_height, self.correction = origin, eye_height, correction
        self._rows = [headline("Ready")] + padded(wrap("Aim and fire."), 4)

    def kept(self) -> tuple[str, int, int]:
        return self.origin, self.eye_height, self.correction

    def aim(self) -> Aim:
        return Aim(role(self.origin, self.eye_height, self.correction), next_id(self.job))

    def shot(self, outcome: Outcome) -> bool:
        if outcome.kind != "shot":
            return False
        rows = self.position(outcome.position) if outcome.position else ["No coordinates"]
        sigma = outcome.distance and outcome.distance // COMPASS
        rows = padded(rows, 3) + [spread("Compass +/-", self.length(sigma))]
        self._rows = [
            headline("%s %s" % (mark(outcome.level, outcome.standing), outcome.id))
        ] + rows
        return True

    def view(self) -> list[str]:
        origin = INVERSE + "From " + fit(self.origin, 16)
        return self._rows + [spread("Compass +", self.angle(self.correction)), origin]
