"""The GNSS menu."""

from tribrach.core import SurveyError
from tribrach.core.units import exact_length
from tribrach.survey.checks import WARN, notice
from tribrach.survey.job import optional_length
from tribrach.ui.field import ask_height, ask_point
from tribrach.ui.screen import Menu, Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.survey.points import Point
    from tribrach.ui.screen import Item


def ask_antenna(screen: Screen, then: "Callable[[], Any]") -> None:
    """To the point that the receiver's fixes are of."""

    def store(value: int) -> None:
        screen.shell.book.write("M", "antenna", exact_length(value))
        then()

    old = optional_length(screen.job.typed.get("antenna"))
    ask_height(screen.shell, "Antenna height", old, store)


class Gnss(Menu):
    title = "GNSS"
    sleeps = True

    def items(self) -> "list[Item]":
        shell, antenna = self.shell, optional_length(self.job.typed.get("antenna"))
        return [
            ("Log points", "", lambda: self._start("gnss_log.Log", None)),
            ("Stake out", "", lambda: self._start("stakeout.Stakeouts", [True, ""])),
            ("Antenna", self.length(antenna), lambda: ask_antenna(self, self.foreground)),
            ("Pair fix, control", "", self._pair),
            ("Site grid", "", lambda: shell.go("site_grid.SiteGrid")),
            ("Rangefinder", "", self._range),
            ("Datum, heights", "", self._datum),
            ("Settings", "", lambda: shell.go("settings.Group", "GNSS")),
        ]

    def _start(self, route: str, kept: "Any") -> None:
        if self.job.typed.get("antenna"):
            self.shell.switch(route, kept)
        else:
            ask_antenna(self, lambda: self.shell.switch(route, kept))

    def _last_fix(self) -> str:
        id = self.job.last[1] if self.job.last else ""
        return id if id and hasattr(self.job.points.get(id), "raw") else ""

    def _pair(self) -> None:
        shell = self.shell

        def first(fix: "Point") -> None:
            if not hasattr(fix, "raw"):
                raise SurveyError("%s is not a stored fix. Log the mark first" % fix.id)
            ask_point(shell, "It is control point", "", lambda point: second(fix, point))

        def second(fix: "Point", control: "Point") -> None:
            if hasattr(control, "raw"):
                raise SurveyError("%s is a fix too" % control.id)
            checks = shell.book.act("calibration", "pair", fix.id, control.id, "gnss").checks
            shell.go("site_grid.SiteGrid")
            setup = self.job.setup
            used = [setup.station or ""] + [sight["id"] for sight in setup.sights] if setup else []
            if [id for id in used if hasattr(self.job.points.get(id), "raw")]:
                advice = "The total station was set up on fixes, and does not move with them."
                checks = checks + [notice(WARN, "Set up again", advice)]
            if checks:
                shell.alert(checks)

        ask_point(shell, "Stored fix", self._last_fix(), first)

    def _range(self) -> None:
        from tribrach.ui.gnss_range import ask

        ask(self.shell, self._last_fix())

    def _datum(self) -> None:
        from tribrach.survey.gnss_points import attach
        from tribrach.ui import wrap

        settings, found = self.job.settings, attach(self.job).calibration()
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
        rows: "list[Item]" = [(row, "", None) for text in texts for row in wrap(text)]
        self.shell.push(Menu(self.shell, "Datum, heights", rows))
