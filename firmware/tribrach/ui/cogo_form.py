"""The form of any geometry tool."""

from tribrach.ui import fit
from tribrach.ui.cogo import tool
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.screen import Item


class Form(Menu):
    """kept is [the tool's function, the value of each field]."""

    def items(self) -> "list[Item]":
        row = tool(self.kept[0])
        if not self.title and None in self.kept:
            self.cursor = self.kept.index(None) - 1  # after a restart
        self.title, self.fields = row[0], row[2:]
        if len(self.kept) == 1:
            self._fill()
        items: "list[Any]" = []
        for i, field in enumerate(self.fields):
            label, value = field[1:].split(":")[0], self._text(field, self.kept[i + 1])
            items.append((label, value, lambda i=i: self._ask(i)))
        items.append(("Result", "", self._solve))
        if [field for field in self.fields if field[0] in "DLZ"]:
            items.append(("Lengths on the ground", "", None))
        return items

    def _fill(self) -> None:
        """Points that can be measured start as the last ones that were."""
        wanted = [i for i, field in enumerate(self.fields) if field[0] in "MT"]
        self.kept += [0 if field[0] in "ZW" else None for field in self.fields]
        if wanted:
            from tribrach.ui.cogo_shot import last_shots

            for i, id in zip(reversed(wanted), last_shots(self.shell.book)):
                self.kept[i + 1] = id

    def _text(self, field: str, value: "Any") -> str:
        kind = field[0].upper()
        if value is None:
            return "-" if kind != field[0] else "?"
        if kind in "DLZEG":
            return self.length(value)
        if kind in "PMT":
            return fit(value, 19 - len(field))
        if kind == "W":
            return field.split(":")[value + 1]
        if kind in "CRN":
            return str(value if kind == "N" else len(value))
        return self.angle(value) if kind == "A" else "shot"

    def put(self, i: int, value: "Any") -> None:
        self.kept[i + 1] = value
        self.cursor = i + 1
        self.shell.remember()
        self.foreground()

    def code(self) -> "tuple[object, ...]":
        from tribrach.ui.cogo_fields import ask

        return (ask,)

    def _ask(self, i: int) -> None:
        from tribrach.ui.cogo_fields import ask

        ask(self, i)

    def _solve(self) -> None:
        for i, field in enumerate(self.fields):
            if self.kept[i + 1] is None and field[0] < "a":
                self.cursor = i
                self.shell.board.signal("warn")
                self.shell.toast("Give " + field[1:].split(":")[0])
                return
        self.shell.go("cogo_result.Result", [0, self.kept])
        result: "Any" = self.shell.top
        result.announce()
