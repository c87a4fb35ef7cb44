"""Leaving a traverse station: for the next one, for the closure, or with new shots in use."""

from tribrach.job.checks import WARN, Check
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import in_hand, is_set_up
from tribrach.workflows.traverse.rules.targets import control_at
from tribrach.workflows.traverse.screens import STATION, VERDICT
from tribrach.workflows.traverse.screens.entry import act

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.workflows.traverse.screens.station import Station


def _set_up(screen: "Station", i: int) -> None:
    from tribrach.workflows.traverse.screens.setup import set_up

    set_up(screen.shell, i)


def _use(screen: "Station") -> None:
    shell, checks = screen.shell, act(screen.shell, "use")
    traverse = in_hand(screen.job)
    shell.switch(STATION)
    if traverse.end:
        shell.book.progress(100)
        shell.go(VERDICT, traverse.number).sound()
    if checks:
        shell.alert(checks)


def _move(screen: "Station") -> None:
    traverse = in_hand(screen.job)
    near, ahead = control_at(Rows(screen.job, traverse)), traverse.head + 1
    if not near:
        _set_up(screen, ahead)
        return
    id, off = near

    def close() -> None:
        from tribrach.workflows.traverse.screens.foresight import foresight

        foresight(screen, id)

    advice = "The foresight lies %s from %s." % (screen.length(off), id)
    actions = ("Close", close), ("Go on", lambda: _set_up(screen, ahead))
    screen.shell.alert([Check(WARN, "On a known point?", advice)], "", actions)


def go_on(screen: "Station") -> None:
    shell, traverse = screen.shell, in_hand(screen.job)
    here, ready = is_set_up(screen.job, traverse), Rows(screen.job, traverse).can_move_on()
    measured = traverse.fore_shots and (traverse.back_shots or not screen.back)
    if traverse.end and not traverse.again and (ready or traverse.is_end(traverse.at)):
        shell.go(VERDICT, traverse.number)
    elif measured if traverse.again else ready:
        then = _use if traverse.again else _move
        if here and traverse.wanted():
            text = "The rounds at this station are not complete."
            shell.confirm("Leave it short?", text, lambda: then(screen))
        else:
            then(screen)
    elif here:
        shell.tell(WARN, "Not measured yet", "It needs its backsight, foresight and distance.")
    else:
        _set_up(screen, traverse.at)
