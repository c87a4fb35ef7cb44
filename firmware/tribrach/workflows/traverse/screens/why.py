"""Why a traverse has failed."""

from tribrach.core import MM, divide
from tribrach.ui import INVERSE, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.screens import STATIONS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.workflows.traverse.rules.closure import Closure

_KINDS = {"angle": "angle at", "leg": "distance", "height": "height", "prism": "prism"}
_NO_SUSPECT = {
    "clean": "The job's accuracy explains it: the limit may be too tight.",
    "unclear": "No one angle or leg explains it. Check the known points.",
    "untestable": "Without a bearing tie, any angle or leg could be the cause.",
    "height": "Any leg could be the cause. Check each HI and HT.",
}


class Why(Screen):
    """One suspect a page."""

    modal, resumes = True, False

    def __init__(self, shell: Shell, closure: "Closure") -> None:
        from tribrach.workflows.traverse.rules.suspects import suspects

        self.shell, self.number, self.page = shell, closure.traverse.number, 0
        self.running, self.start = not closure.traverse.ended, closure.traverse.ref
        rows = Rows(self.job, closure.traverse)
        self.status, self.found = suspects(rows, closure)
        self.ids = [suspect.ids(rows) for suspect in self.found]
        if closure.exceeded == ["height"] and not self.found:
            self.status = "height"

    def view(self) -> list[str]:
        if not self.found:
            rows = [TITLE + "Why it fails", headline("Can't tell")] + wrap(_NO_SUSPECT[self.status])
            return padded(rows, 6) + [INVERSE + spread("C Back", "2 Stations")]
        suspect, ids, count = self.found[self.page], self.ids[self.page], len(self.found)
        title = ("Wrong " if self.status == "found" else "Maybe ") + _KINDS[suspect.kind]
        if suspect.kind == "prism":
            where, remedy = "All legs", "1 Field book"
            size = spread("Constant needs", "%+dmm" % divide(suspect.size, MM))
        else:
            where = "-".join([fit(id, 21 // len(ids)) for id in ids])
            remedy = "1 Measure %s again" % fit(ids[0], 5) if self.running else ""
            show = self.angle if suspect.kind == "angle" else self.length
            size = spread("Off by", show(-suspect.size))
        return [
            TITLE + spread(title, "%d/%d" % (self.page + 1, count) if count > 1 else ""),
            headline(where),
            size,
            "It explains it all." if self.status == "found" else "This is not certain.",
            "B: the next suspect" if count > 1 else "",
            INVERSE + remedy,
            INVERSE + spread("C Back", "2 Stations"),
        ]

    def press(self, key: str) -> None:
        if key in "AB" and self.found:
            self.page = (self.page + (1 if key == "B" else -1)) % len(self.found)
        elif key == "1" and self.found and self.found[self.page].kind == "prism":
            self.shell.go("repair.book.Page", self.start)
        elif key == "1" and self.found and self.running:
            from tribrach.workflows.traverse.screens.setup import set_up

            set_up(self.shell, self.found[self.page].station)
        elif key == "2":
            self.shell.go(STATIONS, self.number)
        else:
            super().press(key)
