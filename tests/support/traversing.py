"""A crew that runs traverses through the keypad, over marks whose true positions are known."""

import math

from support.field import Crew
from tribrach.job.recorder import Aim, record
from tribrach_host.demo.traverse import HI, ROUTE
from tribrach_host.sim import site
from tribrach_host.traverse_sheet import sheet

KNOWN = ("701", "702", "703", "704")
CONNECTED = list(ROUTE)
SIDE = (32393150.0, 5489120.0, 317.0)


class Party(Crew):
    def __init__(self, root, marks=ROUTE, known=KNOWN, **settings):
        super().__init__(root, site.instrument())
        self.marks = marks
        self.load({id: marks[id] for id in known}, projection="utm", **settings)
        self.standings = 0

    def sheet(self, number=1):
        return sheet(self.job, number)

    def stand(self, id, typed=HI):
        """Answers the question for the instrument height."""
        self.standings += 1
        self.instrument.set_up(*self.marks[id], HI, 97.3 * self.standings)
        self.enter(typed)

    def begin(self, start, kind="Known backsight", tie=None):
        self.home()
        self.choose("Traverse", "New traverse", kind)
        self.enter(start)
        self.stand(start)
        if tie is not None:
            self.enter(tie)

    def round(self, back, fore, faces=True):
        """Each target is an id, a mark or None."""
        for target, face in ((back, 1), (fore, 1), (fore, 2), (back, 2))[: 4 if faces else 2]:
            if target:
                self.shoot(self.marks.get(target, target), face=face)

    def name(self, id):
        self.press("1")
        self.enter(id)

    def run(self, route, wrong=(), after=lambda id: None):
        """From the setup on route[1] to the shots at route[-1]. wrong maps (at, to) to a mark."""
        wrong = dict(wrong)
        for i, (back, at, fore) in enumerate(zip(route, route[1:], route[2:], strict=False)):
            if i:
                self.press("5")
                self.stand(at)
            if self.controller.top.fore != fore:
                self.name(fore)
            self.round(wrong.get((at, back), back), wrong.get((at, fore), fore))
            after(at)

    def tie(self, back, end, reference):
        self.press("2")
        self.stand(end)
        self.enter(reference)
        self.round(back, reference)

    def connected(self, **options):
        """The demo's route, up to its verdict."""
        self.begin("702", tie="701")
        self.run(CONNECTED[:-1], **options)
        self.tie("T3", "703", "704")

    def miss(self, id, mark=None):
        return math.dist(self.at(id), mark or self.marks[id])

    def bearing(self, start, end):
        (e, n, _), (east, north, _) = self.marks[start], self.marks[end]
        return f"{math.atan2(east - e, north - n) * 200 / math.pi % 400:.4f}"


def shifted(at, to, along=0.0, across=0.0, up=0.0):
    """The mark `to`, misplaced as seen from `at`."""
    (e, n, _), (east, north, h) = ROUTE[at], ROUTE[to]
    size = math.hypot(east - e, north - n)
    u, v = (east - e) / size, (north - n) / size
    return east + along * u + across * v, north + along * v - across * u, h + up


def long_traverse(root, legs, tied=True):
    """A party, and the line that closes its traverse. For speed it goes round the keypad."""
    ids = ["701", "702", *(f"T{i}" for i in range(1, legs)), "703"]
    marks = {
        id: (32390000.0 + 60 * i, 5489000.0 + 25 * (i % 2), 300.0 + i % 5)
        for i, id in enumerate(ids)
    }
    party = Party(root, marks, ("701", "702", "703"))
    book, instrument = party.controller.book, party.instrument
    instrument.sigma_angle = instrument.sigma_distance = 0.0
    book.act("traverse", "start", "1", "702", str(HI), "point" if tied else "none", "701", "0")
    for i, id in enumerate(ids[1:-1]):
        if i:
            book.act("traverse", "station", "1", str(i), str(HI))
        instrument.set_up(*marks[id], HI, 97.3 * i)
        for role, target in (("back", ids[i]), ("fore", ids[i + 2]))[not (i or tied) :]:
            instrument.aim(*marks[target], 1.5)
            line = instrument.record(1).strip()
            if target != "703":
                assert not record(book, line, Aim("traverse " + role, target)).checks
        if i % 3 == 2:
            book.mark()
    book.mark()
    return party, line
