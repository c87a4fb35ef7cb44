"""Line levelling: the running height, and the misclosure once a known height is reached."""

from tribrach.core.units import format_length
from tribrach.instruments.reading import LEVEL
from tribrach.job.checks import Outcome
from tribrach.job.recorder import Aim
from tribrach.ui import BANG, CROSS, INVERSE, TICK, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.field import Field
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.levelling.rules.state import (
    BACK,
    BROKEN,
    FORE,
    OPEN,
    PASSED,
    UNJUDGED,
    Line,
    level_work,
)
from tribrach.workflows.levelling.screens.questions import NAMES, press


class Levelling(Screen):
    measures = False  # the protocols are a total station's

    def __init__(self, shell: Shell, kind: str = "", target: str = "") -> None:
        self.shell = shell
        self.kind, self.target = kind, target  # of the next sight, if that was chosen

    def kept(self) -> tuple[str, str]:
        return self.kind, self.target

    def choose(self, kind: str = "", target: str = "") -> None:
        self.kind, self.target = kind, target
        self.shell.remember()

    def fine(self, value: int | None, sign: bool = False) -> str:
        text = format_length(value or 0, self.job.settings["length"], 4)
        return "+" + text if sign and (value or 0) >= 0 else text

    def foreground(self) -> None:
        work = level_work(self.job)
        if not work.line or work.line.due == BACK:
            self.kind = self.target = ""
        if work.line:
            self._rows = self._running(work.line)
            return
        text = "Start here, or start a line on the digital level."
        rows = [TITLE + spread("Level", "%d ended" % work.count), headline("No line")]
        self._rows = rows + padded(wrap(text), 3) + ["2 Replace heights" if work.count else ""]

    def _running(self, line: Line) -> list[str]:
        work, verdict = level_work(self.job), line.verdict(self.job.settings)
        name, now, unit = verdict.name, line.so_far(), self.job.settings["length"]
        title = TITLE + spread("From " + fit(line.start, 6), "Setup %d" % now.setups)
        if name == BROKEN:
            text = "A reading is missing. Undo, or end the line with 5."
            return [title, headline(CROSS + " BROKEN")] + padded(wrap(text), 4)
        paced = "No distances"
        if now.has_distances:
            balance, length = [format_length(v, unit, 0) for v in (now.balance, now.length)]
            paced = spread("B-F " + balance, "Run " + length + unit[-2:])
        if name != OPEN:
            mark = TICK if name == PASSED else BANG if name == UNJUDGED else CROSS
            limit = spread("Limit", self.fine(verdict.limit))
            return [
                TITLE + spread("Misclosure", fit(line.reached, 10)),
                headline(mark + self.fine(verdict.misclosure, True)),
                "Limit needs length" if name == UNJUDGED else limit,
                spread("Levelled", self.fine(now.height)),
                paced,
                "1 Go on from here",
            ]
        return [
            title,
            headline(self.fine(work.last_height)),
            spread(NAMES[work.last_kind], fit(work.last_id, 8) or "TP"),
            "" if now.collimation is None else spread("Collimation", self.fine(now.collimation)),
            paced,
            spread("1 " + NAMES[self.kind or line.due], fit(self.target, 6)),
        ]

    def view(self) -> list[str]:
        line = level_work(self.job).line
        keys = spread("1 Start", "4 Undo")
        if line:
            keys = "2Int 3Name 4Undo 5End" if line.due == FORE else spread("4 Undo", "5 End")
        return self._rows + [INVERSE + keys]

    def aim(self) -> Aim | None:
        line = level_work(self.job).line
        if not line:
            return None
        kind, id = (self.kind, self.target) if self.kind and line.due == FORE else (line.due, "")
        return Aim("levelling " + kind, id, (LEVEL,))

    def shot(self, outcome: Outcome) -> bool:
        if outcome.kind == LEVEL:
            self.choose()
            # A field that waits for this reading would take it a second time.
            stack = self.shell.stack
            stack[:] = [screen for screen in stack if not isinstance(screen, Field)]
        self.foreground()
        return outcome.kind == LEVEL

    def press(self, key: str) -> None:
        if key in "12345":
            press(self, key)
        elif key == "C" and self.kind:
            self.choose()
            self.foreground()
        else:
            super().press(key)
