"""Logging points with a receiver."""

from tribrach.instruments.fix import LOCAL
from tribrach.survey.job import optional_length
from tribrach.survey.recorder import next_id
from tribrach.ui import INVERSE, TALL, TICK, fit, spread
from tribrach.ui.gnss_status import Watch
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.survey.checks import Outcome
    from tribrach.ui.alert import Actions


class Log(Screen):
    _watch: Watch

    def foreground(self) -> None:
        if not hasattr(self, "_watch"):
            self._watch = Watch(self.shell)
        self._id = next_id(self.job)

    def tick(self, now: int) -> bool:
        return self._watch.update(now)

    def shot(self, outcome: "Outcome") -> bool:
        self.foreground()
        if outcome.kind == "shot" and not outcome.level:
            self.shell.toast(spread(TICK + " " + fit(outcome.id or "", 12), "4 Undo"))
        return outcome.kind == "shot"

    def remedies(self, outcome: "Outcome") -> "Actions":
        return (("Undo", self._undo),) if outcome.kind == "shot" else ()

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
        watch, typed = self._watch, self.job.typed
        keys = INVERSE + "1Id 2Cd 3Ant  D Store"
        if not watch.tracker.at:
            return watch.lost() + [keys]
        antenna = "Ant " + self.length(optional_length(typed.get("antenna")))
        coming = fit((self._id + " " + typed["code"]).rstrip(), 20 - len(antenna))
        rows = [TALL + watch.status()] + self.position(watch.tracker.at)
        return rows + [self._frame(), spread(coming, antenna), keys]

    def press(self, key: str) -> None:
        from tribrach.ui.field import ask_new_id, ask_text

        shell, job, write = self.shell, self.job, self.shell.book.write
        if key == "1":
            ask_new_id(shell, "Next point", self._id, self._set_id)
        elif key == "2":
            ask_text(shell, "Code", job.typed["code"], lambda t: write("M", "code", t), "code")
        elif key == "3":
            from tribrach.ui.gnss import ask_antenna

            ask_antenna(self, self.foreground)
        elif key == "4" and job.last:
            text = "It is withdrawn. The journal keeps its sentences."
            shell.confirm("Undo %s?" % job.last[1], text, self._undo)
        elif key in "D5":
            from tribrach.ui.gnss_average import average

            average(self._watch, ("gnss", self._id))
        elif key == "C":
            shell.switch("gnss.Gnss")

    def _set_id(self, id: str) -> None:
        self.shell.book.write("M", "next", id)
        self.foreground()

    def _undo(self) -> None:
        ref, id = self.job.last[:2]
        self.shell.book.amend([ref], "void", "1")
        self.foreground()
        self.shell.toast(id + " withdrawn")
