"""The main menu."""

from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Item

# A workflow keeps its number from release to release: fingers learn them.
_WORKFLOWS = (
    ("Measure", "measure.Measure"),
    ("Setup", "setup.Setups"),
    ("Stake out", "stakeout.Stakeouts"),
    ("Traverse", "traverse.Traverses"),
    ("Points", "points.Points"),
    ("Geometry", "cogo.Geometry"),
    ("Level", "levelling.Levelling"),
    ("GNSS", "gnss.Gnss"),
    ("Jobs", "jobs.Jobs"),
    ("Settings", "settings.Settings"),
)


class Home(Menu):
    def items(self) -> "list[Item]":
        self.title = "Job " + self.shell.name
        return [
            (label, "", lambda route=route: self.shell.go(route)) for label, route in _WORKFLOWS
        ]
