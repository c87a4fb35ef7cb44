"""One scene for each workflow. It starts on the Measure screen of the large job's last setup."""

import math
from datetime import UTC, datetime, timedelta

from bench import job
from support import level
from support.field import HI
from tribrach.job.book import BATCH
from tribrach.job.recorder import knows_targets, record
from tribrach_host.demo.traverse import measure_round
from tribrach_host.sim import site
from tribrach_host.sim.receiver import Receiver

SHOTS, SIGHTS, LEGS, STAKED = 60, 8, 50, 60
STATION, CLOSURE, NEAREST, FIRST_FIX = "station", "closure", "nearest", "first_fix"

DESIGN = job.design()
TARGET = str(job.FIRST_DESIGN + 777)


def begin(crew, key):
    """Power on at the main menu, and open a workflow."""
    crew.home()
    crew.power_on()
    crew.press(key)


def fixes(mark, count, speed=1, now=0):
    """RTK GGA sentences from a pole that is carried away from the mark, in m/s."""
    clock = datetime(2025, 4, 15, 9, tzinfo=UTC) + timedelta(milliseconds=now)
    receiver = Receiver(crs=site.EPSG, sentences=["GGA"], start=clock)
    sentences, start = [], now
    while len(sentences) < count:
        receiver.hold_pole(*job.around(mark, 50, speed * (now - start) / 1000))
        sentences += receiver.transmit(now).splitlines(keepends=True)[-1:]
        now += 100
    return sentences


def track(crew, sentences, pause=0):
    """The first fix sets the tracking going, and counts apart."""
    with crew.counted(FIRST_FIX):
        crew.feed(sentences[0])
    for sentence in sentences[1:]:
        crew.wait(pause)
        crew.feed(sentence)


def boot(crew):
    """The power went with as many shots behind the last mark as can wait there."""
    book = crew.controller.book
    book.mark()
    for line in job.lines(crew.instrument, job.scatter(100, BATCH - 1)):
        record(book, line.strip())
    crew.power_on()


def measure(crew):
    crew.power_on()
    for mark in job.scatter(101, SHOTS):
        crew.shoot(mark)


def measure_keys(crew):
    begin(crew, "1")
    mark = job.scatter(102, 1)[0]
    crew.press("3")
    crew.enter("1.5")
    crew.shoot(mark)
    crew.shoot(mark, face=2)
    crew.press("2C4D5BCCBA")


def codes_and_targets(crew):
    """A listed code with its number and a mark, on a mini prism that the controller allows for."""
    known_station(crew)
    crew.press("824#2*1" + "0712D22D328D4960DC2")
    crew.enter("17.5")
    crew.enter("1.3")
    for mark in job.scatter(105, 3):
        crew.shoot(mark)
    assert crew.job.points.get(crew.job.last.id).code == "KERB2" and "MINI" in crew.text
    crew.press("7191" + "0711D21DC6D")
    assert not knows_targets(crew.job)


def known_station(crew):
    begin(crew, "2")
    crew.instrument.set_up(*job.CONTROL["1"], HI, 20)
    crew.press("1")
    for text in ("1", str(HI), "2"):
        crew.enter(text)
    crew.shoot(job.CONTROL["2"])
    crew.press("2C5")


def repairs(crew):
    """The circle is turned, which the backsight gives away. Then a run gets another height."""
    known_station(crew)
    first, second = job.scatter(103, 2)
    crew.shoot(first)
    crew.instrument.zero_bearing += 57
    crew.shoot(second)
    crew.shoot(job.CONTROL["2"])
    assert "Circle moved?" in crew.text
    crew.press("31AD")
    assert "Set up on 1" in crew.text
    crew.press("64AAD3")
    crew.enter("1.6")
    crew.press("D")
    assert "Corrected" in crew.text
    crew.press("CC")


def sight_all(crew, count, slips=None):
    """A free station, with the chip switched on for its last two sights."""
    crew.instrument.set_up(*job.CENTRE, HI, 311.4)
    crew.home()
    crew.press("22")
    crew.enter("600")
    crew.enter(str(HI))
    for number, (id, (e, n, h)) in enumerate(list(job.CONTROL.items())[:count], 1):
        if number == count - 1:
            crew.power_on()
        crew.press("1" * (number > 1))
        crew.enter(id)
        crew.shoot((e + (slips or {}).get(number, 0), n, h))


def free_station(crew):
    with crew.counted(STATION):
        sight_all(crew, SIGHTS)
    assert crew.rows[0] == "✓ 600" and f"{SIGHTS} sights" in crew.text
    crew.press("2BC42CC5")
    assert "4Undo" in crew.text


def moved_mark(crew):
    """The last sight of a free station is 5 cm out. It is named, and left out."""
    sight_all(crew, SIGHTS, {SIGHTS: 0.05})
    assert f"Faulty sight {SIGHTS}" in crew.text
    crew.press("1")


def wrong_mark(crew):
    """The same, 3 m out."""
    sight_all(crew, SIGHTS, {SIGHTS: 3})
    assert f"Faulty sight {SIGHTS}" in crew.text
    crew.press("1")


def wrong_point(crew):
    """The same, 150 m out, as when its id is wrong."""
    sight_all(crew, SIGHTS, {SIGHTS: 150})
    assert f"Faulty sight {SIGHTS}" in crew.text
    crew.press("1")


def points(crew):
    begin(crew, "5")
    crew.press("1AABDCC2")
    crew.enter(TARGET[:-1])
    crew.press("BBDC3BD1CC")


def stake_out(crew):
    begin(crew, "3")
    crew.press("2")
    crew.enter(TARGET)
    crew.shoot(job.around(DESIGN[TARGET], 70, 0.4))
    crew.shoot(DESIGN[TARGET])
    crew.press("3C5BAC")
    with crew.counted(NEAREST):
        crew.press("3")
    crew.press("C1")


def nearest_of_the_rest(crew):
    """The pegs around the pole are all in."""
    book = crew.controller.book
    near = sorted(DESIGN, key=lambda id: math.dist(DESIGN[id][:2], job.CENTRE[:2]))
    for id in reversed(near[:STAKED]):
        crew.home()
        crew.press("32")
        crew.enter(id)
        crew.shoot(DESIGN[id])
        book.act("stakeout", "store", f"{crew.job.last.ref:x}")
    begin(crew, "3")
    with crew.counted(NEAREST):
        crew.press("3")
    assert crew.rows[0].split()[0] in near[STAKED : STAKED + 30]


def traverse(crew):
    """The last station of a connected traverse, its closure, and its adjustment."""
    e, n, h = job.CENTRE
    route = [(e + 90.0 * i, n + round(40 * math.sin(i), 3), h + i % 4) for i in range(1, LEGS + 4)]
    crew.load({"801": route[0], "802": route[1], "803": route[-2], "804": route[-1]})
    crew.home()
    crew.choose("Traverse", "New traverse", "Known backsight")
    crew.enter("802")
    for i in range(1, LEGS + 1):
        if i == LEGS:
            crew.power_on()
        crew.press("5" * (i > 1))
        crew.instrument.set_up(*route[i], HI, 53.7 * i)
        crew.enter(str(HI))
        if i == 1:
            crew.enter("801")
        if i == LEGS:
            crew.press("1")
            crew.enter("803")
        if i in (1, LEGS - 1):  # between them in one face, or the large job would have no room
            crew.controller.book.act("traverse", "rounds", "1", str(int(i > 1)))
            crew.controller.top.foreground()
        with crew.counted(CLOSURE):
            if i >= LEGS - 1:
                measure_round(crew, route[i - 1], route[i + 1])
            else:
                crew.shoot(route[i - 1])
                crew.shoot(route[i + 1])
    crew.press("2")
    crew.instrument.set_up(*route[-2], HI, 11)
    crew.enter(str(HI))
    crew.enter("804")
    crew.press("3C")
    with crew.counted(CLOSURE):
        measure_round(crew, route[-3], route[-1])
    assert crew.rows[0] == "✓ PASS"
    crew.press("BA1BC5D")
    assert "accepted" in crew.text


def open_gnss(crew, key):
    begin(crew, "8")
    crew.press(key)
    if "Antenna height" in crew.rows[0]:
        crew.enter("2")


def gnss(crew):
    """The last fix is so far on that the projection is fitted anew."""
    open_gnss(crew, "1")
    track(crew, fixes(job.CENTRE, 6) + fixes(job.around(job.CENTRE, 0, 900), 1, now=1000))
    crew.press("2CD")


def gnss_stake_out(crew):
    open_gnss(crew, "2")
    crew.press("2")
    crew.enter(TARGET)
    track(crew, fixes(DESIGN[TARGET], 4))
    crew.press("C")
    crew.feed(fixes(DESIGN[TARGET], 1, now=2000)[0])
    with crew.counted(NEAREST):
        crew.press("3")


def geometry(crew):
    begin(crew, "6")
    crew.press("B1")
    for id in "12":
        crew.press("D")
        crew.enter(id)
    crew.press("DCC8")


def levelling(crew):
    """A typed setup, and then a digital level's line that closes."""
    begin(crew, "7")
    crew.press("1")
    crew.enter("1")
    for texts in (["1.5", "30"], ["1.2", "31"]):
        crew.press("1")
        for text in texts:
            crew.enter(text)
    crew.press("51D")
    start, end = job.CONTROL["1"][2], job.CONTROL["2"][2]
    setups = [(1.9, 1.4, "9501", 20), (1.9, 1.9 - (end - start - 0.5), "2", 25)]
    for line in level.level_line("1", start, setups):
        crew.feed(line)
    crew.press("51")
    assert "Line ended" in crew.text


def topcon(crew):
    """Shots pushed and commanded, a peg, and a correction that replays them."""
    crew.instrument = site.instrument(protocol="topcon")
    crew.connect(crew.instrument)
    crew.load({}, protocol="topcon")
    known_station(crew)
    first, second = job.scatter(104, 2)
    crew.shoot(first)
    crew.instrument.aim(*second, 1.5)
    crew.feed(crew.instrument.record(1))
    crew.press("4D")
    crew.home()
    crew.press("32")
    crew.enter(TARGET)
    crew.shoot(DESIGN[TARGET])
    crew.press("5")


def find_instrument(crew):
    begin(crew, "0")
    crew.press("361")
    listening = crew.rows
    crew.feed(site.instrument(protocol="m5").record(1, distance=False))
    crew.steps[-1] = crew.steps[-1]._replace(rows=listening)  # it waits for the line to fall silent
    crew.press("1D")
    assert crew.job.settings["protocol"] == "m5"


def site_map(crew):
    """Every key comes while the map is being drawn."""
    begin(crew, "5")
    crew.press("633620591")
    crew.shoot(job.CENTRE)
    crew.press("7")
    crew.enter(TARGET)
    crew.press("3*CD")
    assert TARGET in crew.text


def settings(crew):
    begin(crew, "0")
    crew.press("B7DCBDCCC9B")


SCENES = {
    scene.__name__: scene
    for scene in (
        measure, traverse, boot, measure_keys, repairs, free_station, moved_mark, wrong_mark,
        wrong_point, points, stake_out, nearest_of_the_rest, gnss, gnss_stake_out, geometry,
        levelling, settings, topcon, find_instrument, codes_and_targets, site_map,
    )
}  # fmt: skip
