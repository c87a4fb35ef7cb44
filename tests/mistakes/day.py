"""A crew on a random site, whose true marks are known. It works by keys and bytes alone."""

import math
import random

from support.field import Crew
from tribrach.core import M
from tribrach.job.point import DESIGN
from tribrach_host.jobs.summary import within_tolerance
from tribrach_host.record import Record
from tribrach_host.sim import site
from tribrach_host.sim.total_station import TotalStation

TOLERANCE = 0.02
TERRAINS = "flat", "almost flat", "sloping", "rough"
CONTROL = "901", "902", "903", "904", "905"
PEGS = "701", "702", "703"


class Day(Crew):
    """`truth` has the true place of every point that has been shot or given."""

    def __init__(self, root, seed, terrain=None, size=None, utm=None):
        self.draw = draw = random.Random(seed)
        self.terrain = terrain or TERRAINS[seed % len(TERRAINS)]
        self.size = size or draw.uniform(50, 150)
        utm = draw.random() < 0.5 if utm is None else utm
        self.centre = site.CONTROL["S1"] if utm else (1000.0, 2000.0, 50.0)
        super().__init__(root, TotalStation(seed, scale=site.scale if utm else 1.0))
        self.truth = {
            id: self.around(80 * i + draw.uniform(0, 40), self.size * draw.uniform(0.6, 1))
            for i, id in enumerate(CONTROL)
        }
        self.load(self.truth, projection="utm" if utm else "none")
        self.designs = {id: self.somewhere() for id in PEGS}
        self.load(self.designs, DESIGN)
        self.ht, self.alarms, self.count = 1.5, 0, 0
        self.exposed = False  # the data has shown a mistake, and it is not repaired yet

    def ground(self, e, n):
        east, north = e - self.centre[0], n - self.centre[1]
        rise = {
            "flat": 0,
            "almost flat": self.draw.uniform(-0.02, 0.02),
            "sloping": 0.04 * east - 0.025 * north,
            "rough": self.draw.uniform(-1.5, 1.5),
        }[self.terrain]
        return round(e, 3), round(n, 3), round(self.centre[2] + rise, 3)

    def around(self, bearing, reach, centre=None):
        e, n, _ = centre or self.centre
        angle = bearing * math.pi / 200
        return self.ground(e + reach * math.sin(angle), n + reach * math.cos(angle))

    def somewhere(self):
        return self.around(self.draw.uniform(0, 400), self.size / 2 * self.draw.random() ** 0.5)

    # The instrument

    def carry_to(self, id, hi=None):
        self.hi = hi or round(self.draw.uniform(1.45, 1.65), 3)
        self.instrument.set_up(*self.truth[id], self.hi, self.draw.uniform(0, 400))

    def carry_unseen(self, id):
        """Nobody keys the new height into the instrument, either."""
        keyed = self.instrument.hi
        self.carry_to(id)
        self.instrument.hi = keyed

    def bump(self):
        self.instrument.zero_bearing += self.draw.choice((-1, 1)) * self.draw.uniform(0.2, 0.5)

    # Keys

    @property
    def words(self):
        return " ".join(self.text.split())

    def read_alerts(self):
        """Each page of each of them."""
        pages = []
        while self.rows[0][1:5] in ("WARN", "FAIL"):
            pages.append(self.words)
            self.press("D")
        return " ".join(pages)

    def open(self, *labels):
        self.home()
        self.choose(*labels)

    def ask_setup(self, station, hi, backsight):
        self.open("Setup", "Known point")
        for text in (station, hi, backsight):
            self.enter(text)

    def known_station(self, station=None, backsight=None):
        others = self.draw.sample(CONTROL, 2)
        self.station, self.backsight = station or others[0], backsight or others[1]
        self.carry_to(self.station)
        self.ask_setup(self.station, self.hi, self.backsight)
        self.shoot(self.truth[self.backsight], self.ht)
        self.press("5")

    def free_station(self):
        self.station = str(80000 + self.job.shots)
        self.truth[self.station] = self.around(self.draw.uniform(0, 400), self.size / 5)
        self.carry_to(self.station)
        self.open("Setup", "Free station")
        self.enter(self.station)
        self.enter(self.hi)
        for i, id in enumerate(self.draw.sample(CONTROL, 4)):
            self.press("1" * bool(i))
            self.enter(id)
            self.shoot(self.truth[id], self.ht)
            self.backsight = self.backsight if i else id
        self.press("5")

    def other_control(self):
        return self.draw.choice([id for id in CONTROL if id not in (self.station, self.backsight)])

    def measure(self, mark):
        """An ordinary shot. Once a mistake has shown, a wrong point must get no tick."""
        self.shoot(mark, self.ht)
        id = self.job.last.id
        self.truth.setdefault(id, mark)
        self.count += 1
        self.alarms += self.signal != "pass"
        if self.exposed and self.is_wrong(id):
            assert self.signal != "pass" and "✓" not in self.text, self.text
        return id

    def topo(self, count=3):
        ids = [self.measure(self.somewhere()) for _ in range(count)]
        self.said = self.read_alerts()
        return ids

    def check_on(self, id):
        """From Measure."""
        self.press("1")
        self.enter(id)
        self.press("D")
        self.shoot(self.truth[id], self.ht)

    def check_backsight(self):
        self.open("Setup", "Closing check")
        self.shoot(self.truth[self.backsight], self.ht)

    def stake(self, id):
        self.open("Stake out", "By id")
        self.enter(id)

    def turn_to(self, *texts):
        """In the field book, back from the page that is open."""
        for _ in range(300):
            if all(text in self.words.split() for text in texts):
                return
            self.press("A")
        raise LookupError(f"the field book has no {texts}:\n{self.text}")

    def repair(self, page, label):
        self.open("Points", "Field book")
        self.turn_to(*page.split())
        self.press("D")
        self.choose(label)

    def insert_setup(self, first, station, page, backsight):
        self.repair(f"Shot {first}", "Setup before")
        self.enter(station)
        self.enter(self.hi)
        while not all(text in self.words.split() for text in page.split()):
            assert "No later" not in self.text
            self.press("B")
        self.press("D")
        self.enter(backsight)

    # Judging

    def is_wrong(self, id):
        at, true = self.at(id), self.truth[id]
        return bool(at) and (
            math.dist(at[:2], true[:2]) > TOLERANCE or abs(at[2] - true[2]) > TOLERANCE
        )

    def standings(self):
        """As the office has them."""
        return {point.id: point.standing for point in self.assert_host_agrees().points}

    def assert_no_wrong_tick(self):
        standings = self.standings()
        wrong = [id for id in self.truth if id not in CONTROL and self.is_wrong(id)]
        assert all(standings[id] for id in wrong), {id: standings[id] for id in wrong}
        assert not wrong or not within_tolerance(Record(self.journal))
        return wrong

    def assert_true(self, *ids):
        """These points are there, every point is where its mark is, and none is in doubt."""
        assert all(self.at(id) for id in ids), ids
        assert not [id for id in self.truth if self.is_wrong(id)]
        assert "in doubt" not in self.standings().values()

    def design(self, id):
        point = self.job.points.get(id)
        return point.e / M, point.n / M, point.h / M
