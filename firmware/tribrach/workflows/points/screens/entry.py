"""Typing a point's coordinates: a new one's, or the right ones."""

from tribrach.core.units import MAX_COORDINATE
from tribrach.job import corrections
from tribrach.job.checks import WARN
from tribrach.job.entries import point_entry
from tribrach.job.point import CONTROL, DESIGN, KINDS, following
from tribrach.ui import TICK
from tribrach.ui.ask import ask_length, ask_new_id, ask_text
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


class Entry(Menu):
    """With no kind, the point exists and is being corrected."""

    def __init__(
        self,
        shell: Shell,
        id: str = "",
        e: int | None = None,
        n: int | None = None,
        h: int | None = None,
        code: str = "",
        kind: str | None = CONTROL,
    ) -> None:
        super().__init__(shell, "New point" if kind else "Correct " + id)
        self.id, self.e, self.n, self.h, self.code, self.kind = id, e, n, h, code, kind

    def kept(self) -> "Sequence[Any]":
        return self.id, self.e, self.n, self.h, self.code, self.kind

    def items(self) -> list[Item]:
        items = [
            Item("E", self._ask, "e", "East", "only a height", value=self.length(self.e)),
            Item("N", self._ask, "n", "North", "only a height", value=self.length(self.n)),
            Item("H", self._ask, "h", "Height", "no height", value=self.length(self.h)),
        ]
        items = self.in_order(items)
        if self.kind:
            other = DESIGN if self.kind == CONTROL else CONTROL
            items.insert(0, Item("Id", self._ask_id, value=self.id))
            items.append(Item("Code", self._ask_code, value=self.code))
            items.append(Item("Kind", self._put, "kind", other, value=KINDS[self.kind]))
        return items + [Item("Store", self._store)]

    def _put(self, name: str, value: object) -> None:
        setattr(self, name, value)
        self.cursor += 1
        self.shell.remember()
        self.foreground()

    def _ask(self, axis: str, title: str, blank: str) -> None:
        old = getattr(self, axis)
        ask_length(self.shell, title, old, lambda v: self._put(axis, v), blank, MAX_COORDINATE)

    def _ask_id(self) -> None:
        ask_new_id(self.shell, "Point", self.id, lambda id: self._put("id", id))

    def _ask_code(self) -> None:
        ask_text(self.shell, "Code", self.code, lambda code: self._put("code", code), "code")

    def _store(self) -> None:
        shell, id, at = self.shell, self.id, (self.e, self.n, self.h)
        if not id or (self.e is None) != (self.n is None) or (self.e is None and self.h is None):
            shell.tell(WARN, "Not stored", "Give an id, and east and north, or a height alone.")
        elif not self.kind:
            corrections.set_coordinates(shell.book, id, at)
            shell.pop()
            shell.toast("Corrected")
        elif self.job.points.get(id):
            shell.tell(WARN, "Not stored", "There is a point %s already." % id)
        else:
            corrections.enter(shell.book, point_entry(self.kind, id, at, self.code))
            shell.board.signal("pass")
            shell.toast("%s %s stored" % (TICK, id))
            self.id, self.cursor = following(id), 0
            self.e = self.n = self.h = None
            shell.remember()
