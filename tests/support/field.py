"""A simulated controller on the demo's site, and ways to check what it holds."""

from pathlib import Path

from tribrach.core import M
from tribrach.job.entries import point_entry
from tribrach.job.options import setting
from tribrach.job.point import CONTROL
from tribrach_host import results
from tribrach_host.record import Record
from tribrach_host.sim import site
from tribrach_host.sim.pilot import Pilot

HI = 1.55


class Crew(Pilot):
    """Fails as soon as the firmware logs an exception, unless one is expected."""

    expect_errors = False

    def wait(self, ms):
        super().wait(ms)
        log = Path(self.root, "errors.log")
        assert self.expect_errors or not log.exists(), log.read_text()

    def power_cycle(self, confirm=True):
        """By default, the crew says that the instrument has not moved."""
        super().power_cycle()
        if confirm and self.rows[0].startswith("Still on"):
            self.press("D")

    @property
    def job(self):
        return self.controller.book.job

    @property
    def journal(self):
        return Path(self.controller.book.journal.path)

    @property
    def signal(self):
        """The last verdict that was heard."""
        return [name for name in self.board.signals if name != "key"][-1]

    def load(self, marks, kind=CONTROL, **settings):
        """Put points and settings into the job, as a sync would."""
        self.add_entries(
            [
                point_entry(kind, id, [v if v is None else round(v * M) for v in mark])
                for id, mark in marks.items()
            ]
            + [setting("", key, str(text)) for key, text in settings.items()]
        )

    def set_up(self, station="S1", backsight="B1", marks=site.CONTROL, zero=137.25):
        """Through the keypad, ending on the Measure screen."""
        self.instrument.set_up(*marks[station], HI, zero)
        self.home()
        self.choose("Setup", "Known point")
        for text in (station, HI, backsight):
            self.enter(text)
        self.shoot(marks[backsight])
        self.press("5")

    def at(self, id):
        """A point in metres, or None."""
        point = self.job.points.get(id)
        if not point or point.e is None:
            return None
        return tuple(v if v is None else v / M for v in (point.e, point.n, point.h))

    def assert_host_agrees(self):
        """A replay from the top on the host gives exactly the points that the controller has."""
        record = Record(self.journal)
        self.job.settle()
        self.job.follow_up()
        ids = results.point_ids(record.job)
        assert results.points(self.job, ids) == results.points(record.job)
        return record


def on_site(root, seed=1):
    crew = Crew(root, site.instrument(seed))
    crew.load(site.CONTROL, projection="utm")
    return crew


def with_two_points(root):
    """Set up on S1 in JOB1, with points 1 and 2 measured."""
    crew = on_site(root)
    crew.set_up()
    crew.press("3")
    crew.enter(1.5)
    for mark in site.DETAIL[:2]:
        crew.shoot(mark)
    return crew
