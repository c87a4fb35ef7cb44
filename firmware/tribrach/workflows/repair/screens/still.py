"""After power-on: is the instrument where the job has it?"""

from tribrach.job.checks import Outcome
from tribrach.job.trust import UNSURE
from tribrach.ui import INVERSE, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.screen import Screen


class Still(Screen):
    """Until it is answered, shots are in doubt. After one has warned, D is a habit: it takes #."""

    modal, resumes = True, False

    def _is_open(self) -> bool:
        setup = self.job.setup
        doubt = setup and setup.trust.doubt
        return bool(doubt and doubt.kind == UNSURE)

    def _yes(self) -> str:
        return "#" if self._is_open() else "D"

    def outdated_by(self, outcome: Outcome) -> bool:
        setup = self.job.setup
        return not (self._is_open() or (setup and setup.ref == self.shell.book.unsure))

    def view(self) -> list[str]:
        setup = self.job.setup
        station = fit(setup and setup.station or "its station", 11)
        text = wrap("Is it on the same mark, with its circle as it was?")
        rows = [TITLE + "Still on %s?" % station, headline("Same spot?")]
        return rows + padded(text, 4) + [INVERSE + spread("C No", self._yes() + " Yes")]

    def press(self, key: str) -> None:
        book, yes = self.shell.book, self._yes()
        if key == yes == "#":
            book.declare("stays")
        elif key == "C" and book.unsure:
            book.declare("unsure")
        if key in ("C", yes):
            book.unsure = 0
            self.shell.pop()
