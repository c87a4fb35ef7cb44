"""Scenes that combine workflows, because those fill the heap or the stack most."""

from bench import job
from bench.scenes import CORRECT, FIND, FIX, OPEN, OTHER_SHOT, STORE, fixes, open_gnss
from support.field import HI
from tribrach.core import M
from tribrach.survey import alignment
from tribrach_host.demo.traverse import ROUTE, measure_round

_E, _N, _H = (round(value) for value in job.CENTRE)
# 40 straights of 2 m due north, then 50 m of a right-hand curve; rising by 2%.
_ROAD = [(2 * i * M, 2 * M, _E * M, (_N + 2 * i) * M, 0, 0, 0) for i in range(40)]
_ROAD.append((80 * M, 50 * M, _E * M, (_N + 80) * M, 0, 100 * M, 100 * M))
_PROFILE = [(0, 130 * M, _H * M, 20_000_000, 20_000_000, 0)]
_BESIDE = _E + 3, _N + 30, _H


def _choose_road(crew):
    crew.choose("Line", "Alignment", "Road")


def road(crew):
    crew.add_entries(alignment.entries("Road", _ROAD, _PROFILE))
    crew.home()
    crew.choose("Stake out")
    _choose_road(crew)
    crew.choose("Stake out", "Start")
    crew.power_on()
    with crew.apart(OTHER_SHOT):
        crew.shoot((_E, _N, _H))
    crew.start(STORE, "5")
    crew.start(FIND, "B")


def gnss_road(crew):
    crew.add_entries([*alignment.entries("Road", _ROAD, _PROFILE), ("M", "antenna", "2")])
    crew.home()
    crew.choose("GNSS", "Stake out")
    _choose_road(crew)
    crew.choose("Measure")
    crew.power_on()
    for number, sentence in enumerate(fixes(_BESIDE, 4)):
        with crew.apart(FIX if number else OPEN):
            crew.feed(sentence)
        crew.wait(500)
    assert crew.rows[1].startswith("Chainage")


def gnss_site_grid(crew):
    """A point is averaged and stored, under a calibration of three pairs."""
    crew.load({"9" + id: (e - _E, n - _N, h) for id, (e, n, h) in job.CONTROL.items()})
    crew.add_entries([("W", "", "calibration", "pair", id, "9" + id, "gnss") for id in "147"])
    open_gnss(crew, "1")
    shots, (first, *others) = crew.job.shots, fixes(job.CENTRE, 5, speed=0)
    with crew.apart(OPEN):
        crew.feed(first)
        crew.press("D")
    for sentence in others:
        crew.wait(850)
        with crew.apart(STORE):
            crew.feed(sentence)
    assert crew.job.shots == shots + 1 and "Site grid" in crew.text


def geocom(crew):
    """D measures, and then the instrument's own key does, with the protocol's code in RAM."""
    crew.load({}, protocol="geocom")
    crew.connect()
    crew.power_on()
    shots = crew.job.shots
    crew.press("D")
    with crew.apart(OTHER_SHOT):
        crew.feed(b"%R1P,0,1:0\r\n")
        crew.feed(b"%R1P,0,2:0,1.25,1.57,31.4,2\r\n")
    assert crew.job.shots == shots + 1
    crew.start(OPEN, "C")
    crew.start(OPEN, "3")
    crew.press("2")
    target = str(job.FIRST_DESIGN + 5)
    crew.answer(OPEN, target)
    with crew.apart(OTHER_SHOT):
        crew.shoot(job.design()[target])
    crew.press("3C")
    crew.start(STORE, "5")


def failed_traverse(crew):
    """An angle is wrong. It is named, measured again and used; then a shot is undone."""
    ids = "701", "702", "T1", "T2", "703", "704"
    crew.load({"8" + id: ROUTE[id] for id in ids if id[0] == "7"})
    crew.home()
    crew.choose("Traverse", "New traverse", "Known backsight")
    crew.enter("8702")
    for i, (back, here, fore) in enumerate(zip(ids, ids[1:], ids[2:], strict=False)):
        crew.press({0: "", 3: "2"}.get(i, "5"))
        crew.instrument.set_up(*ROUTE[here], HI, 40 * i)
        crew.enter(HI)
        crew.press("1" * (fore == "703"))
        if i == 0 or fore[0] == "7":
            crew.enter("8" + (fore if i else back))
        e, n, h = ROUTE[back]
        slip = 0.2 * (here == "T2")  # across the leg
        measure_round(crew, (e + 0.406 * slip, n + 0.914 * slip, h), ROUTE[fore])
    assert crew.rows[0] == "✗ FAIL"
    crew.power_on()
    crew.start(OPEN, "1")
    assert crew.rows[:2] == ["Wrong angle at", "T2"]
    crew.start(OPEN, "1")
    crew.instrument.set_up(*ROUTE["T2"], HI, 77)
    crew.answer(STORE, str(HI))
    with crew.apart(OTHER_SHOT):
        measure_round(crew, ROUTE["T1"], ROUTE["703"])
    crew.start(OPEN, "4")
    crew.start(CORRECT, "D")
    with crew.apart(OTHER_SHOT):
        crew.shoot(ROUTE["T1"], face=2)
    crew.start(STORE, "5")
    assert crew.rows[0] == "✓ PASS"


SCENES = {
    scene.__name__: scene for scene in (road, gnss_road, gnss_site_grid, geocom, failed_traverse)
}
