"""Why a traverse has failed."""

from tribrach.survey.traverse_rows import Rows
from tribrach.survey.traverse_suspects import suspects
from tribrach.ui import INVERSE, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.screen import Screen
from tribrach.ui.traverse_review import ids_of, show_stations
from tribrach.ui.traverse_setup import set_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.survey.traverse_closure import Closure
    from tribrach.ui.traverse_closure import Verdict

_NO_SUSPECT = {
    "clean": "The job's accuracy explains it: the limit may be too tight.",
    "unclear": "No one angle or leg explains it. Check the known points.",
    "untestable": "Without a bearing tie, any angle or leg could be the cause.",
    "height": "Any leg could be the cause. Check each HI and HT.",
}


class Why(Screen):
    """One suspect a page."""

    modal = True

    def __init__(self, verdict: "Verdict", closure: "Closure") -> None:
        self.shell, self.number, self.page = verdict.shell, verdict.kept, 0
        rows = Rows(self.job, verdict.state)
        self.running = not rows.state["ended"]
        self.status, found = suspects(rows, closure)
        self.found = [(kind, i, size, ids_of(rows, kind, i)) for kind, i, size in found]
        if closure.exceeded == ["height"] and not found:
            self.status = "height"

    def view(self) -> list[str]:
        if not self.found:
            rows = [TITLE + "Why it fails", headline("Can't tell")] + wrap(_NO_SUSPECT[self.status])
            return padded(rows, 6) + [INVERSE + spread("C Back", "2 Stations")]
        kind, _, size, ids = self.found[self.page]
        what = {"angle": "angle at", "leg": "distance", "height": "height"}[kind]
        title = "Wrong " + what if self.status == "found" else "Maybe " + what
        count = len(self.found)
        return [
            TITLE + spread(title, "%d/%d" % (self.page + 1, count) if count > 1 else ""),
            headline("-".join([fit(id, 21 // len(ids)) for id in ids])),
            spread("Off by", (self.angle if kind == "angle" else self.length)(-size)),
            "It explains it all." if self.status == "found" else "This is not certain.",
            "B: the next suspect" if count > 1 else "",
            INVERSE + ("1 Measure %s again" % fit(ids[0], 5) if self.running else ""),
            INVERSE + spread("C Back", "2 Stations"),
        ]

    def press(self, key: str) -> None:
        if key in "AB" and self.found:
            self.page = (self.page + (1 if key == "B" else -1)) % len(self.found)
        elif key == "1" and self.found and self.running:
            set_up(self.shell, self.found[self.page][1])
        elif key == "2":
            show_stations(self, self.number)
        else:
            super().press(key)
