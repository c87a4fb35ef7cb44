"""Naming a traverse station's foresight."""

from tribrach.job.checks import WARN
from tribrach.job.point import checked
from tribrach.ui.ask import ask_listed
from tribrach.ui.field import Field
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import in_hand, is_set_up, name
from tribrach.workflows.traverse.rules.targets import target
from tribrach.workflows.traverse.screens import VERDICT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.workflows.traverse.screens.station import Station


def foresight(screen: "Station", offer: str = "") -> None:
    """Name the foresight or the reference, before its shots or after them."""
    shell, traverse = screen.shell, in_hand(screen.job)
    if traverse.again or not is_set_up(screen.job, traverse):
        shell.tell(WARN, "Foresight is fixed", "To rename a station, use Points.")
        return
    offered, at_end = offer or screen.fore, traverse.is_end(traverse.at)
    if at_end and not offered and traverse.end == traverse.start:
        tie = traverse.backsight
        offered = name(screen.job, tie if tie and tie.ref else Rows(screen.job, traverse)[1])

    def parse(text: str) -> str:
        id = checked(text.strip())
        if id != screen.fore:
            target(Rows(screen.job, in_hand(screen.job)), id)
        return id

    def then(id: str) -> None:
        refs = [shot.ref for shot in in_hand(screen.job).fore_shots]
        screen.typed = id
        shell.remember()
        if refs and id != screen.fore:
            shell.book.amend(refs, "id", id)
        screen.foreground()
        if refs and in_hand(screen.job).end:
            shell.go(VERDICT, traverse.number)

    title, hint = "Foresight", "A new id, or a known point to close on."
    if at_end:
        title, hint = "Reference", "A known point, for the bearing tie."
    ask_listed(Field(shell, title, offered, parse, then, True, hint))
