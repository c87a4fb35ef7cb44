"""Warnings and questions. A warning has a lit banner; a failure lights the whole panel."""

from tribrach.instruments.reading import LEVEL
from tribrach.job.checks import FAIL, Check, Outcome, amount, failures_first
from tribrach.ui import BIG, BIG_INVERSE, INVERSE, MARKS, TITLE, fit, padded, spread, wrap
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from tribrach.ui.screen import Actions
    from tribrach.ui.shell import Shell

_FORESIGHT = 332  # a level's GSI word


class Alert(Screen):
    """One check a page. Keys 1 and 2 run the actions, which share a row with "D OK"."""

    modal = warns = True
    passing = False  # about one shot

    def __init__(
        self, shell: "Shell", checks: "Sequence[Check]", subject: str = "", actions: "Actions" = ()
    ) -> None:
        self.shell = shell
        self.checks = failures_first(checks)
        self.subject, self.actions = subject, actions
        self._page = self._row = 0

    def outdated_by(self, outcome: Outcome) -> bool:
        """A warning stays until it is read, its point is measured again, or it is repeated."""
        repeated = self.checks[0].title in [check.title for check in outcome.checks]
        again = self.subject in ("", outcome.id)
        if outcome.kind == LEVEL:  # a level sends several records for one sight
            again = self.subject == outcome.id and _FORESIGHT in (outcome.reading.words or ())
        return self.passing and (repeated or again)

    def _text(self) -> list[str]:
        check = self.checks[self._page]
        advice, value, limit, unit = check.advice, check.value, check.limit, check.unit
        rows = wrap(check.title)
        if value is not None and limit is not None:
            left = amount(value, unit, self.job.settings)
            right = ("min " if unit == "ratio" else "max ") + amount(limit, unit, self.job.settings)
            rows += [spread(left, right)] if len(left + right) < 21 else [left, right]
        text = advice[:1].upper() + advice[1:]
        return rows + wrap(self.subject + ": " + text if len(self.subject) > 4 else text)

    def view(self) -> list[str]:
        level, text = self.checks[self._page].level, self._text()
        more = self._row + 5 < len(text) or self._page + 1 < len(self.checks)
        keys = " ".join(["%d %s" % (i, label) for i, (label, _) in enumerate(self.actions, 1)])
        rows = padded(text[self._row :], 5) + [spread(keys, "D more" if more else "D OK")]
        banner = MARKS[level] + ("DONE", "WARN", "FAIL")[level]
        banner = spread(banner, self.subject if len(self.subject) < 5 else "", 10)
        if level == FAIL:
            rows = [INVERSE + row for row in rows]
        return [(BIG_INVERSE if level else BIG) + banner] + rows

    def press(self, key: str) -> None:
        if key in "BD" and self._row + 5 < len(self._text()):
            self._row += 4
        elif key in "BD" and self._page + 1 < len(self.checks):
            self._page, self._row = self._page + 1, 0
        elif key == "A":
            self._page, self._row = max(self._page - (not self._row), 0), 0
        elif key in "CD":
            self.shell.pop()
        elif key in "123"[: len(self.actions)]:
            self.shell.pop()
            _, action = self.actions[int(key) - 1]
            action()


class Confirm(Screen):
    """With `deliberate`, it takes # and not the D that every other screen takes."""

    modal = True

    def __init__(
        self,
        shell: "Shell",
        title: str,
        text: str,
        then: "Callable[[], Any]",
        deliberate: bool = False,
    ) -> None:
        self.shell = shell
        self.title, self.text, self.then = title, text, then
        self.key = "#" if deliberate else "D"

    def view(self) -> list[str]:
        keys = INVERSE + spread("C No", self.key + " Yes")
        return [TITLE + fit(self.title)] + padded(wrap(self.text), 6) + [keys]

    def press(self, key: str) -> None:
        if key in ("C", self.key):
            self.shell.pop()
            if key != "C":
                self.then()
