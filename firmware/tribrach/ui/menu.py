"""The list that most screens are."""

from tribrach.job.checks import Outcome
from tribrach.ui import DOWN, INVERSE, TITLE, UP, spread
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.ui.shell import Shell


class Item:
    """Choosing it calls action(*arguments). One with no action is only there to be read."""

    def __init__(
        self,
        label: str,
        action: "Callable[..., Any] | None" = None,
        *arguments: "Any",
        value: str = "",
    ) -> None:
        self.label, self.value, self.action, self.arguments = label, value, action, arguments


class Menu(Screen):
    """Pass the items, or override `items`."""

    title = ""
    cursor = _top = 0
    _given: list[Item] = []
    _shown: list[Item] = []

    def __init__(self, shell: "Shell", title: str = "", items: list[Item] | None = None) -> None:
        self.shell = shell
        self.title = title or self.title
        self._given = items or []

    def items(self) -> list[Item]:
        return self._given

    def foreground(self) -> None:
        self._shown = self.items()
        self.cursor = max(min(self.cursor, len(self._shown) - 1), 0)

    def shot(self, outcome: Outcome) -> bool:
        self.foreground()
        return False

    def view(self) -> list[str]:
        items = self._shown
        top = self._top = min(max(self._top, self.cursor - 6), self.cursor)
        more = (UP if top else "") + (DOWN if len(items) > top + 7 else "")
        rows = [TITLE + spread(self.title, more)]
        number = 0
        for i, item in enumerate(items[: top + 7]):
            label, action = item.label, item.action
            number += action is not None
            if i >= top:
                if action and number < 11:
                    label = "%d %s" % (number % 10, label)
                lit = INVERSE if action and i == self.cursor else ""
                rows.append(lit + spread(label, item.value))
        return rows

    def press(self, key: str) -> None:
        items = self._shown
        live = [i for i, item in enumerate(items) if item.action]
        if key == "C":
            self.shell.pop()
        elif key in "AB" and items:
            step = 1 if key == "B" else -1
            if not live:
                self.cursor = self._top = max(min(self._top + 6 * step, len(items) - 7), 0)
            else:
                self.cursor = (self.cursor + step) % len(items)
        elif (key == "D" or key.isdigit()) and items:
            if key != "D":
                number = (int(key) - 1) % 10
                if number >= len(live):
                    return
                self.cursor = live[number]
            item = items[self.cursor]
            if item.action:
                item.action(*item.arguments)
                if self.shell.top is self:
                    self.foreground()
