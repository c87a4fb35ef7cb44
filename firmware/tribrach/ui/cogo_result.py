"""The result of a geometry tool, and storing it as a point."""

from tribrach.core import SurveyError
from tribrach.core.units import LENGTHS, format_decimal
from tribrach.survey.checks import FAIL, notice, worst
from tribrach.survey.geometry import Answer
from tribrach.survey.points import COMPUTED, DESIGN
from tribrach.survey.recorder import next_id
from tribrach.ui import DOWN, INVERSE, MARKS, TALL, TICK, TITLE, UP, padded, spread
from tribrach.ui.cogo import tool
from tribrach.ui.field import ask_new_id
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome


class Result(Screen):
    """kept is [the solution's number, the form's kept]."""

    at: "Any" = None
    _page = 0

    def foreground(self) -> None:
        which, form = self.kept
        module, name = form[0].split(".")
        solve = getattr(__import__("tribrach.survey.geometry_" + module, None, None, (name,)), name)
        answer = Answer(self.shell.book)
        try:
            solve(answer, *form[1:])
        except SurveyError as error:
            answer.checks = [notice(FAIL, "No result", "%s." % error)]
        self.checks, self.sigma, self.count = answer.checks, answer.sigma, len(answer.solutions)
        self.title = (MARKS[worst(self.checks)] if self.checks else "") + tool(form[0])[0]
        self.at, rows = answer.solutions[which] if self.count else (None, [("No result", "", "T")])
        self._rows = [spread(label, self._text(value, kind)) for label, value, kind in rows]

    def _text(self, value: "Any", kind: str) -> str:
        if value is None or kind in "LS":
            return self.length(value, kind == "S")
        if kind == "Q":
            unit = self.job.settings["length"]
            size, per = LENGTHS[unit]
            return format_decimal(value, 2, size * size, per * per) + unit[-2:] + "2"
        if kind == "G":
            return format_decimal(value, 2, 10_000) + "%"
        return self.angle(value) if kind == "A" else value

    def announce(self) -> None:
        if not self.count:
            self.shell.pop()
        if self.checks:
            self.shell.alert(self.checks)

    def shot(self, outcome: "Outcome") -> bool:
        self.foreground()
        return False

    def view(self) -> list[str]:
        rows = self._rows
        if self._page:
            shown, more = padded(rows[4:], 6), UP
        else:
            shown = [TALL + row for row in padded(rows, 2)] + padded(rows[2:], 2)
            more = DOWN if rows[4:] else ""
        keys = "C Back"
        if self.at:
            keys = "1Store 2Design" + (" 3Other" if self.count > 1 else "")
        return [TITLE + spread(self.title, more)] + shown + [INVERSE + keys]

    def press(self, key: str) -> None:
        shell = self.shell
        if key in "AB":
            self._page = int(key == "B" and len(self._rows) > 4)
        elif key == "3" and self.count > 1:
            self.kept[0] = 1 - self.kept[0]
            shell.remember()
            self.foreground()
        elif key in "12" and self.at:
            kind = COMPUTED if key == "1" else DESIGN
            failed = [check[1] for check in self.checks if check[0] == FAIL]
            if failed:
                text = failed[0] + ". The point may be far off."
                shell.confirm("Store anyway?", text, lambda: self._name(kind), True)
            else:
                self._name(kind)
        else:
            super().press(key)

    def _name(self, kind: str) -> None:
        shell, at, sigma = self.shell, self.at, self.sigma

        def store(id: str) -> None:
            from tribrach.survey.corrections import point_entry

            shell.book.write(*point_entry(kind, id, at, "", sigma))
            shell.board.signal("pass")
            shell.toast("%s %s stored" % (TICK, id))

        ask_new_id(
            shell, "Design point" if kind == DESIGN else "New point", next_id(self.job), store
        )
