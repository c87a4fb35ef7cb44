"""The job's settings."""

from tribrach import VERSION
from tribrach.core import SurveyError
from tribrach.instruments.makes import UNITLESS
from tribrach.job.options import ANGLE, CHOICE, GROUPS, LENGTH, Option, find, options, setting
from tribrach.job.sightings import is_refused
from tribrach.ui import TICK
from tribrach.ui.ask import ask_angle, ask_length
from tribrach.ui.field import Field
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell


def change(shell: Shell, option: Option, text: str) -> None:
    book = shell.book
    fields = setting(book.now(), option.key, text)
    if option.parse(text) == book.job.settings[option.key]:
        return

    setup = book.job.setup
    at = setup.given if setup and not book.job.points.site.pairs else None
    if option.key == "projection" and at and is_refused({"projection": text}, at[0], at[1]):
        raise SurveyError("the station's coordinates are not %s" % text.upper())

    def recompute() -> None:
        book.append(fields)
        book.recompute()
        shell.top.foreground()

    def write() -> None:
        book.write(*fields)
        shell.top.foreground()

    if option.key in ("prism_by", "air_by"):
        advice = "Set it on the instrument. The controller will add nothing."
        if text == "controller":
            advice = "Set it to 0 on the instrument, or it may be applied twice."
        shell.confirm("By the %s?" % text, "%s: %s" % (option.label, advice), write)
    elif not option.whole_job:
        write()
    elif book.job.shots:
        text = "It holds for the whole job: every point is computed again."
        shell.confirm("Change %s?" % option.label, text, recompute)
    else:
        recompute()


class Settings(Menu):
    def __init__(self, shell: Shell) -> None:
        items = [Item("Line monitor", shell.go, "settings.monitor.Monitor")]
        items += [Item(group, shell.go, "settings.menu.Group", group) for group, _ in GROUPS]
        super().__init__(shell, "Settings  v" + VERSION, items)


class Group(Menu):
    """Its title is the group's name."""

    def kept(self) -> tuple[str]:
        return (self.title,)

    def items(self) -> list[Item]:
        items = [Item(o.label, self._ask, o, value=self._shown_as(o)) for o in options(self.title)]
        if self.title == "Port":
            items.append(Item("Find instrument", self.shell.go, "settings.find.Find"))
        return items

    def _shown_as(self, option: Option) -> str:
        value = self.job.settings[option.key]
        if option.type == LENGTH:
            return self.length(value)
        return self.angle(value) if option.type == ANGLE else option.text(value)

    def _ask(self, option: Option) -> None:
        shell, value = self.shell, self.job.settings[option.key]

        def store(value: object) -> None:
            change(shell, option, option.text(value))

        def choose(text: str) -> None:
            shell.pop()
            change(shell, option, text)
            if text in UNITLESS:
                self._ask(find("line_units"))

        if option.type == LENGTH:
            ask_length(shell, option.label, value, store)
        elif option.type == ANGLE:
            ask_angle(shell, option.label, value, store)
        elif option.type == CHOICE:
            items = [Item(t, choose, t, value=TICK if t == value else "") for t in option.allowed]
            menu = Menu(shell, option.label, items)
            menu.cursor = option.allowed.index(value)
            shell.push(menu)
        else:
            shell.push(Field(shell, option.label, option.text(value), option.parse, store))
