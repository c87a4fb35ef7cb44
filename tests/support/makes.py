"""A crew whose total station is no Leica, and is on a port that has to be set for it."""

from support.field import Crew
from support.staking import DESIGNS
from support.traversing import Party
from tribrach.job.point import DESIGN
from tribrach.store.entry import decode, unpack_line
from tribrach_host.sim import site
from tribrach_host.sim.makes import MAKES

COMMANDED = ["topcon", "sokkia", "kolida", "geodimeter"]


class Owner(Crew):
    """With `by_key`, each shot is measured with the controller's D."""

    by_key = False

    def equip(self, protocol, units="dms/m", **settings):
        make = MAKES[protocol]
        port = {"baud": make.baud, "framing": make.framing}
        self.instrument = site.instrument(protocol=protocol, line_units=units, **port)
        self.connect(self.instrument)
        self.load({}, protocol=protocol, **port | {"line_units": units} | settings)

    def shoot(self, mark, ht=1.5, face=1, distance=True):
        if self.by_key:
            self.measure(mark, ht, face)
        else:
            super().shoot(mark, ht, face, distance)

    def measure(self, mark, ht=1.5, face=1):
        self.instrument.aim(*mark, ht, face)
        self.press("D")
        assert "Measuring" in self.text or "Not measured" in self.text, self.text
        while "Measuring" in self.rows[-1]:
            self.wait(100)
        self.wait(200)

    @property
    def words(self):
        return " ".join(" ".join(self.rows).split())

    @property
    def lines(self):
        """Those in the journal."""
        entries = map(decode, self.journal.read_bytes().splitlines())
        return [unpack_line(fields[7]) for fields in entries if fields[0] == "L"]


class Traversers(Owner, Party):
    pass


def on_station(root, protocol, units="dms/m", by_key=False, **settings):
    """Set up on S1, on the Measure screen."""
    crew = Owner(root)
    crew.load(site.CONTROL, projection="utm")
    crew.load(DESIGNS, DESIGN)
    crew.add_entries([("M", "ht", "1.5")])
    crew.equip(protocol, units, **settings)
    crew.by_key = by_key
    crew.set_up()
    return crew
