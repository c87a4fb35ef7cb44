"""A traverse's misclosures beside their limits, under one verdict."""

from tribrach.core import SurveyError
from tribrach.job.recorder import Aim
from tribrach.ui import (
    BANG,
    BIG_INVERSE,
    CROSS,
    DOWN,
    INVERSE,
    TICK,
    fit,
    headline,
    padded,
    spread,
    wrap,
)
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.traverse.rules.state import Traverse, load
from tribrach.workflows.traverse.screens import STATIONS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.workflows.traverse.rules.closure import Closure

_MISCLOSURES = (
    ("angular", "Angle"),
    ("along", "Along"),
    ("across", "Across"),
    ("linear", "Linear"),
    ("height", "Height"),
)


def _ratio(n: int) -> str:
    return "1:%d" % n if n < 1_000_000 else "1:%dM" % (n // 1_000_000)


class Verdict(Screen):
    """Shots go on to the station below."""

    modal = True
    signal = "warn"
    _closure: "Closure | None" = None  # only while this screen is on top, as its code is large
    _top = 0
    _turns = 0  # until the forecast is made
    _seen = -1  # the journal's size when the closure was worked out

    def __init__(self, shell: Shell, number: int) -> None:
        self.shell, self.number = shell, number

    def kept(self) -> tuple[int]:
        return (self.number,)

    def aim(self) -> Aim | None:
        return self.shell.active.aim()

    def prepare(self) -> bool:
        return self.shell.active.prepare()

    def sound(self) -> None:
        self.shell.board.signal(self.signal)

    def _small(self, angle: int | None) -> str:
        """Without the degrees, where there are none."""
        text = self.angle(angle)
        return text.replace("0°", "") if text.lstrip("-").startswith("0°") else text

    def foreground(self) -> None:
        from tribrach.workflows.traverse.rules.closure import Closure

        size = self.shell.book.journal.size
        if self._seen != size:
            self._top = 0
        elif self._closure:
            return
        self._seen, traverse = size, load(self.job, self.number)
        self._turns, self._keys, self._closure = 0, "C Back", None
        try:
            if not traverse:
                raise SurveyError("its start point is lost")
            self._keys = "1Info 4Reopen" if traverse.ended else "1Info"
            closure = self._closure = Closure(self.job, traverse)
        except SurveyError as error:
            self.signal = "warn"
            self._head, self._rows = headline("No closure"), wrap("Cause: %s." % error)
            return
        figures, verdict = closure.figures, closure.verdict
        self.signal = "warn" if verdict == "open" else verdict
        self._head = headline(TICK + " PASS" if verdict == "pass" else "! OPEN")
        if traverse.lost:
            self._head, self.signal = headline(BANG + " IN DOUBT"), "warn"
        if verdict == "fail":
            self.signal = verdict
            self._head = BIG_INVERSE + CROSS + " FAIL"
            self._keys = "1Why" + self._keys[5:]
        if not traverse.ended:
            self._keys += " 2Tie 5Accept" if figures.end and figures.angular is None else " 5Accept"
        self._rows, self._turns = self._misclosures(closure), 2

    def _misclosures(self, closure: "Closure") -> list[str]:
        figures = closure.figures
        rows = wrap("Nothing checks it.") if closure.verdict == "open" else []
        if closure.traverse.lost:
            rows = wrap("Its check on %s was withdrawn." % closure.traverse.lost)
        for key, label in _MISCLOSURES:
            value, limit = getattr(figures, key), closure.limits.get(key)
            if value is None:
                continue
            show = self._small if key == "angular" else self.length
            text = show(value)
            if limit is not None:
                text += "/" + show(limit) + (CROSS if key in closure.exceeded else TICK)
            elif key == "linear" and figures.ratio:
                text += " " + _ratio(figures.ratio)
            rows += [label, spread("", text)] if len(text) > 17 else [spread(label, text)]
        if figures.ratio and closure.least_ratio:
            text = _ratio(figures.ratio) + "/" + _ratio(closure.least_ratio)
            rows.append(spread("", text + (CROSS if "linear" in closure.exceeded else TICK)))
        if figures.end and figures.height is None:
            rows.append("Heights not checked")
        return rows

    def tick(self, now: int) -> bool:
        """The forecast takes as long as the closure, so it follows the verdict onto the screen."""
        closure = self._closure
        self._turns = max(self._turns - 1, -1)
        if self._turns or not closure:
            return False
        end, middle = closure.forecast()
        if not closure.figures.end:
            self._rows.append(spread("Error at end", self.length(end)))
        elif closure.verdict == "pass":
            self._rows.append(spread("Error at middle", self.length(middle)))
        return True

    def view(self) -> list[str]:
        more = "B" + DOWN if self._top + 5 < len(self._rows) else ""
        keys = spread(fit(self.shell.active.hint, 18) or self._keys, more)
        return [self._head] + padded(self._rows[self._top :], 5) + [INVERSE + keys]

    def press(self, key: str) -> None:
        traverse = load(self.job, self.number) if key in "1245" else None
        if key in "AB":
            self._top = max(len(self._rows) - 5, 0) if key == "B" else 0
        elif traverse:
            self.foreground()  # a shot that disagreed has changed the journal, but not the screen
            self._choose(key, traverse, self._closure)
        else:
            super().press(key)

    def _choose(self, key: str, traverse: Traverse, closure: "Closure | None") -> None:
        shell = self.shell
        if key == "1":
            if closure and closure.exceeded:
                shell.go("traverse.why.Why", closure)
            else:
                shell.go(STATIONS, self.number)
            self._closure = None
        elif key == "2" and closure and closure.figures.end and not traverse.ended:
            from tribrach.workflows.traverse.screens.setup import set_up

            set_up(shell, len(closure.figures.legs))
        elif key in "45":
            from tribrach.workflows.traverse.screens.review import accept, reopen

            if key == "4" and traverse.ended:
                reopen(self, traverse.number, traverse.ended)
            elif key == "5" and closure and not traverse.ended:
                accept(self, closure)
