"""The result of a geometry tool, and storing it as a point."""

from tribrach.core import SurveyError
from tribrach.core.notation import format_bearing
from tribrach.core.units import LENGTHS, format_decimal
from tribrach.job.checks import DOUBT, FAIL, WARN, Check, Outcome, worst
from tribrach.job.entries import point_entry
from tribrach.job.point import COMPUTED, DESIGN
from tribrach.job.recorder import next_id
from tribrach.ui import DOWN, INVERSE, TALL, TICK, TITLE, UP, mark, padded, spread
from tribrach.ui.ask import ask_new_id
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.geometry.rules.answer import (
    ANGLE,
    AREA,
    BEARING,
    GRADE,
    LENGTH,
    SIGNED,
    TEXT,
    Answer,
    Row,
    Solution,
)
from tribrach.workflows.geometry.screens.tools import find

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.job.checks import Position


class Result(Screen):
    _page = 0

    def __init__(self, shell: Shell, tool: str, values: "list[Any]", which: int = 0) -> None:
        self.shell, self.tool, self.values = shell, tool, values
        self.which = which  # of two solutions

    def kept(self) -> "tuple[str, list[Any], int]":
        return self.tool, self.values, self.which

    def foreground(self) -> None:
        answer = Answer(self.shell.book)
        try:
            find(self.tool).solve(answer, *self.values)
        except SurveyError as error:
            answer.checks = [Check(FAIL, "No result", "%s." % error)]
        if answer.standing == DOUBT:
            answer.checks.append(Check(WARN, "A point is in doubt", "So is this result."))
        self.standing = answer.standing
        self.checks, self.sigma, self.count = answer.checks, answer.sigma, len(answer.solutions)
        self.title = mark(worst(self.checks), self.standing).strip(TICK) + self.tool
        none = Solution(None, [Row("No result", "", TEXT)])
        solution = answer.solutions[self.which] if self.count else none
        self.at = solution.at
        self._rows = [spread(row.label, self._text(row.value, row.kind)) for row in solution.rows]

    def _text(self, value: "Any", kind: int) -> str:
        if value is None or kind in (LENGTH, SIGNED):
            return self.length(value, kind == SIGNED)
        if kind == AREA:
            unit = self.job.settings["length"]
            size, per = LENGTHS[unit]
            return format_decimal(value, 2, size * size, per * per) + unit[-2:] + "2"
        if kind == BEARING:
            return format_bearing(value, self.job.settings["angle"], self.job.settings["bearings"])
        if kind == GRADE:
            return format_decimal(value, 2, 10_000) + "%"
        return self.angle(value) if kind == ANGLE else value

    def announce(self) -> None:
        if not self.count:
            self.shell.pop()
        if self.checks:
            self.shell.alert(self.checks)

    def shot(self, outcome: Outcome) -> bool:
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
        shell, at = self.shell, self.at
        if key in "AB":
            self._page = int(key == "B" and len(self._rows) > 4)
        elif key == "3" and self.count > 1:
            self.which = 1 - self.which
            shell.remember()
            self.foreground()
        elif key in "12" and at:
            kind = COMPUTED if key == "1" else DESIGN
            failed = [check.title for check in self.checks if check.level == FAIL]
            if failed:
                text = failed[0] + ". The point may be far off."
                shell.confirm("Store anyway?", text, lambda: self._name(kind, at), True)
            else:
                self._name(kind, at)
        else:
            super().press(key)

    def _name(self, kind: str, at: "Position") -> None:
        shell, sigma, standing = self.shell, self.sigma, self.standing

        def store(id: str) -> None:
            shell.book.write(*point_entry(kind, id, at, "", sigma, standing))
            shell.board.signal("pass")
            shell.toast("%s %s stored" % (mark(0, standing), id))

        title = "Design point" if kind == DESIGN else "New point"
        ask_new_id(shell, title, next_id(self.job), store)
