"""The job's traverses."""

from tribrach.ui import CROSS, TICK
from tribrach.ui.menu import Item, Menu
from tribrach.workflows.traverse.rules.state import load, traverses
from tribrach.workflows.traverse.screens import STATION, VERDICT


class Traverses(Menu):
    """The newest comes first, so that 1 goes on with it."""

    title = "Traverse"

    def items(self) -> list[Item]:
        items: list[Item] = []
        new = 0
        for number in range(traverses(self.job).count, 0, -1):
            traverse = load(self.job, number)
            if traverse:
                ended, text = traverse.ended, "running"
                if ended:
                    marked = {"pass": TICK + ended.status, "fail": CROSS + ended.status}
                    text = marked.get(ended.verdict, ended.verdict or ended.status)
                elif not items:
                    new = 1
                items.append(Item("No. %d" % number, self._open, number, value=text))
            self.job.progress(0)
        items.insert(new, Item("New traverse", self._new))
        return items

    def _open(self, number: int) -> None:
        shell, traverse = self.shell, load(self.job, number)
        if traverse and traverse.ended:
            shell.go(VERDICT, number)
            return
        if traverse is not traverses(self.job).current:
            shell.book.act("traverse", "resume", str(number))
        shell.switch(STATION)

    def _new(self) -> None:
        from tribrach.workflows.traverse.screens.begin import Beginnings

        self.shell.push(Beginnings(self.shell))
