"""A setup's residuals and solution, and what can be done about one sight."""

from tribrach.core import divide
from tribrach.survey.checks import WARN
from tribrach.ui import CROSS, fit
from tribrach.ui.field import ask_point
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Item
    from tribrach.ui.sights import Sights


class _Page(Menu):
    modal = True

    def __init__(self, sights: "Sights", id: str = "") -> None:
        super().__init__(sights.shell)
        self.sights, self.id = sights, id


class SightList(_Page):
    """How far each sight misses in plan; in height, with an H, if that is more and too much."""

    title = "Sight      off by"

    def _miss(self, id: str) -> str:
        result = self.sights.result
        plan, up = result.offset(id), abs(result.residuals[id][2] or 0)
        if up > max(plan or 0, self.job.settings["tol_height"]):
            return "H " + self.length(up)
        return self.length(plan)

    def items(self) -> "list[Item]":
        sights = self.sights
        items: "list[Item]" = []
        for sight in sights.setup.sights:
            id = sight["id"]
            off = self._miss(id) if sight["on"] else "off"
            mark = CROSS if id == sights.result.suspect else ""
            items.append(
                (fit(id, 10) + mark, off, lambda id=id: self.shell.push(OneSight(sights, id)))  # type: ignore[misc]
            )
        return items


class OneSight(_Page):
    def items(self) -> "list[Item]":
        sights, shell, id = self.sights, self.shell, self.id
        sight = sights.setup.sight(id)
        self.title = "Sight " + id
        if not sight:
            return []
        refs = [shot[1] for shot in sight["shots"]]
        turn, along, up = sights.result.residuals.get(id, (None, None, None))

        def again() -> None:
            shell.book.amend(refs, "void", "1")
            leave(id)

        def relabel(new: str) -> None:
            sights.relabel(refs, new)
            leave(new)

        def leave(aim: str) -> None:
            sights.select(aim)
            while shell.top is not sights:
                shell.pop()

        on = sight["on"]
        return [
            ("Switch off" if on else "Switch on", "", lambda: sights.switch(id, not on)),
            ("Measure again", "", again),
            ("Other id", "", lambda: ask_point(shell, "It was point", "", lambda p: relabel(p.id))),
            ("Shots", str(len(refs)), None),
            ("vHz", self.angle(turn), None),
            ("vDistance", self.length(along, True), None),
            ("vHeight", self.length(up, True), None),
        ]


class Solution(_Page):
    def items(self) -> "list[Item]":
        setup, result = self.sights.setup, self.sights.result
        self.title = "Station " + (setup.station or "")
        place, found = result.place, result.solution
        items: "list[Item]" = []
        if place:
            height = None if place[2] is None or setup.hi is None else place[2] - setup.hi
            items += [(row, "", None) for row in self.position((place[0], place[1], height))]
            items.append(("Orient.", self.angle(place[3]), None))
        if not setup.given:
            other = "helmert" if setup.method == "adjust" else "adjust"
            name = "Helmert" if other == "adjust" else "Least sq."
            items.append(("Method", name, lambda: self._method(other)))
            if found:
                items.append(("Best next point", "", self._suggest))
        if result.checks:
            items.append(("Warnings", "", lambda: self.shell.alert(result.checks)))
        if found:
            items.append(("Point error", self.length(found.sigma_point), None))
            if found.scale is not None:
                items.append(("Scale ppm", str(divide(found.scale, 1000)), None))
            items.append(("Redundancy", str(found.redundancy), None))
        return items

    def _method(self, method: str) -> None:
        self.shell.book.act("station", "method", method)
        self.sights.changed()

    def _suggest(self) -> None:
        from tribrach.survey.free_station import suggest

        shell, sights = self.shell, self.sights
        best = suggest(self.job, sights.result)
        if not best:
            shell.tell(WARN, "No point to add", "The job has no other control point in reach.")
            return

        def aim() -> None:
            sights.select(best[0])
            shell.pop()

        now = self.length(sights.result.solution.sigma_point)
        text = "Point error now %s, with it %s. Sight it?" % (now, self.length(best[1]))
        shell.confirm("Best is " + best[0], text, aim)
