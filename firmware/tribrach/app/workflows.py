"""The table of workflows: the only place outside a workflow's own package that names it."""

from tribrach.instruments.reading import FIX, LEVEL
from tribrach.job.entries import unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.job.ports import Rules
    from tribrach.ui.screen import Screen


class Workflow:
    """`name` is that of its package, and of its entries in the journal.

    With a `label`, the main menu opens its `route`. With `rules`, it has a module of that name.
    It `takes` a kind of reading even while none of its screens is open.
    """

    def __init__(
        self, name: str, label: str = "", route: str = "", rules: bool = False, takes: str = ""
    ) -> None:
        self.name, self.label, self.route, self.rules, self.takes = name, label, route, rules, takes


def _module(path: str) -> "Any":
    return __import__("tribrach.workflows." + path, None, None, ("",))


class Workflows:
    def __init__(self, *table: Workflow) -> None:
        self.table = table

    def rules(self, name: str) -> "Rules":
        for workflow in self.table:
            if workflow.name == name and workflow.rules:
                return _module(name + ".rules")
        raise unknown(name)

    def rules_behind(self, routes: list[str]) -> "list[Rules]":
        """Those of the workflows that these screens belong to."""
        names = [route.partition(".")[0] for route in routes]
        return [self.rules(w.name) for w in self.table if w.rules and w.name in names]

    def taker(self, kind: str) -> str:
        return "".join([workflow.name for workflow in self.table if workflow.takes == kind])

    def screen(self, route: str) -> "Callable[..., Screen]":
        """A route is the way to a class within tribrach.workflows, less its "screens"."""
        workflow, _, rest = route.partition(".")
        module, _, name = ("%s.screens.%s" % (workflow, rest)).rpartition(".")
        return getattr(_module(module), name)


# A workflow keeps its place in the main menu from release to release: fingers learn the numbers.
WORKFLOWS = Workflows(
    Workflow("measure", "Measure", "measure.Measure"),
    Workflow("station", "Setup", "station.menu.Setups", rules=True),
    Workflow("stakeout", "Stake out", "stakeout.menu.Stakeouts", rules=True),
    Workflow("traverse", "Traverse", "traverse.menu.Traverses", rules=True),
    Workflow("points", "Points", "points.Points"),
    Workflow("geometry", "Geometry", "geometry.tools.Geometry", rules=True),
    Workflow("levelling", "Level", "levelling.line.Levelling", rules=True, takes=LEVEL),
    Workflow("gnss", "GNSS", "gnss.menu.Gnss", rules=True, takes=FIX),
    Workflow("jobs", "Jobs", "jobs.Jobs"),
    Workflow("settings", "Settings", "settings.menu.Settings"),
    Workflow("map", "Map", "map.Map"),
    Workflow("calibration", rules=True),
    Workflow("alignment", rules=True),
    Workflow("codes", rules=True),
    Workflow("office", rules=True),
    Workflow("repair"),
    Workflow("targets"),
)
