"""A traverse's stations, one a page, and what can be put right at each."""

from tribrach.core.units import exact_length
from tribrach.survey.traverse_actions import name
from tribrach.survey.traverse_rows import ANGLE, BACK, FORE, SETUPS, Rows, load
from tribrach.ui import INVERSE, TITLE, fit, spread
from tribrach.ui.field import ask_height
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.shell import Shell


class Stations(Screen):
    modal = True

    def __init__(self, shell: "Shell", number: int) -> None:
        self.shell, self.number, self.i = shell, number, 0

    def foreground(self) -> None:
        state: "Any" = load(self.job, self.number)
        rows = Rows(self.job, state)
        self.i %= len(rows)
        row = rows[self.i]
        self.standing = row[SETUPS][0] if row[SETUPS] else None
        self.running = not state["ended"]
        sighted = self.i or state["ties"][0]
        self._rows = [
            TITLE + spread(fit(name(self.job, row), 13), "%d/%d" % (self.i + 1, len(rows))),
            spread("Angle", self.angle(row[ANGLE] if sighted else None)),
        ]
        for label, column in (("Back", BACK), ("Fore", FORE)):
            text = "%s %s" % (self.length(row[column]), self.length(row[column + 1], True))
            self._rows.append(spread(label, text))
        keys = ["", ""]
        if self.standing:
            keys = ["3HT back 4HT fore", "1Again 2HI" if self.running else "2HI"]
        self._rows += [
            spread("HI", self.length(self.standing[1]) if self.standing else "not set up"),
            "",
            INVERSE + spread(keys[1], "A B turn"),
            INVERSE + keys[0],
        ]

    def view(self) -> list[str]:
        return self._rows

    def _correct(self, key: str, height: int) -> None:
        from tribrach.survey.traverse_heights import set_target_height

        standing: "Any" = self.standing
        if key == "2":
            self.shell.book.amend([standing[0]], "hi", exact_length(height))
        else:
            set_target_height(self.shell.book, standing, int(key == "4"), height)
        self.foreground()
        self.shell.toast("Heights recomputed")

    def press(self, key: str) -> None:
        if key in "AB":
            self.i += 1 if key == "B" else -1
            self.foreground()
        elif key == "1" and self.standing and self.running:
            from tribrach.ui.traverse_setup import set_up

            set_up(self.shell, self.i)
        elif key in "234" and self.standing:
            title = {"2": "Right HI", "3": "Backsight HT", "4": "Foresight HT"}[key]
            ask_height(self.shell, title, None, lambda height: self._correct(key, height))
        else:
            super().press(key)
