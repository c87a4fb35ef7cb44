"""From a traverse's verdict: accepting it, and taking that back."""

from tribrach.job.checks import WARN
from tribrach.ui import fit
from tribrach.ui.screen import Screen
from tribrach.workflows.traverse.rules.closure import Closure
from tribrach.workflows.traverse.rules.disputes import disputed
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import Ending, in_hand
from tribrach.workflows.traverse.screens import MENU, STATION, VERDICT
from tribrach.workflows.traverse.screens.entry import act


def accept(screen: Screen, closure: Closure) -> None:
    shell, rows = screen.shell, Rows(screen.job, closure.traverse)
    if not closure.oriented:
        shell.tell(WARN, "No bearing", "Close on a known point, and sight another from there.")
        return
    if closure.traverse.again:
        shell.tell(WARN, "Station not done", "Use the new shots, or keep the old ones.")
        return
    doubts, number = disputed(rows), closure.traverse.number
    end, middle = closure.forecast()
    text = "Stations and side shots are adjusted. Expect %s at the middle." % screen.length(middle)
    if closure.verdict == "fail":
        text = "It has FAILED. Adjusting spreads the error and hides it. Accepting is recorded."
    elif closure.traverse.lost:
        text = "Its check on %s was withdrawn. Accepting is recorded." % closure.traverse.lost
    elif doubts:
        first = doubts[0]
        leg = "-".join([fit(id, 10) for id in first.ids(rows)])
        what = "distance" if first.kind == "leg" else first.kind
        text = "The fore and back %s of %s differ by %s. Accepting is recorded."
        text = text % (what, leg, screen.length(abs(first.size)))
    elif closure.verdict == "open":
        text = "Nothing checks it, and nothing is adjusted. Expect %s at its end."
        text = text % screen.length(end)
    overridden = closure.verdict == "fail" or bool(doubts or closure.traverse.lost)
    size = shell.book.journal.size

    def then() -> None:
        if shell.book.journal.size != size:
            shell.tell(WARN, "Not accepted", "A shot came in. Look at the closure again.")
            return
        act(shell, "adjust", "1" if overridden else "")
        shell.switch(MENU)
        shell.toast("Traverse %d accepted" % number)

    shell.confirm("Accept traverse %d?" % number, text, then, overridden)


def reopen(screen: Screen, number: int, ended: Ending) -> None:
    shell = screen.shell

    def then() -> None:
        shell.book.amend([ended.ref], "void", "1")
        if in_hand(screen.job).number != number:
            shell.book.act("traverse", "resume", str(number))
        shell.switch(STATION)
        if in_hand(screen.job).end:
            shell.go(VERDICT, number)

    text = "Its stations, and all that was measured from them, go back to unadjusted positions."
    if ended.status != "accepted":
        text = "It goes on from where it was left."
    shell.confirm("Reopen traverse %d?" % number, text, then)
