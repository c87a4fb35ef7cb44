"""The questions that begin a new traverse."""

from tribrach.core.units import format_angle
from tribrach.job.checks import WARN
from tribrach.job.entries import length_field
from tribrach.job.point import ADJUSTED, CONTROL, KINDS, Point
from tribrach.ui.ask import AS_SENT, ask_height, ask_point
from tribrach.ui.menu import Item
from tribrach.ui.opening import Opening, ask_known, leaving
from tribrach.workflows.traverse.rules.state import traverses
from tribrach.workflows.traverse.screens import STATION

_STARTS = (
    ("Known backsight", "point"),
    ("Backsight bearing", "bearing"),
    ("First leg bearing", "leg"),
    ("No bearing", "none"),
)


class Beginnings(Opening):
    title = "Start with"

    def items(self) -> list[Item]:
        return [Item(label, self._station, kind) for label, kind in _STARTS]

    def _station(self, kind: str) -> None:
        shell = self.shell

        def height(start: Point) -> None:
            ask_height(shell, "Instr. height", None, lambda hi: self._tie(kind, start, hi), AS_SENT)

        def chosen(point: Point) -> None:
            if point.kind in (CONTROL, ADJUSTED):
                height(point)
            else:
                text = "It is a %s point, not control. Its error goes into the traverse."
                text %= KINDS[point.kind]
                shell.confirm("Start on %s?" % point.id, text, lambda: height(point))

        leaving(ask_point(shell, "Start point", "", chosen))

    def _tie(self, kind: str, start: Point, hi: int | None) -> None:
        shell = self.shell

        def begin(text: str) -> None:
            known = traverses(self.job)
            number, rounds = known.count + 1, known.current.rounds if known.current else 1
            arguments = str(number), start.id, length_field(hi), kind, text, str(rounds)
            checks = shell.book.act("traverse", "start", *arguments).checks
            if checks:
                shell.alert(checks)
            else:
                shell.switch(STATION)

        def backsight(point: Point) -> None:
            if (point.e, point.n) == (start.e, start.n):
                shell.tell(WARN, "Same point", "The backsight cannot be the station.")
            else:
                begin(point.id)

        if kind == "none":
            begin("")
        elif kind == "point":
            ask_known(shell, "Backsight", backsight)
        else:
            from tribrach.ui.bearing import ask_bearing

            title = "To backsight" if kind == "bearing" else "First leg"
            ask_bearing(shell, title, None, lambda angle: begin(format_angle(angle, "gon", 6)))
