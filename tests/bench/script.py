"""A scene is rehearsed on the simulator, which yields the steps to play on the chip."""

import contextlib
import shutil
from typing import NamedTuple

from bench import job
from support.field import HI, Crew
from tribrach_host.sim import site


class Step(NamedTuple):
    what: str | bytes  # a key, or bytes for the serial line
    label: str  # "key", "shot", or the name of the long work that it starts
    at: int  # ms on the simulator's clock
    rows: list[str]  # the screen that it leads to


class Rehearsal(Crew):
    """A crew in a copy of the large job. What it does after `power_on` goes into `steps`."""

    def __init__(self, original, root):
        shutil.copytree(original, root)
        self.steps, self.flash, self._label = [], None, None
        super().__init__(root, site.instrument())
        self.board.set_clock(job.CLOCK)
        self.instrument.set_up(*job.CONTROL[str(job.SETUPS)], HI, 137.25)

    def power_on(self):
        """The chip starts here, with the flash as it is now."""
        self.controller.book.journal.close()
        self.flash, self.steps = job.files(self.root), []
        self.power_cycle()
        self.first_rows = self.rows

    @contextlib.contextmanager
    def apart(self, label):
        """Keys and shots in this block are listed under the label, not with the ordinary ones."""
        self._label = label
        yield
        self._label = None

    def start(self, label, key):
        with self.apart(label):
            self.press(key)

    def answer(self, label, text):
        """Type digits into the open field; the D that ends them starts long work."""
        self.press(text.replace(".", "*"))
        self.start(label, "D")

    def press(self, keys):
        for key in keys:
            at = self.board.now
            super().press(key)
            self.steps.append(Step(key, self._label or "key", at, self.rows))

    def feed(self, data):
        at = self.board.now
        super().feed(data)
        self.steps.append(Step(data, self._label or "shot", at, self.rows))
