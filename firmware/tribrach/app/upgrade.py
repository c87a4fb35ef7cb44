"""Reads the file `state` as the first release wrote it, with the routes that its screens had."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ROUTES = {
    "measure.Measure": "measure.Measure",
    "setup.Setups": "station.menu.Setups",
    "sights.Sights": "station.sights.Sights",
    "stakeout.Stakeouts": "stakeout.menu.Stakeouts",
    "stakeout_check.Check": "stakeout.check.BacksightCheck",
    "reference.References": "stakeout.reference.References",
    "reference.Place": "stakeout.reference.Chainage",
    "guidance_station.Station": "stakeout.station.StationGuidance",
    "gnss_guidance.Rover": "stakeout.rover.RoverGuidance",
    "traverse.Traverses": "traverse.menu.Traverses",
    "traverse_station.Station": "traverse.station.Station",
    "traverse_closure.Verdict": "traverse.verdict.Verdict",
    "points.Points": "points.Points",
    "points.Card": "points.Card",
    "points.Entry": "points.entry.Entry",
    "cogo.Geometry": "geometry.tools.Geometry",
    "site_grid.SiteGrid": "calibration.SiteGrid",
    "levelling.Levelling": "levelling.line.Levelling",
    "gnss.Gnss": "gnss.menu.Gnss",
    "gnss_log.Log": "gnss.log.Log",
    "gnss_range.Range": "gnss.rangefinder.Rangefinder",
    "jobs.Jobs": "jobs.Jobs",
    "settings.Settings": "settings.menu.Settings",
    "settings.Group": "settings.menu.Group",
    "monitor.Monitor": "settings.monitor.Monitor",
}


def upgraded(job: str, routes: "list[tuple[str, Any]]") -> "dict[str, Any]":
    """An open geometry tool gives way to its menu."""
    screens = [
        (ROUTES[route], kept if isinstance(kept, list) else [] if kept is None else [kept])
        for route, kept in routes
        if route in ROUTES
    ]
    return {"job": job, "screens": screens}
