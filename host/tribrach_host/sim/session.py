"""The interactive simulator: the keypad and the crew's moves, both from the keyboard."""

import random
import shutil
import sys
from collections import deque
from pathlib import Path

from tribrach.core import M
from tribrach.job.entries import point_entry
from tribrach.job.options import setting
from tribrach.job.point import CONTROL, DESIGN
from tribrach_host.jobs import disk
from tribrach_host.sim import pixels, site
from tribrach_host.sim.keyboard import keyboard
from tribrach_host.sim.makes import MAKES
from tribrach_host.sim.pilot import Mark, Pilot
from tribrach_host.sim.receiver import Receiver

_KEYPAD = {"up": "A", "down": "B", "\x7f": "C", "\b": "C", "\x1b": "C", "\r": "D", "\n": "D"}
_KEYPAD |= {".": "*", ",": "*", "-": "#", "\t": "#"}
_KEYPAD |= {key: key.upper() for key in "0123456789*#abcdABCD"}
_HELP = [
    "Keypad  0-9 * #   A=up  B=down  C=backspace  D=enter",
    "Crew    space measure   t next target   x back to the one before   f other face",
    "        i j k l walk the pole 1 m (capitals: 1 cm)   p power cut   q quit",
    "        s swap instrument and pole",
]
_ROVER_HELP = "Crew    t next target   f next fix quality"
_FIXES = ("fixed", "float", "autonomous", "none")
_STEPS = {"i": (0, 1), "k": (0, -1), "j": (-1, 0), "l": (1, 0)}
_HI, _HT, _ANTENNA = 1.55, 1.5, 2.0


class Session:
    """With lines to replay, space sends the next one and r the rest.

    instrument is a total station's protocol, or "gnss" for an RTK receiver.
    """

    def __init__(
        self, folder: Path, lines: list[bytes] | None = None, instrument: str = "push"
    ) -> None:
        fresh = not (folder / "jobs").exists()
        make = MAKES.get(instrument)
        options = (
            {"protocol": instrument, "baud": make.baud, "framing": make.framing} if make else {}
        )
        self.pilot = Pilot(folder, site.instrument(1, **options))
        self.pilot.board.set_clock(disk.clock())
        self.lines = None if lines is None else deque(line for line in lines if line.strip())
        self.marks = site.CONTROL | {f"D{i}": mark for i, mark in enumerate(site.DETAIL, 1)}
        self.random = random.Random(1)
        self.station, self.target, self.face = "S1", "B1", 1
        self.pole = self.marks[self.target]
        self.measured: dict[str, Mark] = {}  # from this station, the latest last
        self.receiver = Receiver(crs=site.EPSG) if instrument == "gnss" else None
        self._set_up(self.marks["S1"])
        if fresh and lines is None:
            self._load_site()
        wanted = {"protocol": "push" if self.receiver else instrument}
        if make:
            wanted |= {"baud": str(make.baud), "framing": make.framing, "line_units": "dms/m"}
        settings = self.pilot.controller.book.job.settings
        if changes := [setting("", k, text) for k, text in wanted.items() if settings[k] != text]:
            self.pilot.add_entries(changes)
        if self.receiver:
            self.pilot.connect(self.receiver)

    def _load_site(self) -> None:
        book = self.pilot.controller.book
        for id, mark in self.marks.items():
            kind = CONTROL if id in site.CONTROL else DESIGN
            book.write(*point_entry(kind, id, [round(value * M) for value in mark]))
        book.append(setting("", "projection", "utm"))
        book.append(setting("", "epsg", str(site.EPSG)))
        book.recompute()

    def _set_up(self, mark: Mark) -> None:
        self.pilot.instrument.set_up(*mark, _HI, self.random.uniform(0, 400))
        self._aim()

    def _aim(self) -> None:
        self.pilot.instrument.aim(*self.pole, _HT, self.face)
        if self.receiver:
            self.receiver.hold_pole(*self.pole, _ANTENNA)

    def handle(self, key: str) -> None:
        pilot = self.pilot
        if key in _KEYPAD:
            pilot.press(_KEYPAD[key])
            return  # the controller may have turned the instrument
        if key == "p":
            pilot.power_cycle()
        elif self.lines is not None:
            count = {" ": 1, "r": len(self.lines)}.get(key, 0)
            for _ in range(min(count, len(self.lines))):
                pilot.feed(self.lines.popleft() + b"\r\n")
        elif self.receiver and key in " fs":
            at = _FIXES.index(self.receiver.quality) + (key == "f")
            self.receiver.quality = _FIXES[at % len(_FIXES)]
        elif key == " ":
            pilot.shoot(self.pole, _HT, self.face)
            self.measured.pop(self.target, None)
            self.measured[self.target] = self.pole
        elif key == "x":
            if others := [name for name in self.measured if name != self.target]:
                self.target, self.pole = others[-1], self.measured[others[-1]]
        elif key == "t":
            names = [name for name in self.marks if name != self.station]
            at = names.index(self.target) + 1 if self.target in names else 0
            self.target = names[at % len(names)]
            self.pole = self.marks[self.target]
        elif key == "f":
            self.face = 3 - self.face
        elif key == "s":
            was = self.marks.setdefault(self.station, self.pole)
            self.marks.setdefault(self.target, self.pole)
            self.station, self.target, here, self.pole = self.target, self.station, self.pole, was
            self.measured.clear()
            self._set_up(here)
        elif key.lower() in _STEPS:
            step = 1.0 if key.islower() else 0.01
            (east, north), (e, n, h) = _STEPS[key.lower()], self.pole
            self.pole = e + east * step, n + north * step, h
            if self.target in self.marks:
                self.target = f"spot {len(self.marks)}"
        self._aim()

    def view(self, columns: int, rows: int) -> list[str]:
        draw = pixels.blocks if columns >= 130 and rows >= 40 else pixels.braille
        signals = [name for name in self.pilot.board.signals if name != "key"]
        sound = f"Last signal: {signals[-1] if signals else '-'}"
        if self.receiver:
            crew = f"Pole on {self.target}, antenna {_ANTENNA}; fix {self.receiver.quality}"
            notes = [f"{crew}. {sound}", _HELP[0], _ROVER_HELP, _HELP[2]]
        elif self.lines is None:
            crew = f"On {self.station}, HI {_HI}; pole on {self.target}, HT {_HT}; face {self.face}"
            notes = [f"{crew}. {sound}", *_HELP]
        else:
            crew = "Replay  space next line   r all the rest   p power cut   q quit"
            notes = [f"{len(self.lines)} lines to go. {sound}", _HELP[0], crew]
        return pixels.boxed(draw(self.pilot.frame)) + notes

    def run(self) -> None:
        shown: list[str] = []
        with keyboard() as read:
            print("\x1b[2J", end="")
            while True:
                view = self.view(*shutil.get_terminal_size())
                if view != shown:
                    shown = view
                    sys.stdout.write("\x1b[H" + "\x1b[K\n".join(view) + "\x1b[K\n\x1b[J")
                    sys.stdout.flush()
                for key in read(0.05):
                    if key == "q":
                        return
                    self.handle(key)
                self.pilot.wait(50)

    def close(self) -> None:
        self.pilot.wait(500)
        self.pilot.controller.book.journal.close()
