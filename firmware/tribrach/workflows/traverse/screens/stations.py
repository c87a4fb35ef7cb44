"""A traverse's stations, one a page, and what can be put right at each."""

from tribrach.core import SurveyError
from tribrach.core.units import exact_length
from tribrach.ui import INVERSE, TITLE, fit, spread
from tribrach.ui.ask import ask_height
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.traverse.rules.heights import set_target_height
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import BACK, FORE, Occupation, load, name
from tribrach.workflows.traverse.screens.setup import set_up

_QUESTIONS = {"2": "Right HI", "3": "Backsight HT", "4": "Foresight HT"}


class Stations(Screen):
    modal, resumes = True, False

    def __init__(self, shell: Shell, number: int) -> None:
        self.shell, self.number, self.i = shell, number, 0

    def foreground(self) -> None:
        traverse = load(self.job, self.number)
        if not traverse:
            raise SurveyError("the start point of traverse %d is lost" % self.number)
        rows = Rows(self.job, traverse)
        self.i %= len(rows)
        row = rows[self.i]
        occupation = self.occupation = row.occupations[0] if row.occupations else None
        self.running = not traverse.ended
        keys = ("1Again 2HI" if self.running else "2HI") if occupation else ""
        self._rows = [
            TITLE + spread(fit(name(self.job, row), 13), "%d/%d" % (self.i + 1, len(rows))),
            spread("Angle", self.angle(row.angle if self.i or traverse.backsight else None)),
            spread("Back", self.length(row.back) + " " + self.length(row.back_rise, True)),
            spread("Fore", self.length(row.fore) + " " + self.length(row.fore_rise, True)),
            spread("HI", self.length(occupation.hi) if occupation else "not set up"),
            "",
            INVERSE + spread(keys, "A B turn"),
            INVERSE + ("3HT back 4HT fore" if occupation else ""),
        ]

    def view(self) -> list[str]:
        return self._rows

    def _correct(self, occupation: Occupation, key: str, height: int) -> None:
        if key == "2" and height == occupation.hi:
            self.shell.toast("Nothing changes")
            return
        if key == "2":
            self.shell.book.amend([occupation.ref], "hi", exact_length(height))
        else:
            set_target_height(self.shell.book, occupation, FORE if key == "4" else BACK, height)
        self.foreground()
        self.shell.toast("Heights recomputed")

    def press(self, key: str) -> None:
        occupation = self.occupation
        if key in "AB":
            self.i += 1 if key == "B" else -1
            self.foreground()
        elif key == "1" and occupation and self.running:
            set_up(self.shell, self.i)
        elif key in _QUESTIONS and occupation:
            ask_height(
                self.shell, _QUESTIONS[key], None, lambda h: self._correct(occupation, key, h)
            )
        else:
            super().press(key)
