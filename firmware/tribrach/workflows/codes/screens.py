"""Choosing the code of the coming shots without spelling it."""

from tribrach.core import SurveyError
from tribrach.job.point import checked
from tribrach.job.recent import recent
from tribrach.ui import INVERSE, TICK, TITLE, fit, headline, padded, wrap
from tribrach.ui.menu import Item, Menu
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.codes.rules import listed

_PAGE = 7  # rows of a menu
_MARKS = (
    ("B", "Begin a line"),
    ("E", "End it"),
    ("C", "Close it"),
    ("A", "Arc through"),
    ("", "None"),
)


def _choose(screen: Screen, key: str, value: str) -> None:
    """Close the picker, with all that it has opened."""
    shell = screen.shell
    shell.back_to(screen)
    shell.pop()
    if value != screen.job.typed.get(key, ""):
        shell.book.write("M", key, value)


class Recent(Menu):
    title = "Recent codes"
    modal, resumes = True, False

    def items(self) -> list[Item]:
        codes = [code for code in recent(self.job.typed, "code") if code][: _PAGE - 1]
        items = [Item(fit(code, 19), _choose, self, "code", code) for code in codes]
        return items + [Item("No code", _choose, self, "code", "")]


class Listed(Menu):
    """The list in the order of the alphabet. One that needs more than a page is cut into runs."""

    modal, resumes = True, False

    def __init__(self, shell: Shell) -> None:
        names = sorted({code.name for code in listed(shell.book.job)}, key=lambda n: n.upper())
        super().__init__(shell, "Codes", self._page(names))

    def _page(self, names: list[str]) -> list[Item]:
        size, items = 1, []
        while size * _PAGE < len(names):
            size *= _PAGE
        for i in range(0, len(names), size):
            run = names[i : i + size]
            if run[1:]:
                items.append(Item("%s - %s" % (run[0][:8], run[-1][:8]), self._open, run))
            else:
                items.append(Item(fit(run[0], 19), _choose, self, "code", run[0]))
        return items

    def _open(self, names: list[str]) -> None:
        menu = Menu(self.shell, self.title, self._page(names))
        menu.modal = True
        self.shell.push(menu)


class Marks(Menu):
    title = "For the next point"
    modal, resumes = True, False

    def items(self) -> list[Item]:
        now = self.job.typed.get("mark", "")
        return [
            Item(label, _choose, self, "mark", mark, value=TICK * (mark == now) + mark)
            for mark, label in _MARKS
        ]


class Number(Screen):
    """Of the string that the code begins with."""

    modal, resumes = True, False

    def view(self) -> list[str]:
        rows = [TITLE + "String number", headline(self.job.typed["code"])]
        rows += wrap("1 to 9 number it. 0 takes the number off.")
        return padded(rows, 6) + [INVERSE + "C Back"]

    def press(self, key: str) -> None:
        if not key.isdigit():
            super().press(key)
            return
        name, blank, rest = self.job.typed["code"].partition(" ")
        if name[-1:].isdigit():
            name = self._unnumbered(name)
        _choose(self, "code", checked(name + key.strip("0") + blank + rest, "code"))

    def _unnumbered(self, name: str) -> str:
        """The digits of a listed code, such as 101, are no string's number."""
        stem = name.rstrip("0123456789")
        if not stem or name.upper() in [code.name.upper() for code in listed(self.job)]:
            raise SurveyError("a code that ends in a digit takes no number")
        return stem
