"""A first station on a site that has no coordinates yet."""

from tribrach.core.units import MAX_COORDINATE, MAX_REACH, parse_length
from tribrach.job import corrections
from tribrach.job.browse import has_given
from tribrach.job.entries import RAW, length_field, point_entry
from tribrach.job.point import CONTROL, DESIGN
from tribrach.job.recorder import Aim
from tribrach.ui.ask import AS_SENT, ask_height, ask_length, ask_new_id, ask_target_height
from tribrach.ui.menu import Item, Menu
from tribrach.ui.opening import leaving
from tribrach.ui.shell import Shell

_OFFERED = "1000", "5000", "100"  # unlike each other, so that a swap of east and north shows
_AXES = ("E", "East", MAX_COORDINATE), ("N", "North", MAX_COORDINATE), ("H", "Height", MAX_REACH)


class Assumed(Menu):
    """Nothing is stored before the last question."""

    resumes = False

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "Assumed station")
        self.id = self.job.free_id("S1")
        self.at = [parse_length(text, self.job.settings["length"]) for text in _OFFERED]

    def aim(self) -> Aim:
        return Aim(RAW)

    def items(self) -> list[Item]:
        axes = [Item(_AXES[i][0], self._ask, i, value=self.length(self.at[i])) for i in range(3)]
        name = Item("Id", ask_new_id, self.shell, "New station", self.id, self._name, value=self.id)
        return [Item("Start", self._start), name] + self.in_order(axes) + [Item("Hz 0 is north")]

    def _name(self, id: str) -> None:
        self.id = id
        self.foreground()

    def _ask(self, i: int) -> None:
        def store(value: int) -> None:
            self.at[i] = value
            self.foreground()

        ask_length(self.shell, _AXES[i][1], self.at[i], store, "", _AXES[i][2])

    def _start(self) -> None:
        job = self.job
        if (
            job.shots
            or job.points.site.has_fixes
            or has_given(job, CONTROL)
            or has_given(job, DESIGN)
        ):
            text = "The job's other points will not fit with those from this station."
            self.shell.confirm("Assume anyway?", text, self._heights, True)
        else:
            self._heights()

    def _heights(self) -> None:
        def then(hi: int | None) -> None:
            ask_target_height(self, lambda: self._set_up(hi))

        ask_height(self.shell, "Instr. height", None, then, AS_SENT)
        leaving(self.shell.top)  # type: ignore[arg-type]

    def _set_up(self, hi: int | None) -> None:
        shell, id = self.shell, self.job.free_id(self.id)
        corrections.enter(shell.book, point_entry(CONTROL, id, self.at))
        shell.book.write("S", shell.book.now(), "oriented", id, length_field(hi), "")
        shell.switch("measure.Measure")
        shell.toast(self.scale(self.at))
