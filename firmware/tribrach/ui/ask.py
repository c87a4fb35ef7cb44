"""Questions for an id, a length or an angle. Each opens a field, and hands its value to `then`."""

from tribrach.core import FULL, SurveyError
from tribrach.core.units import MAX_REACH, format_angle, format_length, parse_angle, parse_length
from tribrach.job.checks import WARN, amount
from tribrach.job.entries import length_field, optional_length
from tribrach.job.point import Point, checked
from tribrach.ui.field import Field
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

AS_SENT = "as the instrument sends it"

_TALL, _TALLEST = 500_000, 3_000_000  # of a pole or a tripod


def _open(field: Field) -> Field:
    field.shell.push(field)
    return field


def ask_text(
    shell: Shell, title: str, text: str, then: "Callable[[str], Any]", what: str = "point id"
) -> Field:
    return _open(Field(shell, title, text, lambda t: checked(t.strip(), what), then, True))


def ask_length(
    shell: Shell,
    title: str,
    value: int | None,
    then: "Callable[[Any], Any]",
    blank: str = "",
    limit: int = MAX_REACH,
) -> Field:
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
            most = format_length(limit, unit, 0)
            raise SurveyError("At most %s %s. Is the point missing?" % (most, unit))
        return length

    hint = "Empty (B): " + blank if blank else ""
    return _open(Field(shell, "%s, %s" % (title, unit), offered, parse, then, False, hint))


def ask_height(
    shell: Shell, title: str, value: int | None, then: "Callable[[Any], Any]", blank: str = ""
) -> None:
    """An instrument or target height. One that few poles or tripods have is queried."""

    def typed(height: int | None) -> None:
        if not height or height == value or abs(height) <= _TALL:
            then(height)
            return

        def keep() -> None:
            shell.pop()
            then(height)

        ask_height(shell, title, value, then, blank)  # for "No" to lead back to
        shell.board.signal("warn")
        tall = amount(height, "length", shell.book.job.settings)
        shell.confirm(title, "%s is unusually tall. Is it right?" % tall, keep, True)

    ask_length(shell, title, value, typed, blank, _TALLEST)


def ask_angle(shell: Shell, title: str, value: int | None, then: "Callable[[int], Any]") -> Field:
    unit = shell.book.job.settings["angle"]
    offered = "" if value is None else format_angle(value, unit)
    offered = offered.replace("°", ".").replace("'", "").replace('"', "")

    def parse(text: str) -> int:
        angle = value if value is not None and text == offered else parse_angle(text, unit)
        if abs(angle) > FULL:
            raise SurveyError("That is more than a full circle.")
        return angle

    hint = "DDD.MMSS" if unit == "dms" else ""
    return _open(Field(shell, "%s, %s" % (title, unit), offered, parse, then, False, hint))


def ask_listed(field: Field) -> Field:
    """Open a field in which B lists the points that start with what was typed."""
    offered = field.text

    def browse() -> None:
        from tribrach.ui.choose import choose

        choose(field.shell, field.text if field.text != offered else "", chosen)

    def chosen(text: str) -> None:
        field.text = text
        field.press("D")

    field.browse = browse
    return _open(field)


def ask_point(shell: Shell, title: str, id: str, then: "Callable[[Point], Any]") -> Field:
    """A point that has coordinates, by its id or from the list."""

    def parse(text: str) -> Point:
        point = shell.book.job.points.get(checked(text.strip()))
        if not point or point.e is None:
            raise SurveyError("%s has no coordinates." % text if point else "No point %s." % text)
        return point

    return ask_listed(Field(shell, title, id, parse, then, True))


def ask_new_id(shell: Shell, title: str, id: str, then: "Callable[[str], Any]") -> Field:
    def parse(text: str) -> str:
        if shell.book.job.points.get(checked(text.strip())):
            raise SurveyError("There is a point %s already." % text)
        return text.strip()

    return _open(Field(shell, title, id, parse, then, True))


def ask_code(screen: Screen) -> None:
    """For the coming shots."""
    shell, code = screen.shell, screen.job.typed["code"]
    ask_text(shell, "Code", code, lambda text: shell.book.write("M", "code", text), "code")


def ask_target_height(screen: Screen, then: "Callable[[], Any] | None" = None) -> None:
    def store(value: int | None) -> None:
        screen.shell.book.write("M", "ht", length_field(value))
        (then or screen.foreground)()
        if screen.job.shots > shots and value != old and not then:
            screen.shell.tell(WARN, "Shot had the old HT", "It came in as you typed.")

    old, shots = optional_length(screen.job.typed["ht"]), screen.job.shots
    ask_height(screen.shell, "Target height", old, store, AS_SENT)
