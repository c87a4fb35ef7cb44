"""A day's work that uses every workflow: the demo's scenes, and then corrections."""

import copy
import shutil
from pathlib import Path

from tribrach_host import demo
from tribrach_host.demo.stage import Stage
from tribrach_host.sim import site


class Day(Stage):
    """moments holds (a copy of the flash, the instrument) from within each workflow."""

    def __init__(self, folder):
        self.moments, self._seen = [], {}
        super().__init__(folder / "flash", lambda caption, frame: None)

    @property
    def journal(self):
        return Path(self.controller.book.journal.path)

    def press(self, keys):
        super().press(keys)
        route = self.controller.active.route
        visits = self._seen[route] = self._seen.get(route, 0) + 1
        if visits in (2, 12, 36) and route:
            kept = shutil.copytree(self.root, self.root.with_name(str(len(self.moments))))
            self.moments.append((kept, copy.deepcopy(self.instrument)))


def corrections(stage):
    stage.home()
    stage.instrument.set_up(*site.CONTROL["S1"], 1.55, 77.7)
    stage.choose("Setup", "Known point")
    for text in ("S1", 1.55, "B1"):
        stage.enter(text)
    stage.shoot(site.CONTROL["B1"])
    stage.press("51")
    stage.enter("8001")
    e, n, h = site.DETAIL[0]
    for i in range(90):
        stage.shoot((e + i % 10 * 3, n + i // 10 * 3, h))
    stage.press("4D5")
    stage.choose("Height HT")
    stage.enter(1.8)
    stage.home()
    stage.choose("Points", "Search")
    stage.enter("8001")
    stage.press("DD")
    stage.choose("Rename")
    stage.enter("8100")
    stage.home()
    stage.choose("Measure")


def work(folder):
    stage = Day(folder)
    for scene in [*demo.SCENES, corrections]:
        scene(stage)
    stage.wait(500)
    stage.controller.book.journal.close()
    return stage
