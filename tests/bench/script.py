"""A scene is rehearsed on the simulator, which yields the steps to play on the chip."""

import contextlib
import copy
import shutil
from typing import NamedTuple

from bench import job
from support.field import HI, Crew
from tribrach_host.sim import site
from tribrach_host.sim.total_station import TotalStation

KEY, SHOT, FIX = "key", "shot", "fix"


class Step(NamedTuple):
    # A key, bytes for the serial line, or the instrument that answers when D commands it.
    what: str | bytes | TotalStation
    kind: str
    label: str  # of a figure that it counts for, beside that of its kind
    at: int  # ms on the simulator's clock
    rows: list[str]  # the screen that it leads to


class Rehearsal(Crew):
    """A crew in a copy of the large job. What it does after `power_on` goes into `steps`."""

    restarts = True  # if not, a scene goes on from the one before it

    def __init__(self, original, root):
        shutil.copytree(original, root)
        self.steps, self.flash, self._label = [], None, ""
        super().__init__(root, site.instrument())
        self.press("D" * self.rows[0].startswith("Still on"))
        self.board.set_clock(job.CLOCK)
        self.board.flash_bytes *= 2  # only the chip warns of its flash, at moments of its own
        self.instrument.set_up(*job.CONTROL[str(job.SETUPS)], HI, 137.25)

    def power_on(self):
        """The chip starts here, with the flash as it is now."""
        if self.restarts:
            self.controller.book.journal.close()
            self.flash, self.steps = job.files(self.root), []
            self.power_cycle(confirm=False)
            self.first_rows = self.rows
        if self.rows[0].startswith("Still on"):
            self.press("D")

    @contextlib.contextmanager
    def counted(self, label):
        self._label = label
        yield
        self._label = ""

    def press(self, keys):
        for key in keys:
            at = self.board.now
            super().press(key)
            self.steps.append(Step(key, KEY, self._label, at, self.rows))

    def feed(self, data):
        at, shots = self.board.now, self.job.shots
        super().feed(data)
        kind = FIX if data[:1] == b"$" and shots == self.job.shots else SHOT
        self.steps.append(Step(data, kind, self._label, at, self.rows))

    def shoot(self, mark, ht=1.5, face=1, distance=True):
        """With a protocol on, D has the instrument measure."""
        if self.job.settings["protocol"] == "push" or not self.board.port.peers:
            super().shoot(mark, ht, face, distance)
            return
        self.instrument.aim(*mark, ht, face)
        self.wait(3000)  # a toast would hide "Measuring"
        at, instrument = self.board.now, copy.deepcopy(self.instrument)
        super().press("D")
        while "Measuring" in self.rows[-1]:
            self.wait(100)
        self.steps.append(Step(instrument, SHOT, self._label, at, self.rows))
