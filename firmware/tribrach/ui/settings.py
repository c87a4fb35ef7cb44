"""The job's settings."""

from tribrach import VERSION
from tribrach.survey import options
from tribrach.survey.jobs import setting
from tribrach.ui import TICK
from tribrach.ui.field import Field, ask_angle, ask_length
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tribrach.survey.options import Option
    from tribrach.ui.screen import Item
    from tribrach.ui.shell import Shell


def change(shell: "Shell", option: "Option", text: str) -> None:
    book = shell.book
    fields = setting(book.now(), option.key, text)
    if option.parse(text) == book.job.settings[option.key]:
        return

    def recompute() -> None:
        book.append(fields)
        book.recompute()
        shell.top.foreground()

    if not option.whole_job:
        book.write(*fields)
        shell.top.foreground()
    elif book.job.shots:
        text = "It holds for the whole job: every point is computed again."
        shell.confirm("Change %s?" % option.label, text, recompute)
    else:
        shell.later(recompute)


class Settings(Menu):
    def __init__(self, shell: "Shell") -> None:
        go = shell.go
        items: "list[Item]" = [("Line monitor", "", lambda: go("monitor.Monitor"))]
        items += [
            (group, "", lambda group=group: go("settings.Group", group))
            for group in options.groups()
        ]
        super().__init__(shell, "Settings  v" + VERSION, items)


class Group(Menu):
    """kept is the group's name."""

    _options: "Sequence[Option]" = ()

    def items(self) -> "list[Item]":
        self.title = self.kept
        self._options = self._options or options.options(self.kept)
        self.part = self._options[0]
        return [(option.label, self._shown_as(option), self._ask) for option in self._options]

    def _shown_as(self, option: "Option") -> str:
        value = self.job.settings[option.key]
        if option.type == "L":
            return self.length(value)
        return self.angle(value) if option.type == "A" else option.text(value)

    def _ask(self) -> None:
        shell, option = self.shell, self._options[self.cursor]
        value = self.job.settings[option.key]

        def store(value: object) -> None:
            change(shell, option, option.text(value))

        def choose(text: str) -> None:
            shell.pop()
            shell.later(store, text)

        if option.type == "L":
            ask_length(shell, option.label, value, store)
        elif option.type == "A":
            ask_angle(shell, option.label, value, store)
        elif option.type:
            shell.push(Field(shell, option.label, option.text(value), option.parse, store))
        else:
            items: "list[Item]" = [
                (text, TICK if text == value else "", lambda t=text: choose(t))
                for text in option.choices
            ]
            menu = Menu(shell, option.label, items)
            menu.cursor = option.choices.index(value)
            shell.push(menu)
