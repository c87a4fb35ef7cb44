"""The last shot as it was read, and its corrections."""

from tribrach.core.units import exact_length
from tribrach.job import corrections
from tribrach.job.point import MEASURED
from tribrach.job.shots import LastShot
from tribrach.ui.ask import ask_height, ask_text
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell


class ShotMenu(Menu):
    """It stays with its shot when another comes in."""

    modal = True

    def __init__(self, shell: Shell, shot: LastShot) -> None:
        super().__init__(shell, "Shot " + shot.id)
        self.ref, self.id, self.checks = shot.ref, shot.id, shot.checks

    def items(self) -> list[Item]:
        shell, id = self.shell, self.id
        shot, ht = corrections.shot(shell.book, self.ref)
        height = self.length(ht)
        items = [
            Item("Other id", ask_text, shell, "It is point", id, self._rename),
            Item("Height HT", ask_height, shell, "Target height", ht, self._ht, value=height),
            Item("Code", ask_text, shell, "Code", "", self._code, "code"),
        ]
        point = self.job.points.get(id)
        if point and point.kind == MEASURED and point.ref != self.ref:
            text = "%s takes this shot's position. Its earlier shots no longer count." % id
            items.append(Item("Replace point", shell.confirm, "Replace?", text, self._win))
        if self.checks:
            count = str(len(self.checks))
            items.append(Item("Warnings", shell.alert, self.checks, id, value=count))
        return items + [
            Item("More repairs", shell.go, "repair.book.Page", self.ref),
            Item("Hz", value=self.angle(shot.hz)),
            Item("V", value=self.angle(shot.zenith)),
            Item("Slope", value=self.length(shot.slope)),
        ]

    def _done(self) -> None:
        shell, last = self.shell, self.job.last
        shell.pop()
        if last and last.ref == self.ref and last.checks:
            shell.alert(last.checks, last.id)
        else:
            shell.toast("Corrected")

    def _rename(self, id: str) -> None:
        corrections.set_id(self.shell.book, self.ref, id)
        self._done()

    def _ht(self, ht: int) -> None:
        corrections.change(self.shell.book, [self.ref], "ht", exact_length(ht))
        self._done()

    def _code(self, code: str) -> None:
        corrections.change(self.shell.book, [self.ref], "code", code)
        self._done()

    def _win(self) -> None:
        self.shell.book.amend([self.ref], "replace", "1")
        self._done()
