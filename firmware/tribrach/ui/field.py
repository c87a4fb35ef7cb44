"""Typing on 16 keys: numbers, and letters by tapping a digit as on a telephone."""

from tribrach.core import SurveyError
from tribrach.core.units import (
    MAX_REACH,
    exact_length,
    format_angle,
    format_length,
    parse_angle,
    parse_length,
)
from tribrach.survey.checks import WARN
from tribrach.survey.job import optional_length
from tribrach.survey.points import MAX_TEXT, checked
from tribrach.ui import CURSOR, INVERSE, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.survey.points import Point
    from tribrach.ui.shell import Shell

LETTERS = ("0 ", "-_./+1", "ABC2", "DEF3", "GHI4", "JKL5", "MNO6", "PQRS7", "TUV8", "WXYZ9")
_LEGEND = ("1-_./  2ABC   3DEF", "4GHI   5JKL   6MNO", "7PQRS  8TUV   9WXYZ")
_TAP_MS = 1000


class Field(Screen):
    """`parse` turns the text into the value for `then`; a SurveyError from it is shown in place.

    The first key replaces the text that is offered; A keeps it to add to, and B clears it.
    """

    modal = True

    def __init__(
        self,
        shell: "Shell",
        title: str,
        text: str,
        parse: "Callable[[str], Any]",
        then: "Callable[[Any], Any]",
        letters: bool = False,
        hint: str = "",
    ) -> None:
        self.shell = shell
        self.title, self.text, self.parse, self.then = title, text, parse, then
        self.hint, self.error = hint, ""
        self.modes = ["123", "ABC", "abc"] if letters else [""]
        self.browse: "Callable[[], Any] | None" = None
        self._offered = bool(text)
        self._tapped, self._taps, self._since = "", 0, 0

    def view(self) -> list[str]:
        mode = self.modes[0]
        if self.error:
            note = [INVERSE + row for row in wrap(self.error)]
        elif mode in ("ABC", "abc"):
            note = list(_LEGEND)
        else:
            note = wrap(self.hint)
        keys = spread("# " + self.modes[1], "B list" if self.browse else "") if mode else ""
        text = self.text if self._offered or self._tapped else self.text + CURSOR
        return (
            [TITLE + spread(fit(self.title), mode), headline(text)]
            + padded(padded(note, max(len(note), 3)) + [keys or spread("* point", "# +/-")], 4)
            + [INVERSE + spread("C Back" if self._offered or not self.text else "C Erase", "D OK")]
        )

    def tick(self, now: int) -> bool:
        if self._tapped and (now - self._since) & 0x3FFFFFFF > _TAP_MS:
            self._tapped = ""
            return True
        return False

    def press(self, key: str) -> None:
        tapped, offered, mode = self._tapped, self._offered, self.modes[0]
        self._tapped, self._offered, self.error = "", False, ""
        if key == "D":
            try:
                value = self.parse(self.text)
            except SurveyError as error:
                self.error, self._offered = str(error), bool(self.text)
                self.shell.board.signal("warn")
                return
            self.shell.pop()
            self.shell.later(self.then, value)
        elif key == "C":
            if offered or not self.text:
                self.shell.pop()
            self.text = self.text[:-1]
        elif key == "B":
            if self.browse:
                self.browse()
            else:
                self.text = ""
        elif key == "#" and mode:
            self.modes.append(self.modes.pop(0))
            self._offered = offered
        elif key == "#":
            text = "" if offered else self.text
            self.text = text[1:] if text[:1] == "-" else "-" + text
        elif key != "A":
            if offered:
                self.text = ""
            if key == "*":
                key = "."
            elif mode in ("ABC", "abc"):
                key = self._letter(key, key == tapped)
            self.text = (self.text + key)[:MAX_TEXT]

    def _letter(self, key: str, again: bool) -> str:
        self._taps = self._taps + 1 if again else 0
        self._tapped, self._since = key, self.shell.board.ticks()
        self.text = self.text[:-1] if again else self.text
        choices = LETTERS[int(key)]
        letter = choices[self._taps % len(choices)]
        return letter.lower() if self.modes[0] == "abc" else letter


def ask_text(
    shell: "Shell", title: str, text: str, then: "Callable[[str], Any]", what: str = "point id"
) -> None:
    shell.push(Field(shell, title, text, lambda t: checked(t.strip(), what), then, True))


def ask_length(
    shell: "Shell",
    title: str,
    value: int | None,
    then: "Callable[[Any], Any]",
    blank: str = "",
    limit: int = MAX_REACH,
) -> None:
    """`blank` says what an empty field means; with it, `then` may get None."""
    unit = shell.book.job.settings["length"]
    offered = "" if value is None else format_length(value, unit)

    def parse(text: str) -> int | None:
        if text == offered and (text or blank):
            return value
        if blank and not text:
            return None
        length = parse_length(text, unit)
        if abs(length) > limit:
            raise SurveyError("At most %s %s. Is the point missing?" % (limit_text, unit))
        return length

    limit_text = format_length(limit, unit, 0)
    hint = "Empty (B): " + blank if blank else ""
    shell.push(Field(shell, "%s, %s" % (title, unit), offered, parse, then, False, hint))


def ask_height(
    shell: "Shell", title: str, value: int | None, then: "Callable[[Any], Any]", blank: str = ""
) -> None:
    """An instrument or target height."""

    def typed(height: int | None) -> None:
        if height and height != value and abs(height) > 500_000:
            from tribrach.ui.tall import question

            question(shell, title, height, then, (value, blank))
        else:
            shell.later(then, height)

    ask_length(shell, title, value, typed, blank, 3_000_000)


def ask_angle(shell: "Shell", title: str, value: int | None, then: "Callable[[int], Any]") -> None:
    unit = shell.book.job.settings["angle"]
    offered = "" if value is None else format_angle(value, unit)
    offered = offered.replace("°", ".").replace("'", "").replace('"', "")

    def parse(text: str) -> int:
        angle = value if value is not None and text == offered else parse_angle(text, unit)
        if abs(angle) > 400_000_000:
            raise SurveyError("That is more than a full circle.")
        return angle

    hint = "DDD.MMSS" if unit == "dms" else ""
    shell.push(Field(shell, "%s, %s" % (title, unit), offered, parse, then, False, hint))


def ask_point(shell: "Shell", title: str, id: str, then: "Callable[[Point], Any]") -> None:
    """A point that has coordinates, by its id or from the list."""

    def parse(text: str) -> "Point":
        point = shell.book.job.points.get(checked(text.strip()))
        if not point or point.e is None:
            raise SurveyError("%s has no coordinates." % text if point else "No point %s." % text)
        return point

    shell.push(listing(Field(shell, title, id, parse, then, True)))


def listing(field: Field) -> Field:
    """Have B list the points that start with what was typed."""
    offered = field.text

    def browse() -> None:
        from tribrach.ui.points import choose

        choose(field.shell, field.text if field.text != offered else "", chosen)

    def chosen(text: str) -> None:
        field.text = text
        field.press("D")

    field.browse = browse
    return field


def ask_new_id(shell: "Shell", title: str, id: str, then: "Callable[[str], Any]") -> None:
    def parse(text: str) -> str:
        if shell.book.job.points.get(checked(text.strip())):
            raise SurveyError("There is a point %s already." % text)
        return text.strip()

    shell.push(Field(shell, title, id, parse, then, True))


def target_height(screen: Screen) -> str:
    """The height that the next shot will get. A * marks the instrument's own."""
    typed = optional_length(screen.job.typed["ht"])
    return "HT " + (screen.length(screen.job.ht) + "*" if typed is None else screen.length(typed))


def ask_target_height(screen: Screen, then: "Any" = None) -> None:
    def store(value: int | None) -> None:
        screen.shell.book.write("M", "ht", "" if value is None else exact_length(value))
        (then or screen.foreground)()
        if screen.job.shots > shots and value != old and not then:
            screen.shell.tell(WARN, "Shot had the old HT", "It came in as you typed.")

    old, shots = optional_length(screen.job.typed["ht"]), screen.job.shots
    ask_height(screen.shell, "Target height", old, store, "as the instrument sends it")
