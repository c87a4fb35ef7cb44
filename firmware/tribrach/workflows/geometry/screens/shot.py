"""Waiting for the shot that fills a field of a geometry tool."""

from tribrach.job.checks import Outcome
from tribrach.job.entries import SIDE
from tribrach.job.point import KINDS, MEASURED
from tribrach.job.recorder import Aim
from tribrach.ui import INVERSE, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.ask import ask_point, ask_target_height
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.geometry.screens.form import Form
from tribrach.workflows.geometry.screens.inputs import Measured, OwnShot, Target


class Shot(Screen):
    measures = True

    def __init__(self, shell: Shell, i: int) -> None:
        """For the input with this number, in the form that is open."""
        self.shell, self.i = shell, i
        self.form = [screen for screen in shell.stack if isinstance(screen, Form)][-1]
        self.input = self.form.inputs[i]

    def kept(self) -> tuple[int]:
        return (self.i,)

    def foreground(self) -> None:
        input, name, keys = self.input, self.input.label, ""
        if isinstance(input, OwnShot):
            text = input.advice
        elif isinstance(input, Target):
            name, text = self.form.values[self.i], "Sight it now, or go back. Angles are enough."
            point = self.job.points.get(name)
            if point and point.kind != MEASURED:
                text = "That is a %s point. Give the peg an id of its own." % KINDS[point.kind]
        else:
            text, keys = "Measure it now, with %s." % self.target_height(), "1 Id  3 HT"
        self._rows = [TITLE + self.form.title, headline(fit(name))] + padded(wrap(text), 4)
        self._rows.append(INVERSE + spread(keys, "C Back"))

    def view(self) -> list[str]:
        return self._rows

    def aim(self) -> Aim | None:
        if isinstance(self.input, OwnShot):  # not under the instrument's id, which a point may have
            return Aim(self.input.role, "#%d" % (self.job.shots + 1))
        return Aim(SIDE, self.form.values[self.i]) if isinstance(self.input, Target) else None

    def shot(self, outcome: Outcome) -> bool:
        if outcome.kind not in ("shot", "sight") or outcome.moved or self not in self.shell.stack:
            return False
        own = isinstance(self.input, OwnShot)
        point = None if own else self.job.points.get(outcome.id or "")
        placed = point and (point.e is not None or outcome.distance)
        if isinstance(self.input, Measured) and not placed:
            outcome.warn("No distance", "Measure to the prism.")
        elif isinstance(self.input, Target) and not (point and point.kind == MEASURED):
            outcome.warn("Sight not used", "Give the peg an id of its own.")
        else:
            self._done(outcome.ref if own else outcome.id)
            if not outcome.level:
                self.shell.board.signal("pass")
        return own

    def _done(self, value: int | str | None) -> None:
        self.shell.stack.remove(self)
        self.form.put(self.i, value)

    def press(self, key: str) -> None:
        if key == "1" and isinstance(self.input, Measured):
            old = self.form.values[self.i] or ""
            ask_point(self.shell, self.input.label, old, lambda point: self._done(point.id))
        elif key == "3" and isinstance(self.input, Measured):
            ask_target_height(self)
        else:
            super().press(key)
