"""The job's traverses, and the questions that begin a new one."""

from tribrach.core.units import exact_length, format_angle
from tribrach.survey.checks import WARN
from tribrach.survey.points import ADJUSTED, CONTROL, KINDS
from tribrach.survey.traverse_rows import load
from tribrach.ui import CROSS, TICK
from tribrach.ui.field import ask_angle, ask_height, ask_point
from tribrach.ui.opening import Opening, ask_known
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.survey.points import Point
    from tribrach.ui.screen import Item

_STARTS = (
    ("Known backsight", "point"),
    ("Backsight bearing", "bearing"),
    ("First leg bearing", "leg"),
    ("No bearing", "none"),
)


class Traverses(Menu):
    """The newest comes first, so that 1 goes on with it."""

    title = "Traverse"
    sleeps = True

    def items(self) -> "list[Item]":
        items: "list[Item]" = []
        new = 0
        for number in range(self.job.work.get("traverses", 0), 0, -1):
            state = load(self.job, number)
            if state:
                status, _, verdict, _ = state["ended"] or ("running", 0, "", 0)
                text = {"pass": TICK + status, "fail": CROSS + status}.get(
                    verdict, verdict or status
                )
                new = new or int(status == "running" and not items)
                items.append(("No. %d" % number, text, lambda n=number: self._open(n)))  # type: ignore[misc]
        items.insert(new, ("New traverse", "", self._new))
        return items

    def _open(self, number: int) -> None:
        shell, state = self.shell, load(self.job, number)
        if state and state["ended"]:
            shell.go("traverse_closure.Verdict", number)
            return
        if state is not self.job.work["traverse"]:
            shell.book.act("traverse", "resume", str(number))
        shell.switch("traverse_station.Station")

    def _new(self) -> None:
        items: "list[Item]" = [
            (label, "", lambda kind=kind: self._station(kind)) for label, kind in _STARTS
        ]
        self.shell.push(Opening(self.shell, "Start with", items))

    def _station(self, kind: str) -> None:
        shell = self.shell

        def chosen(point: "Point") -> None:
            def height() -> None:
                blank = "as the instrument sends it"
                ask_height(shell, "Instr. height", None, lambda h: self._tie(kind, point, h), blank)

            if point.kind in (CONTROL, ADJUSTED):
                height()
            else:
                text = "It is a %s point, not control. Its error goes into the traverse."
                shell.confirm("Start on %s?" % point.id, text % KINDS[point.kind], height)

        ask_point(shell, "Start point", "", chosen)

    def _tie(self, kind: str, start: "Point", hi: int | None) -> None:
        shell = self.shell

        def begin(text: str) -> None:
            last = self.job.work.get("traverse")
            checks = shell.book.act(
                "traverse", "start", str(self.job.work.get("traverses", 0) + 1), start.id,
                "" if hi is None else exact_length(hi), kind, text,
                str(last["rounds"] if last else 1),
            ).checks  # fmt: skip
            if checks:
                shell.alert(checks)
            else:
                shell.switch("traverse_station.Station")

        def backsight(point: "Point") -> None:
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
