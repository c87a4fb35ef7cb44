"""A setup's residuals and solution, and what can be done about one sight."""

from tribrach.core import divide
from tribrach.job.checks import WARN
from tribrach.job.sightings import less
from tribrach.ui import CROSS, fit
from tribrach.ui.menu import Item, Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.workflows.station.screens.sights import Sights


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
        ray = result.ray(id)
        if not ray:
            return "off"
        plan, up = result.offset(ray), abs(ray.v_height or 0)
        if up > max(plan or 0, self.job.settings["tol_height"]):
            return "H " + self.length(up)
        return self.length(plan)

    def items(self) -> list[Item]:
        items = []
        for sight in self.sights.setup.sights:
            label = fit(sight.id, 10) + (CROSS if sight.id == self.sights.result.suspect else "")
            items.append(Item(label, self._open, sight.id, value=self._miss(sight.id)))
        return items

    def _open(self, id: str) -> None:
        self.shell.push(OneSight(self.sights, id))


class OneSight(_Page):
    def items(self) -> list[Item]:
        sights, id = self.sights, self.id
        sight, ray = sights.setup.sight(id), sights.result.ray(id)
        self.title = "Sight " + id
        if not sight:
            return []
        refs = [shot.ref for shot in sight.shots]
        turn, along, up = (ray.v_hz, ray.v_distance, ray.v_height) if ray else (None, None, None)
        return [
            Item("Switch off" if sight.on else "Switch on", sights.switch, id, not sight.on),
            Item("Measure again", self._again, refs),
            Item("Other id", self._ask_id, refs),
            Item("Shots", value=str(len(refs))),
            Item("vHz", value=self.angle(turn)),
            Item("vDistance", value=self.length(along, True)),
            Item("vHeight", value=self.length(up, True)),
        ]

    def _again(self, refs: list[int]) -> None:
        self.shell.book.amend(refs, "void", "1")
        self.sights.select(self.id)
        self.shell.back_to(self.sights)

    def _ask_id(self, refs: list[int]) -> None:
        from tribrach.ui.ask import ask_point

        def relabel(id: str) -> None:
            self.sights.relabel(refs, id)
            self.shell.back_to(self.sights)

        ask_point(self.shell, "It was point", "", lambda point: relabel(point.id))


class Solution(_Page):
    def items(self) -> list[Item]:
        setup, result = self.sights.setup, self.sights.result
        self.title = "Station " + (setup.station or "")
        place, found = result.place, result.solution
        items = []
        if place:
            at = place.e, place.n, less(place.axis, setup.hi)
            items += [Item(row) for row in self.position(at)]
            items.append(Item("Orient.", value=self.angle(place.orientation)))
        if not setup.given:
            other = "helmert" if setup.method == "adjust" else "adjust"
            name = "Helmert" if other == "adjust" else "Least sq."
            items.append(Item("Method", self._method, other, value=name))
            if found:
                items.append(Item("Best next point", self._suggest, found.sigma_point))
        if result.checks:
            items.append(Item("Warnings", self.shell.alert, result.checks))
        if found:
            items.append(Item("Point error", value=self.length(found.sigma_point)))
            if found.scale is not None:
                items.append(Item("Scale ppm", value=str(divide(found.scale, 1000))))
            items.append(Item("Redundancy", value=str(found.redundancy)))
        return items

    def _method(self, method: str) -> None:
        self.shell.book.act("station", "method", method)
        self.sights.changed()

    def _suggest(self, error_now: int | None) -> None:
        from tribrach.workflows.station.rules.advice import suggest

        shell, sights = self.shell, self.sights
        best = suggest(self.job, sights.result)
        if not best:
            shell.tell(WARN, "No point to add", "The job has no other control point in reach.")
            return
        id, error = best

        def aim() -> None:
            sights.select(id)
            shell.pop()

        figures = self.length(error_now), self.length(error)
        shell.confirm("Best is " + id, "Point error now %s, with it %s. Sight it?" % figures, aim)
