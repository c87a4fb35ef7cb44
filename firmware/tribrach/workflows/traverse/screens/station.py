"""A traverse station: what to aim at next."""

from tribrach.core import SurveyError
from tribrach.job.checks import Outcome
from tribrach.job.point import following
from tribrach.job.recorder import Aim
from tribrach.ui import BANG, INVERSE, RIGHT, TICK, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import (
    FORE,
    ROLES,
    Traverse,
    is_set_up,
    name,
    traverses,
)
from tribrach.workflows.traverse.screens import VERDICT
from tribrach.workflows.traverse.screens.verdict import Verdict

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Actions


class Station(Screen):
    measures = True
    back = here = fore = ""  # the ids of the backsight, the station and the foresight
    _named: object = None  # what they were looked up for
    _shots = -1
    _aim: Aim | None = None

    def __init__(self, shell: Shell, typed: str = "", error: int | None = None) -> None:
        self.shell = shell
        self.typed = typed  # the foresight's id, until it is shot
        self.error = error  # to expect at this station

    def kept(self) -> tuple[str, int | None]:
        return self.typed, self.error

    def _running(self) -> Traverse | None:
        traverse = traverses(self.job).current
        return None if not traverse or traverse.ended else traverse

    def _name(self, rows: Rows) -> None:
        job, traverse, i = self.job, rows.traverse, rows.traverse.at
        fore = rows[i + 1] if i + 1 < len(rows) else traverse.reference
        key = traverse.setup, job.shots - traverse.count  # a side shot may take the next id
        if key == self._named and (fore.id if fore else self.typed) in ("", self.fore):
            return
        self._named, back = key, rows[i - 1] if i else traverse.backsight
        self.back, self.here = name(job, back) if back else "", name(job, rows[i])
        self.fore = name(job, fore) if fore else self.typed
        if not (self.fore or traverse.is_end(i)):
            self.fore = job.free_id(following(self.here) if i else "T1")

    def foreground(self) -> None:
        job, traverse = self.job, self._running()
        self._aim, self._shots = None, job.shots

        if not traverse:
            self._rows = [TITLE + "Traverse", headline("Ended"), "", "", "", "", INVERSE + "C Back"]
            return
        rows, i, here = Rows(job, traverse), traverse.at, is_set_up(job, traverse)
        self._name(rows)
        self.hint, at_end, wanted = "", traverse.is_end(i), traverse.wanted()
        last = "Use" if traverse.again else "Closure" if traverse.end else "Move"
        if not here:
            top, text = "Not set up", wrap("The instrument has left. Go on with 5.")
            last = last if traverse.end and not traverse.again else "Set up"
        elif not wanted:
            doubt = job.setup and job.setup.trust.doubt
            top = (BANG if doubt else TICK) + " Done"
            text, self.shell.ready = ["Side shots, or 5"], []
        elif wanted[0] == FORE and not self.fore:
            top, text = "Reference?", ["Name it with 1"]
        else:
            side, face = wanted
            self._aim = Aim(ROLES[side], self.fore if side == FORE else self.back)
            top = RIGHT + " " + self._aim.id
            what = ("Reference" if at_end else "Foresight") if side == FORE else "Backsight"
            text = [spread(what, ("distance", "face I", "face II")[face])]
            self.hint = "%s %s" % (top, ("dist.", "I", "II")[face])
        if here and not traverse.again and traverse.fore_shots:
            text.append(spread("Angle", self.angle(rows[i].angle if self.back else None)))
            if not at_end:
                text.append(spread("Leg", self.length(rows[i + 1].leg)))
        elif self.error is not None:
            text.append(spread("Error so far", self.length(self.error)))
        if traverse.again:
            text.append("Measuring it again")
        elif here and not traverse.fore_shots:
            text.append(self.scale(rows.position(i, rows[i]) or traverse.start))
        title = spread("At " + fit(self.here, 9), self.target_height())
        self._rows = [TITLE + title, headline(top)] + padded(text, 3)
        self._rows += [INVERSE + "1Fore 2Side 3HT 4Undo", INVERSE + spread("5 " + last, "6 More")]

    def prepare(self) -> bool:
        """The error so far; and before a closing shot, a trial run that loads all it needs."""
        from tribrach.workflows.traverse.rules.shots import take

        traverse, self.shell.ready = self._running(), [take] if self._aim else []
        if not (traverse and self._aim) or traverse.again or traverse.fore_shots:
            return False
        closing = traverse.end or self.job.points.get(self.fore)
        if not traverse.at or not (closing or self.error is None):
            return False
        from tribrach.workflows.traverse.rules.closure import Closure

        if closing:
            self.shell.ready.append(Closure)
        try:
            closure = Closure(self.job, traverse)
        except SurveyError:
            return False  # a correction has broken the chain, which the verdict will say
        if traverse.end or self.error is not None:
            return False
        self.error, _ = closure.forecast()
        self.foreground()
        return True

    def view(self) -> list[str]:
        return self._rows

    def aim(self) -> Aim | None:
        if self._shots != self.job.shots:
            self.foreground()  # several lines may arrive before the screen hears of the first
        return self._aim

    def shot(self, outcome: Outcome) -> bool:
        self.foreground()
        traverse = self._running()
        if outcome.kind != "traverse":
            return False
        if traverse and traverse.end and not (traverse.again or outcome.moved):
            self._show_closure(traverse, outcome)
        return True

    def _show_closure(self, traverse: Traverse, outcome: Outcome) -> None:
        for screen in self.shell.stack:
            if isinstance(screen, Verdict):
                screen.foreground()
                outcome.signal = screen.signal
                return
        if traverse.fore_shots and (traverse.is_end(traverse.at) or traverse.has_leg()):
            self.shell.go(VERDICT, traverse.number).sound()

    def remedies(self, outcome: Outcome) -> "Actions":
        from tribrach.workflows.traverse.screens.undo import remedies

        last = self.job.last
        return remedies(self, last) if last and last.ref == outcome.ref else ()

    def press(self, key: str) -> None:
        if key not in "123456" or not self._running():
            super().press(key)
        elif key == "2":
            self.shell.go("measure.Measure")
        elif key == "5":
            from tribrach.workflows.traverse.screens.onward import go_on

            go_on(self)
        elif key == "6":
            self.shell.go("traverse.more.More")
        elif key == "1":
            from tribrach.workflows.traverse.screens.foresight import foresight

            foresight(self)
        elif key == "3":
            from tribrach.ui.ask import ask_target_height

            ask_target_height(self)
        else:
            from tribrach.workflows.traverse.screens.undo import undo

            undo(self)
