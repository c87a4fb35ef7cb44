"""One scene for each workflow. It starts on the Measure screen of the large job's last setup."""

import math

from bench import job
from support.field import HI
from tribrach.survey.book import BATCH
from tribrach.survey.recorder import record
from tribrach_host.demo.traverse import measure_round
from tribrach_host.sim import site
from tribrach_host.sim.receiver import Receiver

SHOTS, SIGHTS, LEGS = 60, 8, 50
OPEN, CLOSE, FIND, STORE = "open a workflow", "leave a workflow", "find a point", "store an entry"
CORRECT, SEARCH, OTHER_SHOT = "correct and replay", "search the job", "shot in another workflow"
STATION, CLOSURE, FIX = "free station", "traverse closure", "fix to screen"
_DESIGN = job.design()
_TARGET = str(job.FIRST_DESIGN + 777)


def begin(crew, key):
    """Power on at the main menu, and open a workflow."""
    crew.home()
    crew.power_on()
    crew.start(OPEN, key)


def fixes(mark, count, speed=1):
    """RTK GGA sentences from a pole that is carried away from the mark, in m/s."""
    receiver = Receiver(crs=site.EPSG, sentences=["GGA"])
    sentences, now = [], 0
    while len(sentences) < count:
        receiver.hold_pole(*job.around(mark, 50, speed * now / 1000))
        sentences += receiver.transmit(now).splitlines(keepends=True)
        now += 100
    return sentences[:count]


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
    crew.power_on()
    mark = job.scatter(102, 1)[0]
    crew.press("3")
    crew.answer(STORE, "1.5")
    with crew.apart(OTHER_SHOT):
        crew.shoot(mark)
        crew.shoot(mark, face=2)
    crew.press("2C4")
    crew.start(CORRECT, "D")
    crew.start(OPEN, "5")
    crew.press("BC")
    crew.start(CLOSE, "C")
    crew.press("BA")


def known_station(crew):
    begin(crew, "2")
    crew.instrument.set_up(*job.CONTROL["1"], HI, 20)
    crew.press("1")
    crew.answer(FIND, "1")
    crew.enter(str(HI))
    crew.answer(OPEN, "2")
    with crew.apart(OTHER_SHOT):
        crew.shoot(job.CONTROL["2"])
    crew.start(OPEN, "2")
    crew.press("C")
    crew.start(OPEN, "5")


def free_station(crew):
    crew.instrument.set_up(*job.CENTRE, HI, 311.4)
    crew.home()
    crew.choose("Setup", "Free station")
    crew.enter("600")
    crew.enter(HI)
    for count, (id, mark) in enumerate(list(job.CONTROL.items())[:SIGHTS], 1):
        if count == SIGHTS - 1:
            crew.power_on()
        if count > 1:
            crew.press("1")
        crew.answer(FIND, id)
        with crew.apart(STATION if count == SIGHTS else OTHER_SHOT):
            crew.shoot(mark)
    assert crew.rows[0] == "✓ 600" and f"{SIGHTS} sights" in crew.text
    crew.start(OPEN, "2")
    crew.press("BC")
    crew.start(OPEN, "5")


def points(crew):
    begin(crew, "5")
    crew.start(FIND, "1")
    with crew.apart(FIND):
        crew.press("AAB")
    crew.press("DCC2")
    crew.answer(SEARCH, _TARGET[:-1])
    crew.press("BB")
    crew.start(FIND, "D")
    crew.press("C3BD1C")


def stake_out(crew):
    begin(crew, "3")
    crew.press("2")
    crew.answer(OPEN, _TARGET)
    with crew.apart(OTHER_SHOT):
        crew.shoot(job.around(_DESIGN[_TARGET], 70, 0.4))
        crew.shoot(_DESIGN[_TARGET])
    crew.press("3C")
    crew.start(STORE, "5")
    with crew.apart(FIND):
        crew.press("BA")
    crew.start(OPEN, "C")
    crew.start(SEARCH, "3")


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
        if i > 1:
            crew.start(STORE, "5")
        crew.instrument.set_up(*route[i], HI, 53.7 * i)
        crew.answer(STORE, str(HI))
        if i == 1:
            crew.enter("801")
        if i == LEGS:
            crew.start(OPEN, "1")
            crew.answer(STORE, "803")
        with crew.apart(CLOSURE):
            measure_round(crew, route[i - 1], route[i + 1])
    crew.start(OPEN, "2")
    crew.instrument.set_up(*route[-2], HI, 11)
    crew.answer(STORE, str(HI))
    crew.answer(STORE, "804")
    crew.press("3C")
    for count, (at, face) in enumerate(((-3, 1), (-1, 1), (-1, 2), (-3, 2))):
        with crew.apart(CLOSURE if count else OTHER_SHOT):
            crew.shoot(route[at], face=face)
    assert crew.rows[0] == "✓ PASS"
    crew.press("BA")
    crew.start(OPEN, "5")
    crew.start("adjust a traverse", "D")


def open_gnss(crew, key):
    begin(crew, "8")
    crew.press(key)
    crew.answer(OPEN, "2")


def gnss(crew):
    open_gnss(crew, "1")
    for count, sentence in enumerate(fixes(job.CENTRE, 6)):
        with crew.apart(FIX if count else OPEN):
            crew.feed(sentence)
    crew.press("2C")
    crew.start(OPEN, "D")


def gnss_stake_out(crew):
    open_gnss(crew, "2")
    crew.press("2")
    crew.answer(OPEN, _TARGET)
    for count, sentence in enumerate(fixes(_DESIGN[_TARGET], 4)):
        with crew.apart(FIX if count else OPEN):
            crew.feed(sentence)


def geometry(crew):
    begin(crew, "6")
    crew.press("B")
    crew.start(OPEN, "1")
    for id in "12":
        crew.press("D")
        crew.answer(FIND, id)
    crew.start(OPEN, "D")
    crew.press("C")


def levelling(crew):
    begin(crew, "7")
    crew.start(OPEN, "1")
    crew.answer(STORE, "1")
    for key, texts in (("1", ["1.5", "30"]), ("1", ["1.2", "31"])):
        crew.press(key)
        crew.enter(texts[0])
        crew.answer(STORE, texts[1])


def settings(crew):
    begin(crew, "0")
    crew.press("B7DCBDCC")
    crew.start(CLOSE, "C")
    crew.start(OPEN, "9")
    crew.press("B")


SCENES = {
    scene.__name__: scene
    for scene in (
        measure, traverse, boot, measure_keys, known_station, free_station, points, stake_out,
        gnss, gnss_stake_out, geometry, levelling, settings,
    )
}  # fmt: skip
