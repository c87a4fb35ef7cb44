"""Logging points with a receiver."""

from tribrach.instruments.fix import LOCAL
from tribrach.job.checks import Outcome
from tribrach.job.recorder import next_id
from tribrach.ui import INVERSE, TALL, fit, mark, spread
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.ui.undo import ask_undo, withdraw
from tribrach.workflows.gnss.screens.averaging import average
from tribrach.workflows.gnss.screens.watch import Watch, antenna, ask_antenna

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Actions


class Log(Screen):
    def __init__(self, shell: Shell) -> None:
        self.shell, self._watch = shell, Watch(shell)

    def foreground(self) -> None:
        self._id = next_id(self.job)

    def tick(self, now: int) -> bool:
        return self._watch.update(now)

    def shot(self, outcome: Outcome) -> bool:
        self.foreground()
        if outcome.kind == "shot" and not outcome.level:
            stored = "%s %s" % (mark(0, outcome.standing), fit(outcome.id or "", 12))
            self.shell.toast(spread(stored, "4 Undo"))
        return outcome.kind == "shot"

    def remedies(self, outcome: Outcome) -> "Actions":
        last = self.job.last
        return (("Undo", lambda: withdraw(self, last)),) if last and outcome.kind == "shot" else ()

    def _frame(self) -> str:
        """Which grid the coordinates are in, and what the height counts from."""
        tracker, settings = self._watch.tracker, self.job.settings
        if tracker.calibration:
            return spread("Site grid", "H site")
        grid = {"own": "Own grid", "receiver": "Rcvr grid"}.get(settings["gnss_grid"])
        height = "sea level" if settings["gnss_height"] == "sea" else "ellipsoid"
        height = "as rcvr" if tracker.fix.surface == LOCAL else height
        return spread(grid or "EPSG%d" % settings["epsg"], "H " + height)

    def view(self) -> list[str]:
        watch = self._watch
        keys = INVERSE + "1Id 2Cd 3Ant  D Store"
        if not watch.tracker.at:
            return watch.lost() + [keys]
        height = "Ant " + self.length(antenna(self))
        coming = fit((self._id + " " + self.job.typed["code"]).rstrip(), 20 - len(height))
        rows = [TALL + watch.status()] + self.position(watch.tracker.at)
        return rows + [self._frame(), spread(coming, height), keys]

    def press(self, key: str) -> None:
        shell, last = self.shell, self.job.last
        if key == "1":
            from tribrach.ui.ask import ask_new_id

            ask_new_id(shell, "Next point", self._id, self._set_id)
        elif key == "2":
            from tribrach.ui.ask import ask_code

            ask_code(self)
        elif key == "3":
            ask_antenna(self, self.foreground)
        elif key == "4" and last:
            ask_undo(self, last, "It is withdrawn. The journal keeps its sentences.")
        elif key in "D5":
            average(self._watch, self._id, None)
        elif key == "C":
            shell.switch("gnss.menu.Gnss")

    def _set_id(self, id: str) -> None:
        self.shell.book.write("M", "next", id)
        self.foreground()
