"""The form of any geometry tool."""

from tribrach.job.book import FieldBook
from tribrach.job.browse import walk
from tribrach.job.point import MEASURED
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell
from tribrach.workflows.geometry.screens.tools import find

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LOOK_BACK = 10  # points


def _last_shots(book: FieldBook) -> list[str]:
    """The ids of the last two measured points, the newest first."""
    job = book.job
    ids = [job.last.id] if job.last and job.points.get(job.last.id) else []
    for count, (_, point) in enumerate(walk(book, book.journal.size, True) if job.shots else ()):
        if point.kind == MEASURED and point.id not in ids:
            ids.append(point.id)
        if len(ids) > 1 or count >= _LOOK_BACK:
            break
    return ids


class Form(Menu):
    """Its title is the tool's. `values` has one for each input, None until it is given."""

    def __init__(self, shell: Shell, title: str, values: "list[Any] | None" = None) -> None:
        super().__init__(shell, title)
        self.inputs = find(title).inputs
        self.values: "list[Any]" = values or [input.initial for input in self.inputs]
        self._order = order = list(range(len(self.inputs)))  # in which they are shown
        if title == "Paper plan":  # its last eight are four for east and four for north
            first, second = self.in_order([order[-8:-4], order[-4:]])
            order[-8:] = first + second
        shots = [i for i, input in enumerate(self.inputs) if input.is_shot]
        if values and None in values:
            self.cursor = [values[i] for i in order].index(None)
        elif shots and not values:
            for i, id in zip(reversed(shots), _last_shots(shell.book)):
                self.values[i] = id

    def kept(self) -> "tuple[str, list[Any]]":
        return self.title, self.values

    def value_of(self, label: str) -> "Any":
        return self.values[[input.label for input in self.inputs].index(label)]

    def items(self) -> list[Item]:
        items = []
        for i in self._order:
            input, value = self.inputs[i], self.values[i]
            text = ("-" if input.optional else "?") if value is None else input.text(self, value)
            items.append(Item(input.label, input.ask, self, i, value=text))
        items.append(Item("Result", self._solve))
        if [input for input in self.inputs if input.on_ground]:
            items.append(Item("Lengths on the ground"))
        return items

    def put(self, i: int, value: "Any") -> None:
        self.values[i] = value
        self.cursor = self._order.index(i) + 1
        self.shell.remember()
        self.foreground()

    def _solve(self) -> None:
        for i, input in enumerate(self.inputs):
            if self.values[i] is None and not input.optional:
                self.cursor = self._order.index(i)
                self.shell.board.signal("warn")
                self.shell.toast("Give " + input.label)
                return
        self.shell.go("geometry.result.Result", self.title, self.values).announce()
