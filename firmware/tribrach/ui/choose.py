"""Picking a point from a list."""

from tribrach.job.browse import MAX_MATCHES, search
from tribrach.job.checks import WARN
from tribrach.ui import fit
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def choose(shell: Shell, text: str, then: "Callable[[str], Any]") -> None:
    """List the points whose id or code starts with the text."""

    def chosen(id: str) -> None:
        shell.pop()
        then(id)

    ids = search(shell.book.job, text)
    if not ids:
        shell.tell(WARN, "No point found", "No id or code starts with '%s'." % text)
        return
    title = "First %d; type more" % len(ids) if len(ids) == MAX_MATCHES else "Points"
    menu = Menu(shell, title, [Item(fit(id, 19), chosen, id) for id in ids])
    menu.modal = True
    shell.push(menu)
