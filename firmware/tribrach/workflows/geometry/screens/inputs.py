"""The kinds of field that a geometry tool's form has: how each is shown, and asked for."""

from tribrach.core import FULL, SurveyError
from tribrach.core.notation import format_bearing
from tribrach.core.units import MAX_REACH, parse_decimal
from tribrach.job.point import following
from tribrach.ui import fit
from tribrach.ui.ask import ask_length, ask_point, ask_text
from tribrach.ui.bearing import ask_bearing
from tribrach.ui.chainage import chainage_text
from tribrach.ui.chainage_field import take_stations
from tribrach.ui.field import Field
from tribrach.ui.menu import Item, Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.workflows.geometry.screens.form import Form

_SHOT = "geometry.shot.Shot"
_MOST = 50  # corners or readings


class Input:
    initial: int | None = None
    on_ground = False  # it is a length that is taped
    is_shot = False  # it starts as one of the last points that were measured

    def __init__(self, label: str, optional: bool = False) -> None:
        self.label, self.optional = label, optional

    def text(self, form: "Form", value: "Any") -> str:
        return fit(value, 18 - len(self.label))

    def ask(self, form: "Form", i: int) -> None:
        """Lead to form.put(i, value)."""
        raise NotImplementedError


class Known(Input):
    """The id of a point that has coordinates."""

    def ask(self, form: "Form", i: int) -> None:
        old = form.values[i] or ""
        field = ask_point(form.shell, self.label, old, lambda p: form.put(i, p and p.id))
        if self.optional:
            parse = field.parse
            field.parse = lambda text: parse(text) if text else None


class Measured(Input):
    """The same, for a point that can be measured now."""

    is_shot = True

    def ask(self, form: "Form", i: int) -> None:
        form.shell.go(_SHOT, i)


class Target(Input):
    """An id to sight."""

    is_shot = True

    def ask(self, form: "Form", i: int) -> None:
        def sight(id: str) -> None:
            form.put(i, id)
            form.shell.go(_SHOT, i)

        ask_text(form.shell, self.label, form.values[i] or "", sight)


class OwnShot(Input):
    """The ref of a shot that makes no point."""

    def __init__(self, label: str, name: str, advice: str) -> None:
        super().__init__(label)
        self.role, self.advice = "geometry " + name, advice

    def text(self, form: "Form", value: int) -> str:
        return "shot"

    def ask(self, form: "Form", i: int) -> None:
        form.shell.go(_SHOT, i)


class Bearing(Input):
    def text(self, form: "Form", value: int) -> str:
        settings = form.job.settings
        return format_bearing(value, settings["angle"], settings["bearings"])

    def ask(self, form: "Form", i: int) -> None:
        ask_bearing(form.shell, "Grid bearing", form.values[i], lambda a: form.put(i, a % FULL))


class Length(Input):
    def __init__(
        self,
        label: str,
        optional: bool = False,
        positive: bool = False,
        initial: int | None = None,
        on_ground: bool = True,
        limit: int = MAX_REACH,
    ) -> None:
        super().__init__(label, optional)
        self.positive, self.initial, self.on_ground = positive, initial, on_ground
        self.limit = limit

    def text(self, form: "Form", value: int) -> str:
        return form.length(value)

    def ask(self, form: "Form", i: int) -> None:
        old, blank = form.values[i], "not checked" if self.optional else ""
        field = ask_length(form.shell, self.label, old, lambda v: form.put(i, v), blank, self.limit)
        parse = field.parse

        def positive(text: str) -> int | None:
            value = parse(text)
            if value is not None and value <= 0:
                raise SurveyError("It must be more than 0.")
            return value

        if self.on_ground:
            field.hint = "On the ground. " + field.hint
        if self.positive:
            field.parse = positive


class Chainage(Length):
    def text(self, form: "Form", value: int) -> str:
        return chainage_text(form, value)

    def ask(self, form: "Form", i: int) -> None:
        super().ask(form, i)
        take_stations(form.shell.top, form.values[i])  # type: ignore[arg-type]


def _scale(text: str) -> int:
    if not text.isdigit() or not 0 < int(text) <= 1_000_000:
        raise SurveyError("Type 500 for 1:500.")
    return int(text)


class Scale(Input):
    def text(self, form: "Form", value: int) -> str:
        return str(value)

    def ask(self, form: "Form", i: int) -> None:
        old = str(form.values[i] or "")
        form.shell.push(Field(form.shell, self.label, old, _scale, lambda v: form.put(i, v)))


class Choice(Input):
    """0 or 1, for one of two words."""

    initial = 0

    def __init__(self, label: str, *words: str) -> None:
        super().__init__(label)
        self.words = words

    def text(self, form: "Form", value: int) -> str:
        return self.words[value]

    def ask(self, form: "Form", i: int) -> None:
        form.put(i, 1 - form.values[i])


class _Several(Input):
    """A list of texts."""

    def text(self, form: "Form", value: list[str]) -> str:
        return str(len(value))

    def ask(self, form: "Form", i: int) -> None:
        screen = _List(form, i, self)
        form.shell.push(screen)
        if not form.values[i]:
            screen.add()

    def ask_next(self, form: "Form", texts: list[str], then: "Callable[[str], None]") -> None:
        raise NotImplementedError


class Corners(_Several):
    def ask_next(self, form: "Form", texts: list[str], then: "Callable[[str], None]") -> None:
        id = following(texts[-1]) if texts else ""
        id = id if form.job.points.get(id) else ""
        ask_point(form.shell, "Corner %d" % (len(texts) + 1), id, lambda point: then(point.id))


def _reading(text: str) -> str:
    if parse_decimal(text, 1000) < 0:
        raise SurveyError("A reading cannot be negative.")
    return text


class Readings(_Several):
    """From a paper plan, as they were typed."""

    def ask_next(self, form: "Form", texts: list[str], then: "Callable[[str], None]") -> None:
        in_mm = form.value_of("Read in")
        unit = "paper mm" if in_mm else "ground " + form.job.settings["length"]
        title, hint = "%s #%d" % (self.label, len(texts) + 1), "In %s. C ends the list." % unit
        form.shell.push(Field(form.shell, title, "", _reading, then, False, hint))


class _List(Menu):
    """One question follows another until C."""

    def __init__(self, form: "Form", i: int, input: _Several) -> None:
        super().__init__(form.shell, input.label)
        self.form, self.i, self.input = form, i, input

    def _texts(self) -> list[str]:
        return self.form.values[self.i] or []

    def items(self) -> list[Item]:
        texts = self._texts()
        items = [
            Item("Add", self.add),
            Item("Remove last", self.form.put, self.i, texts[:-1] or None),
        ]
        return items + [Item("  #%d" % n, value=fit(text, 15)) for n, text in enumerate(texts, 1)]

    def add(self) -> None:
        texts = self._texts()

        def added(text: str) -> None:
            self.form.put(self.i, texts + [text])
            self.foreground()
            self.add()

        if len(texts) >= _MOST:
            self.shell.toast("At most %d" % _MOST)
        else:
            self.input.ask_next(self.form, texts, added)
