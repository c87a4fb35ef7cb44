"""Starting a setup: on a known point, or as a free station."""

from tribrach.core.units import exact_length, format_angle
from tribrach.job.checks import WARN
from tribrach.job.entries import length_field
from tribrach.job.setup import Setup
from tribrach.ui import fit
from tribrach.ui.menu import Item
from tribrach.ui.opening import Opening, ask_known, leaving
from tribrach.ui.shell import STANDING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.field import Field

_SIGHTS = "station.sights.Sights"
_LISTED = "listed"  # a known point, with lists to choose from


class Setups(Opening):
    """Each choice asks its questions one after another; nothing is stored before the last."""

    title = "Setup"

    def items(self) -> list[Item]:
        setup = self.job.setup
        items = [
            Item("Known point", self._known, "known"),
            Item("Free station", self._free),
            Item("Known + bearing", self._known, "bearing"),
            Item("Circle is set", self._known, "oriented"),
        ]
        if setup and setup.kind != "none":
            name = fit(setup.station or "", 8)
            items.append(Item("This setup", self.shell.go, _SIGHTS, value=name))
            items.append(Item("Correct HI", self._correct_hi, setup, value=self.length(setup.hi)))
            go, count = self.shell.go, str(setup.trust.count or "")
            items.append(Item("Closing check", go, "stakeout.check.BacksightCheck", value=count))
            items.append(Item("Standing", go, STANDING))
        items.append(Item("Assumed station", self.shell.go, "station.assumed.Assumed"))
        return items + [Item("Control from list", self._known, _LISTED)]

    def leaves(self) -> bool:
        return self.cursor < 4 or self.cursor == len(self._shown) - 1

    def _known(self, kind: str) -> None:
        field = ask_known(self.shell, "Station", lambda point: self._height(kind, point.id))
        leaving(field)
        self._offer(kind, field)

    def _offer(self, kind: str, field: "Field", station: str = "") -> None:
        if kind == _LISTED:
            from tribrach.workflows.station.screens.control import offer_control

            offer_control(field, station)

    def _free(self) -> None:
        from tribrach.ui.ask import ask_new_id

        id = self.job.free_id("FS1")
        leaving(ask_new_id(self.shell, "New station", id, lambda id: self._height("free", id)))

    def _height(self, kind: str, id: str) -> None:
        from tribrach.ui.ask import AS_SENT, ask_height

        ask_height(self.shell, "Instr. height", None, lambda hi: self._tie(kind, id, hi), AS_SENT)

    def _tie(self, kind: str, id: str, hi: int | None) -> None:
        shell = self.shell

        def write(kind: str, bearing: str = "") -> None:
            shell.book.write("S", shell.book.now(), kind, id, length_field(hi), bearing)

        def by_bearing(angle: int) -> None:
            write("known", format_angle(angle, "gon", 6))
            shell.go(_SIGHTS, "bearing")

        def by_point(first: str) -> None:
            if first == id:
                shell.tell(WARN, "Same point", "The backsight cannot be the station.")
            else:
                write("known" if kind == _LISTED else kind)
                shell.go(_SIGHTS, first)

        if kind == "bearing":
            from tribrach.ui.bearing import ask_bearing

            ask_bearing(shell, "To backsight", None, by_bearing)
        elif kind == "oriented":
            write(kind)
            shell.switch("measure.Measure")
            shell.toast(self.scale(self.job.points.known(id).at))
        else:
            title = "First point" if kind == "free" else "Backsight"
            self._offer(kind, ask_known(shell, title, lambda point: by_point(point.id)), id)

    def _correct_hi(self, setup: Setup) -> None:
        from tribrach.ui.ask import ask_height

        shell = self.shell

        def then(hi: int) -> None:
            if hi == setup.hi:
                shell.toast("Nothing changes")
                return
            shell.book.amend([setup.first], "hi", exact_length(hi))
            self.foreground()
            if self.job.setup and self.job.setup.hi == hi:
                shell.toast("Heights recomputed")
            else:
                shell.tell(WARN, "Not corrected", "This HI comes with each shot. Set up here.")

        ask_height(shell, "Right HI", setup.hi, then)
