"""Asking for each kind of field of a geometry tool."""

from tribrach.core import FULL, SurveyError
from tribrach.core.units import MAX_COORDINATE, MAX_REACH, parse_decimal
from tribrach.survey.points import following
from tribrach.ui import fit
from tribrach.ui.field import Field, ask_angle, ask_length, ask_point, ask_text
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.cogo_form import Form
    from tribrach.ui.screen import Item

_MOST = 50  # corners or readings


def _reading(text: str) -> str:
    if parse_decimal(text, 1000) < 0:
        raise SurveyError("A reading cannot be negative.")
    return text


def _scale(text: str) -> int:
    if not text.isdigit() or not 0 < int(text) <= 1_000_000:
        raise SurveyError("Type 500 for 1:500.")
    return int(text)


def _positive(field: "Any") -> None:
    parse = field.parse

    def checked(text: str) -> int | None:
        value = parse(text)
        if value is not None and value <= 0:
            raise SurveyError("It must be more than 0.")
        return value

    field.parse = checked


def _or_empty(field: "Any") -> None:
    parse = field.parse
    field.parse = lambda text: parse(text) if text else None


class _List(Menu):
    """Corners or readings. One question follows another until C."""

    def __init__(self, form: "Form", i: int) -> None:
        super().__init__(form.shell, form.fields[i][1:])
        self.form, self.i = form, i

    def _values(self) -> list[str]:
        return self.form.kept[self.i + 1] or []

    def items(self) -> "list[Item]":
        values = self._values()
        items: "list[Item]" = [
            ("Add", "", self.add),
            ("Remove last", "", lambda: self.form.put(self.i, self._values()[:-1] or None)),
        ]
        return items + [("  #%d" % (n + 1), fit(v, 15), None) for n, v in enumerate(values)]

    def add(self) -> None:
        shell, values = self.shell, self._values()

        def added(text: str) -> None:
            self.form.put(self.i, values + [text])
            self.foreground()
            self.add()

        if len(values) >= _MOST:
            shell.toast("At most %d" % _MOST)
        elif self.form.fields[self.i][0] == "C":
            id = following(values[-1]) if values else ""
            id = id if id and self.job.points.get(id) else ""
            ask_point(shell, "Corner %d" % (len(values) + 1), id, lambda point: added(point.id))
        else:
            unit = "paper mm" if self.form.kept[3] else "ground " + self.job.settings["length"]
            title, hint = "%s #%d" % (self.title, len(values) + 1), "In %s. C ends the list." % unit
            shell.push(Field(shell, title, "", _reading, added, False, hint))


def ask(form: "Form", i: int) -> None:
    shell, field, old = form.shell, form.fields[i], form.kept[i + 1]
    kind, label = field[0].upper(), field[1:]

    def put(value: "Any") -> None:
        form.put(i, value)

    def target(id: str) -> None:
        put(id)
        shell.go("cogo_shot.Shot", i)

    if kind in "MX":
        shell.go("cogo_shot.Shot", i)
    elif kind == "T":
        ask_text(shell, label, old or "", target)
    elif kind == "P":
        ask_point(shell, label, old or "", lambda point: put(point and point.id))
        if field[0] == "p":
            _or_empty(shell.top)
    elif kind == "A":
        ask_angle(shell, "Grid bearing", old, lambda angle: put(angle % FULL))
    elif kind == "W":
        put(1 - old)
    elif kind == "N":
        shell.push(Field(shell, label, str(old or ""), _scale, put))
    elif kind in "CR":
        screen = _List(form, i)
        shell.push(screen)
        if not old:
            screen.add()
    else:
        blank = "not checked" if field[0] == "d" else ""
        ask_length(shell, label, old, put, blank, MAX_COORDINATE if kind == "E" else MAX_REACH)
        top: "Any" = shell.top
        if kind in "DLZ":
            top.hint = "On the ground. " + top.hint
        if kind in "DG":
            _positive(top)
