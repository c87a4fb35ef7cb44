"""Waiting for the shot that fills a field of a geometry tool."""

from tribrach.survey.checks import WARN, notice
from tribrach.survey.job import SIDE
from tribrach.survey.points import KINDS, MEASURED
from tribrach.ui import INVERSE, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.field import ask_point, ask_target_height, target_height
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.book import FieldBook
    from tribrach.survey.checks import Outcome
    from tribrach.survey.recorder import Aim

_LOOK_BACK = 10  # points
_ADVICE = {
    "top": "Aim at it, plumb over the prism. Angles are enough.",
    "far": "Measure the prism further from the tip.",
    "near": "Measure the prism nearer to the tip.",
}


def last_shots(book: "FieldBook") -> list[str]:
    """The ids of the last two measured points, the newest first."""
    from tribrach.survey.browse import walk

    job = book.job
    ids = [job.last[1]] if job.last and job.points.get(job.last[1]) else []
    for count, (_, point) in enumerate(walk(book, book.journal.size, True) if job.shots else ()):
        if point.kind == MEASURED and point.id not in ids:
            ids.append(point.id)
        if len(ids) > 1 or count >= _LOOK_BACK:
            break
    return ids


class Shot(Screen):
    """kept is the number of the field, in the form below this screen."""

    form: "Any"
    measures = True

    def foreground(self) -> None:
        stack = self.shell.stack
        self.form = stack[stack.index(self) - 1]
        field = self.form.fields[self.kept]
        self.kind, self.id = field[0], self.form.kept[self.kept + 1]
        name, _, self.role = field[1:].partition(":")
        text, keys = _ADVICE.get(self.role, ""), ""
        if self.kind == "M":
            text, keys = "Measure it now, with %s." % target_height(self), "1 Id  3 HT"
        elif self.kind == "T":
            name, text = self.id, "Sight it now, or go back. Angles are enough."
            point = self.job.points.get(self.id)
            if point and point.kind != MEASURED:
                text = "That is a %s point. Give the peg an id of its own." % KINDS[point.kind]
        self._rows = [TITLE + self.form.title, headline(fit(name))] + padded(wrap(text), 4)
        self._rows.append(INVERSE + spread(keys, "C Back"))

    def view(self) -> list[str]:
        return self._rows

    def aim(self) -> "Aim | None":
        if self.kind == "M":
            return None
        if self.role:  # not under the instrument's id, which may be that of a point
            return "geometry " + self.role, "#%d" % (self.job.shots + 1)
        return SIDE, self.id

    def shot(self, outcome: "Outcome") -> bool:
        if outcome.kind not in ("shot", "sight") or outcome.moved or self not in self.shell.stack:
            return False
        point = None if self.role else self.job.points.get(outcome.id or "")
        if self.kind == "M" and not (point and (point.e is not None or outcome.distance)):
            outcome.checks.append(notice(WARN, "No distance", "Measure to the prism."))
        elif self.kind == "T" and not (point and point.kind == MEASURED):
            outcome.checks.append(notice(WARN, "Sight not used", "Give the peg an id of its own."))
        else:
            self._done(outcome.ref if self.role else outcome.id)
            if not outcome.level:
                self.shell.board.signal("pass")
        return bool(self.role)

    def _done(self, value: "Any") -> None:
        self.shell.stack.remove(self)
        self.form.put(self.kept, value)

    def press(self, key: str) -> None:
        if key == "1" and self.kind == "M":
            title = self.form.fields[self.kept][1:]
            ask_point(self.shell, title, self.id or "", lambda point: self._done(point.id))
        elif key == "3" and self.kind == "M":
            ask_target_height(self)
        else:
            super().press(key)
