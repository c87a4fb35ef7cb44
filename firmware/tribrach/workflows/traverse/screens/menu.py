"""The job's traverses, and the questions that begin a new one."""

from tribrach.core.units import format_angle
from tribrach.job.checks import WARN
from tribrach.job.entries import length_field
from tribrach.job.point import ADJUSTED, CONTROL, KINDS, Point
from tribrach.ui import CROSS, TICK
from tribrach.ui.ask import AS_SENT, ask_angle, ask_height, ask_point
from tribrach.ui.menu import Item, Menu
from tribrach.ui.opening import Opening, ask_known
from tribrach.workflows.traverse.rules.state import load, traverses
from tribrach.workflows.traverse.screens import STATION, VERDICT

_STARTS = (
    ("Known backsight", "point"),
    ("Backsight bearing", "bearing"),
    ("First leg bearing", "leg"),
    ("No bearing", "none"),
)


class Traverses(Menu):
    """The newest comes first, so that 1 goes on with it."""

    title = "Traverse"

    def items(self) -> list[Item]:
        items: list[Item] = []
        new = 0
        for number in range(traverses(self.job).count, 0, -1):
            traverse = load(self.job, number)
            if traverse:
                ended, text = traverse.ended, "running"
                if ended:
                    marked = {"pass": TICK + ended.status, "fail": CROSS + ended.status}
                    text = marked.get(ended.verdict, ended.verdict or ended.status)
                elif not items:
                    new = 1
                items.append(Item("No. %d" % number, self._open, number, value=text))
            self.job.progress(0)
        items.insert(new, Item("New traverse", self._new))
        return items

    def _open(self, number: int) -> None:
        shell, traverse = self.shell, load(self.job, number)
        if traverse and traverse.ended:
            shell.go(VERDICT, number)
            return
        if traverse is not traverses(self.job).current:
            shell.book.act("traverse", "resume", str(number))
        shell.switch(STATION)

    def _new(self) -> None:
        items = [Item(label, self._station, kind) for label, kind in _STARTS]
        self.shell.push(Opening(self.shell, "Start with", items))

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

        ask_point(shell, "Start point", "", chosen)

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
            title = "To backsight" if kind == "bearing" else "First leg"
            ask_angle(shell, title, None, lambda angle: begin(format_angle(angle, "gon", 6)))
