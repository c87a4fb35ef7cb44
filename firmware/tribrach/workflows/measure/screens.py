"""Measuring: the last point, and what the next one will be."""

from tribrach.job.checks import UNCHECKED, Outcome, worst
from tribrach.job.entries import SIDE
from tribrach.job.point import MEASURED
from tribrach.job.recorder import Aim, knows_targets, next_id, numbers_points
from tribrach.ui import BANG, INVERSE, fit, headline, mark, padded, spread, wrap
from tribrach.ui.screen import Screen
from tribrach.ui.shell import STANDING, Shell
from tribrach.ui.undo import ask_undo, correct, undo_or_fix

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Actions

_PICKERS = {
    "7": "codes.Recent", "8": "codes.Listed", "*": "codes.Marks", "#": "codes.Number",
    "9": "targets.heights.Heights", "0": "targets.menu.Targets",
}  # fmt: skip


class Measure(Screen):
    _KEYS = INVERSE + "1Id 2Cd 3HT 4Undo 5Fx"
    _KEYS_IN_DOUBT = INVERSE + "3HT 4Undo 5Fx 6Why " + BANG
    _MORE_KEYS = INVERSE + "7Last code 8List 9HTs", INVERSE + "0Target *Mark #String"
    measures = True
    _more = False  # those are shown, until the next key
    _shown = -1  # the journal's size when the rows were made, if they show the last point

    def __init__(self, shell: Shell, again: str = "") -> None:
        self.shell = shell
        self.again = again  # the point that the next shot measures again

    def kept(self) -> tuple[str]:
        return (self.again,)

    def foreground(self) -> None:
        job, last, setup = self.job, self.job.last, self.job.setup
        size = self.shell.book.journal.size
        self._warns = bool(setup and setup.standing(job.settings, size) > UNCHECKED)
        if not last:
            text = "Measure at the instrument." if setup else "No setup yet: shots are only logged."
            self._rows = [headline("Ready")] + padded(wrap(text), 2) + ["B: more keys"]
            return
        if self._shown == size:
            return
        self._shown = size
        point, checks = job.points.get(last.id), last.checks
        standing = point.standing if point else UNCHECKED
        if setup and not (point and point.kind == MEASURED) and last.ref > setup.ref:
            standing = max(standing, setup.standing(job.settings, last.ref))
        self._rows = [headline("%s %s" % (mark(worst(checks), standing), last.id))]
        if checks or last.kind != "shot" or not point or point.e is None:
            text = checks[0].title.rstrip("?") + ". See 5." if checks else "No new coordinates."
            self._rows += padded(wrap(text), 3)
        else:
            self._rows += self.position(point.at)

    def prepare(self) -> bool:
        from tribrach.job.side_shots import side_shot

        self.shell.ready = [side_shot]
        if knows_targets(self.job):
            from tribrach.job.targets import correct

            self.shell.ready.append(correct)
        self.job.settle()
        return False

    def aim(self) -> Aim | None:
        return Aim(SIDE, self.again) if self.again else None

    def shot(self, outcome: Outcome) -> bool:
        if outcome.kind not in ("shot", "sight"):
            if not self.job.last:
                self.foreground()
            return False
        if self.again:
            self._measure_again("")
        self._more = False
        shot, self._shown, self._warns = outcome.reading, -1, outcome.standing > UNCHECKED
        self._rows = [headline("%s %s" % (mark(outcome.level, outcome.standing), outcome.id))]
        if outcome.shift:
            self._rows += self.differences(outcome.shift)
        elif outcome.position:
            self._rows += self.position(outcome.position)
            if outcome.kind == "shot" and not outcome.checks:
                self._shown = self.shell.book.journal.size
        else:
            self._rows += [
                spread("Hz", self.angle(shot.hz)),
                spread("V", self.angle(shot.zenith)),
                spread("Slope", self.length(shot.slope)),
            ]
        return True

    def remedies(self, outcome: Outcome) -> "Actions":
        last = self.job.last
        return undo_or_fix(self, last) if last and outcome.kind in ("shot", "sight") else ()

    def view(self) -> list[str]:
        job = self.job
        id = self.again or (next_id(job) if numbers_points(job) else "*")
        station = job.setup and job.setup.station
        coming = ("Again " if self.again else "Next ") + fit(id, 10)
        code, height = job.typed["code"], self.target_height()
        if code and job.typed.get("mark"):
            code += " " + job.typed["mark"]
        rows = self._rows + [spread(coming, fit(code, max(20 - len(coming), 6)))]
        if self._more:
            return rows + list(self._MORE_KEYS)
        return rows + [
            spread(
                "At " + fit(station, min(17 - len(height), 7)) if station else "No station", height
            ),
            self._KEYS_IN_DOUBT if self._warns else self._KEYS,
        ]

    def press(self, key: str) -> None:
        last = self.job.last
        self._more = key == "B" and not self._more
        if key in "*#" and not self.job.typed["code"]:
            self.shell.toast("Choose a code first")
        elif key in _PICKERS:
            self.shell.go(_PICKERS[key])
        elif key in "123":
            self._ask(key)
        elif key == "4" and last:
            ask_undo(self, last)
        elif key == "5" and last:
            correct(self, last)
        elif key == "6":
            self.shell.go(STANDING)
        else:
            super().press(key)

    def _measure_again(self, id: str) -> None:
        self.again = id
        self.shell.remember()

    def _ask(self, key: str) -> None:
        from tribrach.ui.ask import ask_code, ask_target_height, ask_text

        if key == "1":
            ask_text(self.shell, "Next point", next_id(self.job), self._set_id)
        elif key == "2":
            ask_code(self)
        else:
            ask_target_height(self)

    def _set_id(self, id: str) -> None:
        shell = self.shell
        self._measure_again("")
        if self.job.points.get(id):
            text = "The next shot is compared with it, and joins its mean if it agrees."
            shell.confirm("Measure %s again?" % id, text, lambda: self._measure_again(id))
            return
        shell.book.write("M", "next", id)
        if not numbers_points(self.job):
            shell.book.write("O", "ids", "controller")
