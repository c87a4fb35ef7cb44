"""From a traverse's verdict: the bearing tie, accepting, and taking that back."""

from tribrach.survey.checks import WARN
from tribrach.survey.traverse_actions import name
from tribrach.survey.traverse_closure import Closure
from tribrach.survey.traverse_rows import Rows
from tribrach.survey.traverse_suspects import disputed
from tribrach.ui import fit
from tribrach.ui.screen import Screen
from tribrach.ui.traverse_setup import STATION, VERDICT, act, set_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.traverse_closure import Verdict


def ids_of(rows: Rows, kind: str, i: int) -> list[str]:
    return [name(rows.job, rows[j]) for j in range(i, i + (1 if kind == "angle" else 2))]


def show_stations(screen: Screen, number: int) -> None:
    from tribrach.ui.traverse_list import Stations

    screen.shell.push(Stations(screen.shell, number))


def _accept(screen: "Verdict", closure: Closure) -> None:
    shell, rows = screen.shell, Rows(screen.job, screen.state)
    if not closure.oriented:
        shell.tell(WARN, "No bearing", "Close on a known point, and sight another from there.")
        return
    if rows.state["again"]:
        shell.tell(WARN, "Station not done", "Use the new shots, or keep the old ones.")
        return
    doubts = disputed(rows)
    end, middle = closure.forecast()
    text = "Stations and side shots are adjusted. Expect %s at the middle." % screen.length(middle)
    if closure.verdict == "fail":
        text = "It has FAILED. Adjusting spreads the error and hides it. Accepting is recorded."
    elif doubts:
        kind, i, size = doubts[0]
        leg = "-".join([fit(id, 10) for id in ids_of(rows, kind, i)])
        what = "distance" if kind == "leg" else kind
        text = "The fore and back %s of %s differ by %s. Accepting is recorded."
        text = text % (what, leg, screen.length(abs(size)))
    elif closure.verdict == "open":
        text = "Nothing checks it, and nothing is adjusted. Expect %s at its end."
        text = text % screen.length(end)
    overridden, size = closure.verdict == "fail" or bool(doubts), shell.book.journal.size

    def then() -> None:
        if shell.book.journal.size != size:
            shell.tell(WARN, "Not accepted", "A shot came in. Look at the closure again.")
            return
        act(shell, "adjust", "1" if overridden else "")
        shell.switch("traverse.Traverses")
        shell.toast("Traverse %d accepted" % screen.kept)
        from tribrach.ui.doubts import tell_moved

        tell_moved(shell)

    shell.confirm("Accept traverse %d?" % screen.kept, text, then, overridden)


def _reopen(screen: "Verdict", ended: "list[Any]") -> None:
    shell, number = screen.shell, screen.kept

    def then() -> None:
        shell.book.amend([ended[1]], "void", "1")
        if screen.job.work["traverse"]["number"] != number:
            shell.book.act("traverse", "resume", str(number))
        shell.switch(STATION)
        if screen.state["end"]:
            shell.go(VERDICT, number)

    text = "Its stations, and all that was measured from them, go back to unadjusted positions."
    if ended[0] != "accepted":
        text = "It goes on from where it was left."
    shell.confirm("Reopen traverse %d?" % number, text, then)


def press(screen: "Verdict", key: str) -> None:
    state = screen.state
    closure = Closure(screen.job, state) if screen.closes and key != "4" else None
    if key == "1":
        if closure and closure.exceeded:
            from tribrach.ui.traverse_why import Why

            screen.shell.push(Why(screen, closure))
        else:
            show_stations(screen, screen.kept)
    elif state["ended"]:
        if key == "4":
            _reopen(screen, state["ended"])
    elif key == "2" and closure and closure.traverse.end:
        screen.shell.later(set_up, screen.shell, len(closure.traverse.legs))
    elif key == "5" and closure:
        _accept(screen, closure)
