"""The site grid: pairs of points, how well they fit, and points taken between the grids."""

from tribrach.core import divide
from tribrach.core.geometry import length
from tribrach.job.checks import WARN, amount, worst
from tribrach.job.entries import point_entry
from tribrach.job.point import COMPUTED, DESIGN, MAX_TEXT, Point
from tribrach.job.transformation import Transformation
from tribrach.ui import INVERSE, MARKS, TITLE, fit, headline, padded, spread
from tribrach.ui.ask import ask_new_id, ask_point
from tribrach.ui.menu import Item, Menu
from tribrach.ui.screen import Screen
from tribrach.workflows.calibration import rules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tribrach.job.checks import Position


class SiteGrid(Screen):
    def foreground(self) -> None:
        found = self.found = rules.transformation(self.job)
        settings = self.job.settings
        self.checks = found.review(settings) if found else []
        count = len(self.job.points.site.pairs)
        top = "%d pair%s" % (count, "" if count == 1 else "s")
        if not found:
            text = ["Pair two or more", "separate points known", "in both grids."]
            self._rows = [TITLE + "Site grid", headline(top)] + text
            return
        plan = max([length(e, n) for e, n, _ in found.residuals]) if len(found.ids) > 2 else None
        self._rows = [
            headline("%s %s" % (MARKS[worst(self.checks)], top)),
            self.checks[0].title if self.checks else "All within limits",
            spread("Worst", self.length(plan) + " max " + self.length(settings["tol_position"])),
            spread("Scale", "%+dppm" % divide(found.scale, 1000)),
            spread("Turn", self.angle(found.rotation)),
        ]

    def view(self) -> list[str]:
        return self._rows + [INVERSE + "1Add 2Pairs 3Info", INVERSE + "4To site  5To nation."]

    def press(self, key: str) -> None:
        shell, found = self.shell, self.found
        if key == "1":
            ask_point(shell, "National point", "", self._second)
        elif key == "2":
            shell.push(Pairs(shell))
        elif key not in "345":
            super().press(key)
        elif not found:
            shell.tell(WARN, "No site grid yet", "Add two pairs with 1.")
        elif key == "3":
            self._details(found)
        else:
            title = "National point" if key == "4" else "Site point"
            ask_point(shell, title, "", lambda point: self._transform(point, key == "4"))

    def _second(self, national: Point) -> None:
        def add(site: Point) -> None:
            checks = self.shell.book.act("calibration", "pair", national.id, site.id).checks
            self.job.progress(0)
            self.foreground()
            if checks or (self.found and len(self.found.ids) > 2 and self.checks):
                self.shell.alert(checks or self.checks)

        ask_point(self.shell, "Same, site grid", "", add)

    def _details(self, found: Transformation) -> None:
        shell, settings = self.shell, self.job.settings
        items = [
            Item("Sigma", value=self.length(found.sigma)),
            Item("Scale", value="%+dppm" % divide(found.scale, 1000)),
            Item(" limit", value=amount(settings["tol_scale"], "ppm", settings)),
            Item("Rotation", value=self.angle(found.rotation)),
            Item("H shift", value=self.length(found.shift, True)),
        ]
        if self.checks:
            items.insert(0, Item("Warnings", shell.alert, self.checks, value=str(len(self.checks))))
        shell.push(Menu(shell, "Site to national", items))

    def _transform(self, point: Point, to_site: bool) -> None:
        found = self.found
        if to_site and point.on_site:
            self.shell.tell(WARN, "In the site grid", "This fix has been transformed already.")
        elif found:
            at = found.to_site(point.at) if to_site else found.to_national(point.at)
            self.shell.push(Transformed(self, point, at, "site" if to_site else "national"))


class Pairs(Menu):
    title = "Pair       residual"

    def items(self) -> list[Item]:
        settings, found = self.job.settings, rules.transformation(self.job)
        items = []
        for national, site in rules.ids(self.job):
            residuals: "Sequence[int | None]" = None, None, None
            text = "-"
            if found and (national, site) in found.ids:
                residuals = e, n, h = found.residuals[found.ids.index((national, site))]
                plan = length(e, n)
                bad = plan > settings["tol_position"] or abs(h or 0) > settings["tol_height"]
                text = self.length(plan) + MARKS[bad]
            items.append(Item(fit(national, 10), self._show, national, site, residuals, value=text))
        return items

    def _show(self, national: str, site: str, residuals: "Sequence[int | None]") -> None:
        items = [Item("Drop this pair", self._drop, national), Item("Site", value=fit(site, 16))]
        rows = [Item("v" + axis, value=self.length(v, True)) for axis, v in zip("ENH", residuals)]
        items += self.in_order(rows)
        self.shell.push(Menu(self.shell, fit(national), items))

    def _drop(self, id: str) -> None:
        self.shell.book.act("calibration", "drop", id)
        self.shell.pop()


class Transformed(Screen):
    def __init__(self, grid: SiteGrid, point: Point, at: "Position", name: str) -> None:
        self.shell, self.checks = grid.shell, grid.checks
        self.point, self.at, self.name = point, at, name
        national = point.at if name == "site" else at
        self.checks = self.checks + (grid.found.outside(national) if grid.found else [])
        self.standing = max(point.standing, grid.found.standing(national) if grid.found else 0)

    def view(self) -> list[str]:
        rows = [TITLE + "In the %s grid" % self.name, headline(self.point.id)]
        rows += self.position(self.at)
        if self.checks:
            rows.append(MARKS[worst(self.checks)] + " " + self.checks[0].title)
        return padded(rows, 6) + [INVERSE + spread("C Back", "D Store")]

    def press(self, key: str) -> None:
        if key == "D":
            id = self.point.id[: MAX_TEXT - 1] + self.name[0].upper()
            ask_new_id(self.shell, "Store as", id, self._store)
        else:
            super().press(key)

    def _store(self, id: str) -> None:
        kind = DESIGN if self.point.kind == DESIGN else COMPUTED
        self.shell.book.write(*point_entry(kind, id, self.at, self.point.code, 0, self.standing))
        self.shell.pop()
        self.shell.toast(id + " stored")
