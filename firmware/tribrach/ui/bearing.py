"""Asking for a bearing: round the whole circle, or as a quadrant and an angle."""

from tribrach.core.notation import QUADRANTS, from_quadrant, to_quadrant
from tribrach.ui.ask import ask_angle
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def ask_bearing(shell: Shell, title: str, value: int | None, then: "Callable[[int], Any]") -> None:
    if shell.book.job.settings["bearings"] != "quadrant":
        ask_angle(shell, title, value, then)
        return
    offered, angle = (QUADRANTS[0], None) if value is None else to_quadrant(value)

    def chosen(quadrant: str) -> None:
        shell.pop()
        field = ask_angle(shell, "From %s to %s" % (quadrant[0], quadrant[1]), angle, then)
        parse = field.parse
        field.parse = lambda text: from_quadrant(quadrant, parse(text))

    menu = Menu(shell, title, [Item(quadrant, chosen, quadrant) for quadrant in QUADRANTS])
    menu.cursor, menu.modal = QUADRANTS.index(offered), True
    shell.push(menu)
