"""The simulator, with a narrator."""

from collections.abc import Callable
from pathlib import Path

from tribrach_host.sim import site
from tribrach_host.sim.pilot import Pilot

JOB = "DEMO"


class Stage(Pilot):
    def __init__(self, flash: Path, tell: Callable[[str, bytes], None]) -> None:
        super().__init__(flash, site.instrument())
        self._tell = tell

    def show(self, caption: str) -> None:
        self._tell(caption, self.frame)
