"""From the map to stake-out. The two do not fit into RAM together."""

from tribrach.ui import RIGHT, headline
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell


class Handover(Screen):
    """It takes the map's place for one turn, at the end of which the map's code is dropped."""

    resumes = False
    _waited = False

    def __init__(self, shell: Shell, id: str, live: bool) -> None:
        self.shell, self.id, self.live = shell, id, live

    def view(self) -> list[str]:
        return [headline(RIGHT + " " + self.id)]

    def tick(self, now: int) -> bool:
        if self._waited:
            from tribrach.workflows.stakeout.screens.begin import begin_point

            self.shell.pop()
            begin_point(self.shell, self.live, self.job.points.known(self.id))
        self._waited = True
        return False
