"""The site grid: pairs of points, how well they fit, and points taken between the grids."""

from tribrach.core import divide
from tribrach.core.geometry import length
from tribrach.survey import calibration
from tribrach.survey.checks import WARN, amount, worst
from tribrach.survey.points import COMPUTED, DESIGN, MAX_TEXT
from tribrach.ui import INVERSE, MARKS, TITLE, fit, headline, padded, spread
from tribrach.ui.doubts import tell_moved
from tribrach.ui.field import ask_new_id, ask_point
from tribrach.ui.screen import Menu, Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.points import Point
    from tribrach.ui.screen import Item


class SiteGrid(Screen):
    def foreground(self) -> None:
        found = self.found = calibration.transformation(self.job)
        settings = self.job.settings
        self.checks = found.review(settings) if found else []
        count = len(self.job.work.get("calibration", ()))
        top = "%d pair%s" % (count, "" if count == 1 else "s")
        if not found:
            text = ["Pair two or more", "separate points known", "in both grids."]
            self._rows = [TITLE + "Site grid", headline(top)] + text
            return
        plan = max([length(v[0], v[1]) for v in found.residuals]) if len(found.ids) > 2 else None
        self._rows = [
            headline("%s %s" % (MARKS[worst(self.checks)], top)),
            self.checks[0][1] if self.checks else "All within limits",
            spread("Worst", self.length(plan) + " max " + self.length(settings["tol_position"])),
            spread("Scale", "%+dppm" % divide(found.scale, 1000)),
            spread("Turn", self.angle(found.rotation)),
        ]

    def view(self) -> list[str]:
        return self._rows + [INVERSE + "1Add 2Pairs 3Info", INVERSE + "4To site  5To nation."]

    def press(self, key: str) -> None:
        shell = self.shell
        if key == "1":
            ask_point(shell, "National point", "", self._second)
        elif key == "2":
            shell.push(Pairs(shell))
        elif key not in "345":
            super().press(key)
        elif not self.found:
            shell.tell(WARN, "No site grid yet", "Add two pairs with 1.")
        elif key == "3":
            self._details(self.found)
        else:
            title = "National point" if key == "4" else "Site point"
            ask_point(shell, title, "", lambda point: self._transform(point, key == "4"))

    def _second(self, national: "Point") -> None:
        def add(site: "Point") -> None:
            checks = self.shell.book.act("calibration", "pair", national.id, site.id).checks
            tell_moved(self.shell)
            self.foreground()
            if checks or (self.found and len(self.found.ids) > 2 and self.checks):
                self.shell.alert(checks or self.checks)

        ask_point(self.shell, "Same, site grid", "", add)

    def _details(self, found: calibration.Transformation) -> None:
        shell, settings = self.shell, self.job.settings
        items: "list[Item]" = [
            ("Sigma", self.length(found.sigma), None),
            ("Scale", "%+dppm" % divide(found.scale, 1000), None),
            (" limit", amount(settings["tol_scale"], "ppm", settings), None),
            ("Rotation", self.angle(found.rotation), None),
            ("H shift", self.length(found.shift, True), None),
        ]
        if self.checks:
            items.insert(0, ("Warnings", str(len(self.checks)), lambda: shell.alert(self.checks)))
        shell.push(Menu(shell, "Site to national", items))

    def _transform(self, point: "Point", to_site: bool) -> None:
        found: "Any" = self.found
        if to_site and getattr(point, "on_site", False):
            self.shell.tell(WARN, "In the site grid", "This fix has been transformed already.")
            return
        at = (found.to_site if to_site else found.to_national)((point.e, point.n, point.h))
        self.shell.push(Transformed(self, point, at, "site" if to_site else "national"))


class Pairs(Menu):
    title = "Pair       residual"

    def items(self) -> "list[Item]":
        job, found = self.job, calibration.transformation(self.job)
        items: "list[Item]" = []
        for row, (a, b) in zip(job.work.get("calibration", ()), calibration.pairs(job)):
            ids = a.id if a else row[0], b.id if b else row[2]
            v: "Any" = (None, None, None)
            text = "-"
            if found and ids in found.ids:
                v = found.residuals[found.ids.index(ids)]
                plan = length(v[0], v[1])
                bad = plan > job.settings["tol_position"]
                bad = bad or abs(v[2] or 0) > job.settings["tol_height"]
                text = self.length(plan) + MARKS[bad]
            items.append((fit(ids[0], 10), text, lambda ids=ids, v=v: self._show(ids, v)))  # type: ignore[misc]
        return items

    def _show(self, ids: tuple[str, str], v: "Any") -> None:
        shell = self.shell

        def drop() -> None:
            shell.book.act("calibration", "drop", ids[0])
            shell.pop()
            tell_moved(shell)

        items: "list[Item]" = [("Drop this pair", "", drop), ("Site", fit(ids[1], 16), None)]
        items += [("v" + "ENH"[i], self.length(v[i], True), None) for i in range(3)]
        shell.push(Menu(shell, fit(ids[0]), items))


class Transformed(Screen):
    def __init__(self, grid: SiteGrid, point: "Point", at: "Any", name: str) -> None:
        self.shell, self.checks = grid.shell, grid.checks
        self.point, self.at, self.name = point, at, name

    def view(self) -> list[str]:
        rows = [TITLE + "In the %s grid" % self.name, headline(self.point.id)]
        rows += self.position(self.at)
        if self.checks:
            rows.append(MARKS[worst(self.checks)] + " " + self.checks[0][1])
        return padded(rows, 6) + [INVERSE + spread("C Back", "D Store")]

    def press(self, key: str) -> None:
        if key == "D":
            id = self.point.id[: MAX_TEXT - 1] + self.name[0].upper()
            ask_new_id(self.shell, "Store as", id, self._store)
        else:
            super().press(key)

    def _store(self, id: str) -> None:
        from tribrach.survey.corrections import point_entry

        kind = DESIGN if self.point.kind == DESIGN else COMPUTED
        self.shell.book.write(*point_entry(kind, id, self.at, self.point.code))
        self.shell.pop()
        self.shell.toast(id + " stored")
