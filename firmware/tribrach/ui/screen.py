"""What every screen has, and the list that most of them are."""

from tribrach.core.units import format_angle, format_length
from tribrach.instruments import gsi
from tribrach.survey.recorder import record
from tribrach.ui import DOWN, INVERSE, TITLE, UP, spread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.job import Job
    from tribrach.survey.recorder import Aim
    from tribrach.ui.alert import Actions
    from tribrach.ui.shell import Shell

    Item = tuple[str, str, Callable[[], Any] | None]  # label, value, what choosing it does


class Screen:
    """A and B move, C goes back, D confirms, and digits choose.

    A screen that was opened by its route comes back after a restart, with its `kept`.
    """

    route = ""
    kept: "Any" = None  # JSON data; call shell.remember after changing it in place
    modal = False  # shots go to the screen below
    sleeps = False  # a menu that is dropped while a route lies over it, and then made again
    warns = False  # it is an alert
    part: object = None  # made by code that is loaded on demand, which is then to stay
    opened_at = -1  # the journal's size then, if a key on the screen below opened it

    def __init__(self, shell: "Shell") -> None:
        self.shell = shell

    @property
    def job(self) -> "Job":
        """Never keep this: a correction replaces it."""
        return self.shell.book.job

    @property
    def measures(self) -> bool:
        """Whether D has the instrument measure, when a protocol is on."""
        return bool(self.aim())

    def foreground(self) -> None:
        """Called whenever the screen comes to the top."""

    def view(self) -> list[str]:
        return []

    def press(self, key: str) -> None:
        if key == "C":
            self.shell.pop()

    def tick(self, now: int) -> bool:
        """Called on every turn; True if the view has changed."""
        return False

    def aim(self) -> "Aim | None":
        """What the next shot is for; None for an ordinary one."""
        return None

    def code(self) -> "tuple[object, ...]":
        """What the next shot will run, the least needed first. Naming it loads it."""
        return (gsi.parse, record) if self.measures or self.aim() else ()

    def shot(self, outcome: "Outcome") -> bool:
        """Called once a line is in flash; True if the screen shows it.

        Checks added to the outcome here are announced with the rest.
        """
        return False

    def outdated_by(self, outcome: "Outcome") -> bool:
        """Whether it closes by itself when this line arrives."""
        return False

    def remedies(self, outcome: "Outcome") -> "Actions":
        """What the warning about a shot offers on keys 1 and 2."""
        return ()

    def length(self, value: int | None, sign: bool = False) -> str:
        if value is None:
            return "-"
        text = format_length(value, self.job.settings["length"])
        return "+" + text if sign and text[0] != "-" else text

    def angle(self, value: int | None) -> str:
        return "-" if value is None else format_angle(value, self.job.settings["angle"])

    def position(self, at: "Sequence[int | None]") -> list[str]:
        length = self.length
        return [spread("E", length(at[0])), spread("N", length(at[1])), spread("H", length(at[2]))]


class Menu(Screen):
    """Pass the items, or override `items`. An item with no action is only there to be read."""

    title = ""

    def __init__(self, shell: "Shell", title: str = "", items: "list[Item] | None" = None) -> None:
        self.shell = shell
        self.title = title or self.title
        self._items = self._shown = items or []
        self.cursor = self._top = 0

    def items(self) -> "list[Item]":
        return self._items

    def foreground(self) -> None:
        self._shown = self.items()
        self.cursor = max(min(self.cursor, len(self._shown) - 1), 0)

    def shot(self, outcome: "Outcome") -> bool:
        self.foreground()
        return False

    def view(self) -> list[str]:
        items = self._shown
        top = self._top = min(max(self._top, self.cursor - 6), self.cursor)
        more = (UP if top else "") + (DOWN if len(items) > top + 7 else "")
        rows = [TITLE + spread(self.title, more)]
        number = 0
        for i, (label, value, action) in enumerate(items[: top + 7]):
            number += action is not None
            if i >= top:
                if action and number < 11:
                    label = "%d %s" % (number % 10, label)
                rows.append((INVERSE if action and i == self.cursor else "") + spread(label, value))
        return rows

    def press(self, key: str) -> None:
        items = self._shown
        live = [i for i, item in enumerate(items) if item[2]]
        if key == "C":
            self.shell.pop()
        elif key in "AB" and items:
            step = 1 if key == "B" else -1
            if not live:
                self.cursor = self._top = max(min(self._top + 6 * step, len(items) - 7), 0)
            else:
                self.cursor = (self.cursor + step) % len(items)
        elif key == "D" or key.isdigit():
            if key != "D":
                number = (int(key) - 1) % 10
                if number >= len(live):
                    return
                self.cursor = live[number]
            action = items[self.cursor][2] if items else None
            if action:
                self.shell.later(self._refresh)
                self.shell.later(action)

    def _refresh(self) -> None:
        if self.shell.top is self:
            self.foreground()


class Asleep(Screen):
    """Stands in for a covered menu, whose items and code then take no RAM."""

    def __init__(self, menu: "Any") -> None:
        self.shell, self.route, self.kept = menu.shell, menu.route, menu.kept
        self._place = menu.cursor, menu._top

    def tick(self, now: int) -> bool:
        menu: "Any" = self.shell.make(self.route, self.kept)
        menu.cursor, menu._top = self._place
        self.shell.stack[-1] = menu
        menu.foreground()
        return True
