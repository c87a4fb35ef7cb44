"""The main menu."""

from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Item

# A workflow keeps its number from release to release: fingers learn them.
_WORKFLOWS = """\
Measure|measure.Measure
Setup|setup.Setups
Stake out|stakeout.Stakeouts
Traverse|traverse.Traverses
Points|points.Points
Geometry|cogo.Geometry
Level|levelling.Levelling
GNSS|gnss.Gnss
Jobs|jobs.Jobs
Settings|settings.Settings"""


class Home(Menu):
    sleeps = True

    def items(self) -> "list[Item]":
        self.title, action = "Job " + self.shell.name, self._open
        return [(row.split("|")[0], "", action) for row in _WORKFLOWS.split("\n")]

    def _open(self) -> None:
        self.shell.go(_WORKFLOWS.split("\n")[self.cursor].split("|")[1])
