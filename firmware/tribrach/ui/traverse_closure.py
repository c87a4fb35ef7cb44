"""A traverse's misclosures beside their limits, under one verdict."""

from tribrach.core import SurveyError
from tribrach.core.traverse_limits import CHECKS
from tribrach.resident import age
from tribrach.survey.traverse_closure import Closure
from tribrach.survey.traverse_rows import load
from tribrach.ui import (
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
)  # fmt: skip
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.recorder import Aim
    from tribrach.ui.traverse_station import Station

_LABELS = ("Angle", "Along", "Across", "Linear", "Height")


def _ratio(n: int) -> str:
    return "1:%d" % n if n < 1_000_000 else "1:%dM" % (n // 1_000_000)


def announce(station: "Station", outcome: "Outcome") -> None:
    """Show the closure after a shot that has changed it."""
    shell, state = station.shell, station.state
    shown: "list[Any]" = [s for s in shell.stack if s.route == "traverse_closure.Verdict"]
    at_end = state["at"] == state["paged"] + len(state["tail"]) - 1
    if shown:
        shown[0].foreground()
        outcome.signal = shown[0].signal
    elif state["shots"][1] and (at_end or [s for s in state["shots"][1] if s[4]]):
        shell.go("traverse_closure.Verdict", state["number"])
        shell.top.sound()  # type: ignore[attr-defined]


class Verdict(Screen):
    """kept is the traverse's number. Shots go on to the station below."""

    modal = True
    closes = False  # there is a closure to show
    _closure: "Closure | None" = None  # until its forecast is made
    signal = "warn"
    _top = _turns = 0
    _seen: "Any" = None

    @property
    def state(self) -> "Any":
        return load(self.job, self.kept)

    def aim(self) -> "Aim | None":
        return self.shell.active.aim()

    def code(self) -> "tuple[object, ...]":
        return self.shell.active.code()

    def sound(self) -> None:
        self.shell.board.signal(self.signal)

    def _small(self, angle: int | None) -> str:
        """Without the degrees, where there are none."""
        text = self.angle(angle)
        return text.replace("0°", "") if text.lstrip("-").startswith("0°") else text

    def foreground(self) -> None:
        book = self.shell.book
        if self._seen == book.journal.size:
            return
        self._seen, state = book.journal.size, self.state
        self._top, self._turns, self._keys = 0, 0, "C Back"
        try:
            if not state:
                raise SurveyError("its start point is lost")
            self._keys = "1Info 4Reopen" if state["ended"] else "1Info"
            closure = Closure(self.job, state)
        except SurveyError as error:
            self.closes, self._closure, self.signal = False, None, "warn"
            self._head, self._rows = headline("No closure"), wrap("Cause: %s." % error)
            return
        traverse, verdict = closure.traverse, closure.verdict
        self.signal = "warn" if verdict == "open" else verdict
        self._head = headline(TICK + " PASS" if verdict == "pass" else "! OPEN")
        if verdict == "fail":
            self._head = BIG_INVERSE + CROSS + " FAIL"
            self._keys = "1Why" + self._keys[5:]
        rows = self._rows = wrap("Nothing checks it.") if verdict == "open" else []
        for key, label in zip(CHECKS, _LABELS):
            value, limit = getattr(traverse, key), closure.limits.get(key)
            if value is None:
                continue
            show = self._small if key == "angular" else self.length
            text = show(value)
            if limit is not None:
                mark = CROSS if key in closure.exceeded else TICK
                text += "/" + show(limit) + mark
            elif key == "linear" and traverse.ratio:
                text += " " + _ratio(traverse.ratio)
            rows += [label, spread("", text)] if len(text) > 17 else [spread(label, text)]
        if traverse.ratio and closure.least_ratio:
            mark = CROSS if "linear" in closure.exceeded else TICK
            rows.append(
                spread("", _ratio(traverse.ratio) + "/" + _ratio(closure.least_ratio) + mark)
            )
        if traverse.end and traverse.height is None:
            rows.append("Heights not checked")
        if not state["ended"]:
            self._keys += " 2Tie" if traverse.end and traverse.angular is None else ""
            self._keys += " 5Accept"
        self.closes, self._closure, self._turns = True, closure, 2

    def tick(self, now: int) -> bool:
        """The forecast takes as long as the closure, so it follows the verdict onto the screen."""
        closure = self._closure
        self._turns = max(self._turns - 1, -1)
        if self._turns or not closure:
            return False
        self._closure = None
        age()
        end, middle = closure.forecast()
        if not closure.traverse.end:
            self._rows.append(spread("Error at end", self.length(end)))
        elif closure.verdict == "pass":
            self._rows.append(spread("Error at middle", self.length(middle)))
        return True

    def view(self) -> list[str]:
        hint = getattr(self.shell.active, "hint", "")
        more = "B" + DOWN if self._top + 5 < len(self._rows) else ""
        keys = spread(fit(hint, 18) or self._keys, more)
        return [self._head] + padded(self._rows[self._top :], 5) + [INVERSE + keys]

    def press(self, key: str) -> None:
        if key in "AB":
            self._top = max(len(self._rows) - 5, 0) if key == "B" else 0
        elif key in "1245" and self.state:
            from tribrach.ui import traverse_review

            traverse_review.press(self, key)
        else:
            super().press(key)
