"""The large job that every figure is measured in, made by the firmware's own code."""

import math
import random

from support.field import Crew
from tribrach.job.point import DESIGN
from tribrach.job.recorder import record
from tribrach_host.sim import site

SHOTS, DESIGN_POINTS, SETUPS = 5000, 2000, 10
# New numbers lie between older ids, so that none is free merely by being the highest.
FIRST_SHOT, FIRST_DESIGN = 1001, 70001
CLOCK = 830_000_000  # seconds since 2000
_MARK_EVERY = 8  # as a controller that is idle between shots


def around(centre, bearing, reach, rise=0.0):
    e, n, h = centre
    angle = bearing * math.pi / 200
    mark = e + reach * math.sin(angle), n + reach * math.cos(angle), h + rise
    return tuple(round(value, 3) for value in mark)


CENTRE = site.CONTROL["S1"]
CONTROL = {str(i + 1): around(CENTRE, 37 * i, 90 + 7 * i, i % 3) for i in range(SETUPS + 1)}


def scatter(seed, count):
    draw = random.Random(seed).uniform
    return [around(CENTRE, draw(0, 400), draw(5, 80), draw(-3, 3)) for _ in range(count)]


def design(count=DESIGN_POINTS):
    return {str(FIRST_DESIGN + i): mark for i, mark in enumerate(scatter(1, count))}


def lines(instrument, marks):
    for number, mark in enumerate(marks, 1):
        instrument.aim(*mark, 1.5)
        yield instrument.record(number)


def build(root, shots=SHOTS, design_points=DESIGN_POINTS):
    """Fill a simulator's flash folder. It is left on the Measure screen of the last setup."""
    crew = Crew(root, site.instrument())
    crew.board.flash_bytes = 1 << 28
    crew.board.set_clock(CLOCK)
    crew.load(CONTROL, projection="utm", epsg=site.EPSG)
    crew.load(design(design_points), DESIGN)
    crew.add_entries([("M", "next", str(FIRST_SHOT))])
    for station in range(1, SETUPS + 1):
        crew.set_up(str(station), str(station + 1), CONTROL)
        book = crew.controller.book
        for line in lines(crew.instrument, scatter(station + 1, shots // SETUPS)):
            assert not record(book, line.rstrip(b"\r\n")).checks
            if book.unmarked >= _MARK_EVERY:
                book.mark()
    book.mark()
    crew.wait(1000)
    book.journal.close()
    return crew


def files(root):
    """{path: bytes} of a simulator's flash folder."""
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in root.rglob("*") if p.is_file()}
