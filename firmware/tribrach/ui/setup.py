"""Starting a setup: on a known point, or as a free station."""

from tribrach.core.units import exact_length, format_angle
from tribrach.survey.checks import WARN
from tribrach.survey.points import following
from tribrach.ui import fit
from tribrach.ui.field import ask_angle, ask_height, ask_new_id
from tribrach.ui.opening import Opening, ask_known

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.screen import Item

_BLANK = "as the instrument sends it"


class Setups(Opening):
    """Each choice asks its questions one after another; nothing is stored before the last."""

    title = "Setup"
    sleeps = True

    def items(self) -> "list[Item]":
        shell, setup = self.shell, self.job.setup
        items: "list[Item]" = [
            ("Known point", "", lambda: self._known("known")),
            ("Free station", "", self._free),
            ("Known + bearing", "", lambda: self._known("bearing")),
            ("Circle is set", "", lambda: self._known("oriented")),
        ]
        if setup and setup.kind != "none":
            name = fit(setup.station or "", 8)
            items.append(("This setup", name, lambda: shell.go("sights.Sights")))
            items.append(("Correct HI", self.length(setup.hi), self._correct_hi))
        return items

    def _known(self, kind: str) -> None:
        ask_known(self.shell, "Station", lambda point: self._height(kind, point.id))

    def _free(self) -> None:
        id = "FS1"
        while self.job.points.get(id):
            id = following(id)
        ask_new_id(self.shell, "New station", id, lambda id: self._height("free", id))

    def _height(self, kind: str, id: str) -> None:
        shell = self.shell

        def then(hi: int | None) -> None:
            if kind == "bearing":
                ask_angle(
                    shell, "To backsight", None, lambda angle: self._start(kind, id, hi, angle)
                )
            elif kind == "oriented":
                self._start(kind, id, hi)
            else:
                title = "Backsight" if kind == "known" else "First point"
                ask_known(shell, title, lambda point: self._start(kind, id, hi, point.id))

        ask_height(shell, "Instr. height", None, then, _BLANK)

    def _start(self, kind: str, id: str, hi: int | None, first: "Any" = None) -> None:
        shell, bearing = self.shell, ""
        if first == id:
            shell.tell(WARN, "Same point", "The backsight cannot be the station.")
            return
        if kind == "bearing":
            kind, bearing, first = "known", format_angle(first, "gon", 6), "bearing"
        shell.book.write(
            "S", shell.book.now(), kind, id, "" if hi is None else exact_length(hi), bearing
        )
        if kind == "oriented":
            shell.switch("measure.Measure")
        else:
            shell.go("sights.Sights", first)

    def _correct_hi(self) -> None:
        shell = self.shell
        setup: "Any" = self.job.setup

        def then(hi: int) -> None:
            shell.book.amend([getattr(setup, "first", setup.ref)], "hi", exact_length(hi))
            self.foreground()
            if self.job.setup and self.job.setup.hi == hi:
                shell.toast("Heights recomputed")
            else:
                shell.tell(WARN, "Not corrected", "This HI comes with each shot. Set up here.")

        ask_height(shell, "Right HI", setup.hi, then)
