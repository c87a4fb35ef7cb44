"""Asking for a chainage, in the job's style of stationing."""

from tribrach.core.notation import without_plus
from tribrach.ui.chainage import chainage_text
from tribrach.ui.field import Field


class _Stations(Field):
    def press(self, key: str) -> None:
        if key == "#" and not self._offered and self.text.lstrip("-").isdigit():
            self.text += "+"
        else:
            super().press(key)


def take_stations(field: Field, value: int | None) -> None:
    """Have the open field for a length, which offers this value, take 10+00 as well."""
    shell, style = field.shell, field.job.settings["stationing"]
    if style == "plain":
        return
    text = "" if value is None else chainage_text(field, value)

    def parse(typed: str) -> int:
        return field.parse(field.text if typed == text else without_plus(typed, style))

    hint = field.hint + "Key # is the + of %s." % style
    shell.stack[-1] = _Stations(shell, field.title, text, parse, field.then, False, hint)
