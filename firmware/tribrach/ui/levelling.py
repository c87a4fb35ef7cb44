"""Line levelling: the running height, and the misclosure once a known height is reached."""

from tribrach.core.units import format_length
from tribrach.survey import levelling
from tribrach.survey.levelling import BACK, BROKEN, FORE, OPEN, PASSED, SIDE, UNJUDGED
from tribrach.ui import BANG, CROSS, INVERSE, TICK, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.survey.checks import Outcome
    from tribrach.survey.levelling import State
    from tribrach.survey.recorder import Aim

NAMES = {BACK: "Backsight", SIDE: "Intermediate", FORE: "Foresight", "start": "Start"}


class Levelling(Screen):
    """kept is [kind, id] of the next sight, if that was chosen."""

    measures = False  # the protocols are a total station's

    def fine(self, value: int, sign: bool = False) -> str:
        text = format_length(value, self.job.settings["length"], 4)
        return "+" + text if sign and value >= 0 else text

    def foreground(self) -> None:
        work = levelling.state(self.job)
        line = work["line"]
        if self.kept and (not line or levelling.due(line) == BACK):
            self.kept = None
        if line:
            self._rows = self._running(line)
            return
        text = "Start here, or start a line on the digital level."
        rows = [TITLE + spread("Level", "%d ended" % work["count"]), headline("No line")]
        self._rows = rows + padded(wrap(text), 4)

    def _running(self, line: "State") -> list[str]:
        kind, id, height = levelling.state(self.job)["last"]
        name, misclosure, limit = levelling.verdict(self.job.settings, line)
        now, unit = levelling.figures(line), self.job.settings["length"]
        title = TITLE + spread("From " + fit(line["start"], 6), "Setup %d" % now.setups)
        if name == BROKEN:
            text = "A reading is missing. Undo, or end the line with 5."
            return [title, headline(CROSS + " BROKEN")] + padded(wrap(text), 4)
        paced = "No distances"
        if now.has_distances:
            balance, length = [format_length(v, unit, 0) for v in (now.balance, now.length)]
            paced = spread("B-F " + balance, "Run " + length + unit[-2:])
        if name != OPEN:
            mark = TICK if name == PASSED else BANG if name == UNJUDGED else CROSS
            return [
                TITLE + spread("Misclosure", fit(line["sights"][FORE][2], 10)),
                headline(mark + self.fine(misclosure, True)),
                "Limit needs length" if name == UNJUDGED else spread("Limit", self.fine(limit)),
                spread("Levelled", self.fine(now.height)),
                paced,
                "1 Go on from here",
            ]
        due, target = self.kept or (levelling.due(line), "")
        return [
            title,
            headline(self.fine(height)),
            spread(NAMES[kind], fit(id, 8) or "TP"),
            "" if now.collimation is None else spread("Collimation", self.fine(now.collimation)),
            paced,
            spread("1 " + NAMES[due], fit(target, 6)),
        ]

    def view(self) -> list[str]:
        line = levelling.state(self.job)["line"]
        keys = spread("1 Start", "4 Undo")
        if line:
            fore = levelling.due(line) == FORE
            keys = "2Int 3Name 4Undo 5End" if fore else spread("4 Undo", "5 End")
        return self._rows + [INVERSE + keys]

    def aim(self) -> "Aim | None":
        line = levelling.state(self.job)["line"]
        if not line:
            return None
        due = levelling.due(line)
        kind, id = self.kept if self.kept and due == FORE else (due, "")
        return "levelling " + kind, id

    def code(self) -> "tuple[object, ...]":
        needed = super().code()
        from tribrach.ui.levelling_keys import press

        return needed, press

    def shot(self, outcome: "Outcome") -> bool:
        if outcome.kind == "level":
            self.kept = None
            self.shell.remember()
            # A field that waits for this reading would take it a second time.
            stack = self.shell.stack
            stack[:] = [screen for screen in stack if not hasattr(screen, "parse")]
        self.foreground()
        return outcome.kind == "level"

    def press(self, key: str) -> None:
        if key in "12345":
            from tribrach.ui.levelling_keys import press

            press(self, key)
        elif key == "C" and self.kept:
            self.kept = None
            self.shell.remember()
            self.foreground()
        else:
            super().press(key)
