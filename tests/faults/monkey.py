"""A user who presses, measures and pulls the battery at random, on a job that has something of
everything."""

import copy
import random
import shutil

from faults.holdings import assert_same, from_the_top, holdings
from support import level
from support.field import Crew
from support.unix_port import run_script
from tribrach_host.demo import free_station, stakeout, traverse
from tribrach_host.sim import site
from tribrach_host.sim.receiver import Receiver

MARKS = site.CONTROL | free_station.CONTROL | traverse.ROUTE | stakeout.CORNERS
NUMBERS = ("0", "1", "2", "1.5", "1.55", "25", "100", "-3", "399.9999", "0.001", "19999", "9" * 12)
NUMBERS += ("32392700", "5489060", "312.2", ".", "-", "")
MENU = "1234567890"
_PLAY = """
from script import END, SCRIPT
from faults.unix.copies import follow_watching
from support.unix_board import Board, start

follow_watching(start(Board(None, "flash")), SCRIPT, END).book.journal.close()
"""


class Monkey:
    """Takes over at one of the day's moments."""

    def __init__(self, day, root, seed):
        self.random = random.Random(seed)
        flash, instrument = day.moments[seed % len(day.moments)]
        self.flash = flash
        self.crew = Crew(shutil.copytree(flash, root), copy.deepcopy(instrument))
        self.receiver = Receiver(seed, crs=site.EPSG, sentences=("GGA", "GST", "RMC", "LLQ"))
        self.routes = set()
        self.moves = {
            self.key: 40, self.answer: 10, self.shot: 12, self.workflow: 1, self.odd_line: 2,
            self.sentences: 2, self.move_station: 1, self.power_cycle: 1, self.pause: 1,
            self.setting: 1, self.form: 2, self.last_item: 2,
        }  # fmt: skip

    def play(self, moves):
        crew, choose = self.crew, self.random.choices
        for _ in range(moves):
            typing = "D OK" in crew.rows[-1] and "▁" in crew.text
            if typing and self.random.random() < 0.8:
                self.answer()
            else:
                choose(list(self.moves), self.moves.values())[0]()
            self.routes.add(crew.controller.active.route)
        self.compare()

    def compare(self):
        record = self.crew.assert_host_agrees()
        assert_same(holdings(self.crew.job), from_the_top(str(self.crew.journal)))
        assert not record.job.damaged, [str(problem) for problem in record.problems()]
        record.survey()

    def compare_with_the_build(self, firmware, folder):
        """The same keys and bytes give the same journal on MicroPython, and no class two copies."""
        shutil.copytree(self.flash, folder / "flash", ignore=shutil.ignore_patterns("cache"))
        modules = ["faults/unix/copies.py"]
        run_script(self.crew, folder, _PLAY, modules, firmware=firmware, cwd=folder, heap="2M")
        log = folder / "flash" / "errors.log"
        assert not log.exists(), log.read_text()
        journal = folder / "flash" / self.crew.journal.relative_to(self.crew.root)
        assert journal.read_text("utf-8") == self.crew.journal.read_text("utf-8")

    def key(self):
        self.crew.press(self.random.choice("111222333444555667890ABBBCDDDDD*#"))

    def answer(self):
        crew, pick = self.crew, self.random.choice
        if "▁" not in crew.text:
            return
        if self.random.random() < 0.2:
            crew.press("D")
        elif crew.rows[0][-3:] in ("123", "ABC", "abc"):
            crew.enter(pick([*MARKS, "1001", "1002", "SOFFIT", "600", "7", "X" * 20]))
        else:
            crew.enter(pick(NUMBERS[:7] if self.random.random() < 0.6 else NUMBERS))

    def form(self):
        """Field after field, and then the result."""
        for _ in range(self.random.randrange(2, 8)):
            self.crew.press("D")
            self.answer()
        self.crew.press("D")

    def last_item(self):
        self.crew.press("A" * self.random.randrange(1, 4) + "D")

    def shot(self):
        """Most go to a point that the screen names, as a careful user's would."""
        crew, chance = self.crew, self.random.random
        aim = crew.controller.active.aim()
        e, n, h = MARKS.get(aim and aim.id) or self.random.choice(list(MARKS.values()))
        off = self.random.choice([0, 0, 0, 0.01, 0.05, 30])
        crew.shoot((e + off, n + 0.002, h + off / 2), 1.5, 1 + (chance() < 0.3), chance() < 0.9)

    def move_station(self):
        e, n, h = self.random.choice(list(MARKS.values()))
        self.crew.instrument.set_up(e, n, h, 1.55, self.random.uniform(0, 400))

    def workflow(self):
        self.crew.press("C" * self.random.choice([3, 9]) + self.random.choice(MENU))

    def odd_line(self):
        run = level.level_line("S1", 312.45, [(1.5, 1.2, "7", 20), (1.8, 0.9, "B1", 25)])
        line = self.crew.instrument.record(1)
        lines = [
            b"".join(run[self.random.randrange(3) :]),
            self.random.choice(run),
            line[: self.random.randrange(len(line))] + b"\r\n",
            line * 3,
            self.random.randbytes(40) + b"\n",
            b"110001+000000S9 84..10+00100000 85..10+00200000 86..10+00010000 88..10+00001500 \r\n",
            b"110002+000000B1 81..00+00100000 82..00+00200000 83..00+00010000 \r\n",
            b"110003+000000B2 21.322+10000000 22.322+00000000 31..00+00010000 \r\n",
            b"110004+00000007 21.322+10000000 \r\n",
            b"410005+00000002 42....+000000S1 43....+00001550 \r\n",
            b"%R1P,0,0:0,1.5,1.6,25.3\r\n",
        ]
        self.crew.feed(self.random.choice(lines))

    def sentences(self):
        crew, receiver = self.crew, self.receiver
        receiver.hold_pole(*self.random.choice(list(MARKS.values())))
        receiver.quality = self.random.choice(["fixed"] * 5 + ["float", "none"])
        crew.connect(receiver)
        crew.wait(500)
        for _ in range(3):
            self.key()
            crew.wait(self.random.choice([0, 0, 4500]))
        crew.connect(crew.instrument)

    def setting(self):
        key, values = self.random.choice(
            [
                ("angle", "gon deg dms mil"),
                ("length", "m ft usft"),
                ("protocol", "push push online geocom topcon geodimeter"),
                ("ids", "auto controller instrument"),
            ]
        )
        self.crew.load({}, **{key: self.random.choice(values.split())})

    def power_cycle(self):
        self.compare()
        self.crew.power_cycle()

    def pause(self):
        self.crew.wait(3500)
