"""The last shot as it was read, and its corrections."""

from tribrach.core.units import exact_length
from tribrach.survey import corrections
from tribrach.survey.points import MEASURED
from tribrach.ui.field import ask_height, ask_text
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.screen import Item
    from tribrach.ui.shell import Shell


class LastShot(Menu):
    """It stays with its shot when another comes in."""

    modal = True

    def __init__(self, shell: "Shell", shot: "list[Any]") -> None:
        super().__init__(shell)
        self.ref, self.id, _, self.checks = shot
        self.title = "Shot " + self.id

    def items(self) -> "list[Item]":
        shell, id = self.shell, self.id
        shot, ht = corrections.shot(shell.book, self.ref)
        items: "list[Item]" = [
            ("Other id", "", lambda: ask_text(shell, "It is point", id, self._rename)),
            (
                "Height HT",
                self.length(ht),
                lambda: ask_height(shell, "Target height", ht, self._ht),
            ),
            ("Code", "", lambda: ask_text(shell, "Code", "", self._code, "code")),
        ]
        point = self.job.points.get(id)
        if point and point.kind == MEASURED and point.ref != self.ref:
            text = "%s takes this shot's position. Its earlier shots no longer count." % id
            items.append(("Replace point", "", lambda: shell.confirm("Replace?", text, self._win)))
        if self.checks:
            items.append(("Warnings", str(len(self.checks)), lambda: shell.alert(self.checks, id)))
        return items + [
            ("Hz", self.angle(shot.hz), None),
            ("V", self.angle(shot.zenith), None),
            ("Slope", self.length(shot.slope), None),
        ]

    def _amend(self, key: str, value: str) -> None:
        self.shell.book.amend([self.ref], key, value)
        self._done()

    def _done(self) -> None:
        shell = self.shell
        shell.pop()
        ref, id, _, checks = self.job.last
        if ref == self.ref and checks:
            shell.alert(checks, id)
        else:
            shell.toast("Corrected")

    def _rename(self, id: str) -> None:
        corrections.set_id(self.shell.book, self.ref, id)
        self._done()

    def _ht(self, ht: int) -> None:
        self._amend("ht", exact_length(ht))

    def _code(self, code: str) -> None:
        self._amend("code", code)

    def _win(self) -> None:
        self._amend("replace", "1")
