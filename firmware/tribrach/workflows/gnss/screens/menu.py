"""The GNSS menu."""

from tribrach.core import SurveyError
from tribrach.job.point import Point
from tribrach.ui import wrap
from tribrach.ui.ask import ask_angle, ask_height, ask_point
from tribrach.ui.menu import Item, Menu
from tribrach.workflows.gnss.screens.watch import antenna, ask_antenna

_SITE_GRID = "calibration.SiteGrid"


class Gnss(Menu):
    title = "GNSS"

    def items(self) -> list[Item]:
        go = self.shell.go
        return [
            Item("Log points", self._start, "gnss.log.Log"),
            Item("Stake out", self._start, "stakeout.menu.Stakeouts", True),
            Item("Antenna", ask_antenna, self, self.foreground, value=self.length(antenna(self))),
            Item("Pair fix, control", self._pair),
            Item("Site grid", go, _SITE_GRID),
            Item("Rangefinder", self._range),
            Item("Datum, heights", self._datum),
            Item("Settings", go, "settings.menu.Group", "GNSS"),
        ]

    def _start(self, route: str, *arguments: object) -> None:
        if antenna(self) is None:
            ask_antenna(self, lambda: self.shell.switch(route, *arguments))
        else:
            self.shell.switch(route, *arguments)

    def _is_fix(self, id: str) -> bool:
        point = self.job.points.get(id)
        return bool(point and point.fixed)

    def _last_fix(self) -> str:
        last = self.job.last
        return last.id if last and self._is_fix(last.id) else ""

    def _pair(self) -> None:
        shell = self.shell

        def first(fix: Point) -> None:
            if not fix.fixed:
                raise SurveyError("%s is not a stored fix. Log the mark first" % fix.id)
            ask_point(shell, "It is control point", "", lambda point: second(fix, point))

        def second(fix: Point, control: Point) -> None:
            if control.fixed:
                raise SurveyError("%s is a fix too" % control.id)
            checks = shell.book.act("calibration", "pair", fix.id, control.id, "gnss").checks
            shell.book.progress(50)
            shell.go(_SITE_GRID)
            if checks:
                shell.alert(checks)

        ask_point(shell, "Stored fix", self._last_fix(), first)

    def _range(self) -> None:
        """The compass correction has no default: it must be thought of."""
        shell = self.shell

        def correct(id: str, height: int) -> None:
            route = "gnss.rangefinder.Rangefinder"
            ask_angle(shell, "Add to compass", None, lambda by: shell.go(route, id, height, by))

        def eye(point: Point) -> None:
            ask_height(shell, "Eye height", None, lambda height: correct(point.id, height))

        ask_point(shell, "Standing on", self._last_fix(), eye)

    def _datum(self) -> None:
        settings, found = self.job.settings, self.job.points.calibration()
        grid = {"own": "Own grid", "receiver": "The receiver's grid"}.get(settings["gnss_grid"])
        texts = [
            "%s, on the datum of the corrections. No datum is shifted."
            % (grid or "EPSG %s" % (settings["epsg"] or "not set")),
            "Heights: above sea level by the receiver's geoid."
            if settings["gnss_height"] == "sea"
            else "Heights: above the ellipsoid.",
            "Then tied to the site by %d pairs." % len(found.ids)
            if found
            else "No site grid is applied.",
        ]
        if settings["gnss_grid"] == "receiver":
            texts.insert(2, "LLQ heights are as the receiver is set.")
        rows = [Item(row) for text in texts for row in wrap(text)]
        self.shell.push(Menu(self.shell, "Datum, heights", rows))
