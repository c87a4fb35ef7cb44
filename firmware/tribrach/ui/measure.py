"""Measuring: the last point, and what the next one will be."""

from tribrach.survey.checks import worst
from tribrach.survey.job import SIDE
from tribrach.survey.recorder import next_id, numbers_points
from tribrach.survey.shots import side_shot
from tribrach.ui import INVERSE, MARKS, fit, headline, padded, spread, wrap
from tribrach.ui.field import ask_target_height, ask_text, target_height
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.recorder import Aim
    from tribrach.ui.alert import Actions


class Measure(Screen):
    """kept is the id of a point that the next shot measures again."""

    measures = True
    _last: "Any" = None  # the job's last shot and its id, if the rows show just that point
    _id = ""

    def foreground(self) -> None:
        job = self.job
        if not job.last:
            setup = job.setup
            text = "Measure at the instrument." if setup else "No setup yet: shots are only logged."
            self._rows = [headline("Ready")] + padded(wrap(text), 3)
            return
        _, id, kind, checks = job.last
        if self._last is job.last and self._id == id:
            return
        self._last, self._id = job.last, id
        point = job.points.get(id)
        self._rows = [headline(MARKS[worst(checks)] + " " + id)]
        if checks or kind != "shot" or not point or point.e is None:
            text = checks[0][1].rstrip("?") + ". See 5." if checks else "No new coordinates."
            self._rows += padded(wrap(text), 3)
        else:
            self._rows += self.position((point.e, point.n, point.h))

    def aim(self) -> "Aim | None":
        return (SIDE, self.kept) if self.kept else None

    def code(self) -> "tuple[object, ...]":
        return side_shot, super().code()

    def shot(self, outcome: "Outcome") -> bool:
        if outcome.kind not in ("shot", "sight"):
            if not self.job.last:
                self.foreground()
            return False
        if self.kept:
            self.kept = None
            self.shell.remember()
        shot, self._last = outcome.reading, None
        self._rows = [headline("%s %s" % (MARKS[outcome.level], outcome.id))]
        if outcome.shift:
            self._rows += [
                spread("d" + "ENH"[i], self.length(outcome.shift[i], True)) for i in range(3)
            ]
        elif outcome.position:
            self._rows += self.position(outcome.position)
            if outcome.kind == "shot" and not outcome.checks:
                self._last, self._id = self.job.last, outcome.id or ""
        elif shot:
            self._rows += [
                spread("Hz", self.angle(shot.hz)),
                spread("V", self.angle(shot.zenith)),
                spread("Slope", self.length(shot.slope)),
            ]
        return True

    def remedies(self, outcome: "Outcome") -> "Actions":
        if outcome.kind not in ("shot", "sight"):
            return ()
        last = self.job.last
        return ("Undo", lambda: self._undo(last)), ("Fix", lambda: self._correct(last))

    def view(self) -> list[str]:
        job = self.job
        id = self.kept or (next_id(job) if numbers_points(job) else "*")
        station = job.setup and job.setup.station
        return self._rows + [
            spread(("Again " if self.kept else "Next ") + fit(id, 10), fit(job.typed["code"], 6)),
            spread("At " + fit(station, 7) if station else "No station", target_height(self)),
            INVERSE + "1Id 2Cd 3HT 4Undo 5Fx",
        ]

    def press(self, key: str) -> None:
        shell, job = self.shell, self.job
        if key == "1":
            ask_text(shell, "Next point", next_id(job), self._set_id)
        elif key == "2":
            write = shell.book.write
            ask_text(shell, "Code", job.typed["code"], lambda t: write("M", "code", t), "code")
        elif key == "3":
            ask_target_height(self)
        elif key == "4" and job.last:
            text = "The shot is withdrawn. The journal keeps its line."
            last = job.last
            shell.confirm("Undo %s?" % last[1], text, lambda: self._undo(last))
        elif key == "5" and job.last:
            self._correct(job.last)
        else:
            super().press(key)

    def _set_id(self, id: str) -> None:
        shell = self.shell
        self.kept = None
        shell.remember()
        if self.job.points.get(id):
            text = "The next shot is compared with it, and joins its mean if it agrees."
            shell.confirm("Measure %s again?" % id, text, lambda: setattr(self, "kept", id))
            return
        shell.book.write("M", "next", id)
        if not numbers_points(self.job):
            shell.book.write("O", "ids", "controller")

    def _undo(self, shot: "list[Any]") -> None:
        ref, id = shot[:2]
        self.shell.book.amend([ref], "void", "1")
        self.foreground()
        self.shell.toast(id + " withdrawn")

    def _correct(self, shot: "list[Any]") -> None:
        from tribrach.ui.last_shot import LastShot

        self.shell.push(LastShot(self.shell, shot))
