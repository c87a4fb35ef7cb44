"""Scenes that combine workflows, because those fill the heap or the stack most."""

from bench import job
from bench.scenes import DESIGN, FIRST_FIX, fixes, open_gnss, track
from support.field import HI
from tribrach.core import M
from tribrach.workflows.alignment import rules as alignment
from tribrach_host.demo.traverse import ROUTE, measure_round

_E, _N, _H = (round(value) for value in job.CENTRE)
# 40 straights of 2 m due north, then 50 m of a right-hand curve; rising by 2%.
_ROAD = [(2 * i * M, 2 * M, _E * M, (_N + 2 * i) * M, 0, 0, 0) for i in range(40)]
_ROAD.append((80 * M, 50 * M, _E * M, (_N + 80) * M, 0, 100 * M, 100 * M))
_PROFILE = [(0, 130 * M, _H * M, 20_000_000, 20_000_000, 0)]
_BY_THE_STRAIGHT, _BY_THE_CURVE = (_E + 3, _N + 30, _H), (_E + 6, _N + 105, _H)
_TRAVERSE = "701", "702", "T1", "T2", "703", "704"


def prepare(crew):
    """What the office has sent: a road, and control for a traverse and on a site grid."""
    if not alignment.names(crew.job):
        crew.add_entries(alignment.entries("Road", _ROAD, _PROFILE))
        crew.load({"8" + id: ROUTE[id] for id in _TRAVERSE if id[0] == "7"})
        crew.load({"9" + id: (e - _E, n - _N, h) for id, (e, n, h) in job.CONTROL.items()})


def road(crew):
    prepare(crew)
    crew.home()
    crew.press("34611D")
    crew.power_on()
    crew.shoot((_E, _N, _H))
    crew.press("5B")
    assert crew.rows[0].startswith("10.000")


def gnss_road(crew):
    prepare(crew)
    open_gnss(crew, "2")
    crew.press("4612")
    crew.power_on()
    now = crew.board.now
    track(crew, fixes(_BY_THE_STRAIGHT, 3, now=now) + fixes(_BY_THE_CURVE, 3, now=now + 1000), 500)
    assert crew.rows[1].startswith("Chainage")


def average(crew, mark):
    """Store a point on the screen that logs fixes."""
    shots, (first, *others) = crew.job.shots, fixes(mark, 5, speed=0, now=crew.board.now)
    with crew.counted(FIRST_FIX):
        crew.feed(first)
    crew.press("D")
    for sentence in others:
        crew.wait(850)
        crew.feed(sentence)
    assert crew.job.shots == shots + 1


def gnss_site_grid(crew):
    """A point is averaged and stored, under a calibration of three pairs."""
    prepare(crew)
    crew.add_entries([("W", "", "calibration", "pair", id, "9" + id, "gnss") for id in "147"])
    open_gnss(crew, "1")
    average(crew, job.CENTRE)
    assert "Site grid" in crew.text


def geocom(crew):
    """D measures, and then the instrument's own key does, with the protocol's code in RAM."""
    crew.load({}, protocol="geocom")
    crew.power_on()
    shots = crew.job.shots
    crew.shoot(job.CENTRE)
    assert crew.job.shots == shots + 1
    crew.connect()
    crew.press("C32")
    target = str(job.FIRST_DESIGN + 5)
    crew.enter(target)
    crew.shoot(DESIGN[target])
    crew.press("3C5")


def failed_traverse(crew):
    """An angle is wrong. It is named, measured again and used; a shot is undone on the way."""
    prepare(crew)
    crew.home()
    crew.press("411")
    crew.enter("8702")
    ids = _TRAVERSE
    for i, (back, here, fore) in enumerate(zip(ids, ids[1:], ids[2:], strict=False)):
        crew.press({0: "", 3: "2"}.get(i, "5"))
        crew.instrument.set_up(*ROUTE[here], HI, 40 * i)
        crew.enter(str(HI))
        crew.press("1" * (fore == "703"))
        if i == 0 or fore[0] == "7":
            crew.enter("8" + (fore if i else back))
        e, n, h = ROUTE[back]
        slip = 0.2 * (here == "T2")  # across the leg
        measure_round(crew, (e + 0.406 * slip, n + 0.914 * slip, h), ROUTE[fore])
    assert crew.rows[0] == "✗ FAIL"
    crew.power_on()
    crew.press("1")
    assert crew.rows[:2] == ["Wrong angle at", "T2"]
    crew.press("22")  # the first station's height is given again, which replays them all
    crew.enter(str(HI))
    crew.press("C1")
    crew.instrument.set_up(*ROUTE["T2"], HI, 77)
    crew.enter(str(HI))
    measure_round(crew, ROUTE["T1"], ROUTE["703"])
    crew.press("4D")
    crew.shoot(ROUTE["T1"], face=2)
    crew.press("5")
    assert crew.rows[0] == "✓ PASS"
    crew.press("5D")


SCENES = {
    scene.__name__: scene for scene in (road, gnss_road, gnss_site_grid, geocom, failed_traverse)
}
