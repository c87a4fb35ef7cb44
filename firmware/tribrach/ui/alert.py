"""Warnings and questions. A warning has a lit banner; a failure lights the whole panel."""

from tribrach.core.geometry import signed
from tribrach.instruments.reading import LEVEL
from tribrach.job.checks import FAIL, Check, Outcome, amount, failures_first
from tribrach.ui import BIG, BIG_INVERSE, DOWN, INVERSE, MARKS, TITLE, fit, padded, spread, wrap
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from tribrach.ui.screen import Actions
    from tribrach.ui.shell import Shell

_FORESIGHT = 332  # a level's GSI word
_SAME_AIM = 50_000
_MOST_NAMED = 4


class Alert(Screen):
    """One check a page. Digits run the actions, and # the override; they share the last row.

    It stays until it has been read, or what it is about is measured again.
    """

    modal = warns = True
    override: "tuple[str, Callable[[], Any]] | None" = None
    answer: str | None = None  # the id of the shot that takes it away; with "", any shot does
    aimed: int | None = None  # or that shot's Hz, for a line that has lost its id
    seen = False
    others = 0  # earlier alerts that it stands for too, and the subjects of the last few
    also: tuple[str, ...] = ()

    def __init__(
        self, shell: "Shell", checks: "Sequence[Check]", subject: str = "", actions: "Actions" = ()
    ) -> None:
        self.shell = shell
        self.checks = failures_first(checks)
        self.subject, self.actions = subject, actions
        self._page = self._row = 0

    def outdated_by(self, outcome: Outcome) -> bool:
        hz = outcome.reading.hz
        if self.others or outcome.kind in ("damaged", "lost"):
            return False
        if self.aimed is not None and hz is not None:
            return abs(signed(hz - self.aimed)) < _SAME_AIM
        if outcome.kind == LEVEL:  # a level sends several records for one sight
            return self.answer == outcome.id and _FORESIGHT in (outcome.reading.words or ())
        return self.answer is not None and self.answer in ("", outcome.id)

    def is_like(self, other: "Alert") -> bool:
        return [c.title for c in self.checks] == [c.title for c in other.checks]

    def absorb(self, other: "Alert") -> None:
        again = other.subject and other.subject == self.subject
        self.others += other.others + (not again)
        named = (other.subject,) if other.subject and not again else ()
        self.also = (other.also + named + self.also)[-_MOST_NAMED:]

    def _text(self) -> list[str]:
        check = self.checks[self._page]
        advice, value, limit, unit = check.advice, check.value, check.limit, check.unit
        rows = wrap(check.title)
        if value is not None and limit is not None:
            left = amount(value, unit, self.job.settings)
            right = ("min " if unit == "ratio" else "max ") + amount(limit, unit, self.job.settings)
            rows += [spread(left, right)] if len(left + right) < 21 else [left, right]
        text = advice[:1].upper() + advice[1:]
        text = self.subject + ": " + text if len(self.subject) > 4 else text
        if self.others:
            named = ": " + ", ".join(self.also) if self.also else ""
            text += " %d more before it%s." % (self.others, named)
        return rows + wrap(text)

    def view(self) -> list[str]:
        level, text = self.checks[self._page].level, self._text()
        more = self._row + 5 < len(text) or self._page + 1 < len(self.checks)
        self.seen, many = True, len(self.actions) > 2
        form = "%d%s" if many else "%d %s"
        keys = " ".join([form % (i, label) for i, (label, _) in enumerate(self.actions, 1)])
        keys = "# " + self.override[0] if self.override else keys
        last = "D OK" if not more else "D " + DOWN if len(keys) > 14 else "D more"
        rows = padded(text[self._row :], 5) + [spread(keys, last)]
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
        elif key == "#" and self.override:
            self.shell.pop()
            self.override[1]()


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
