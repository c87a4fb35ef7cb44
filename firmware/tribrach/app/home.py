"""The main menu."""

from tribrach.app.workflows import WORKFLOWS
from tribrach.ui.menu import Item, Menu


class Home(Menu):
    route = "home"

    def items(self) -> list[Item]:
        self.title = "Job " + self.shell.name
        if not self._given:
            go = self.shell.go
            self._given = [Item(w.label, go, w.route) for w in WORKFLOWS.table if w.label]
        return self._given
