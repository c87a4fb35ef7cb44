"""A crew that stakes out, with each kind of instrument."""

import math

from support.field import on_site
from tribrach.core import M
from tribrach.job.point import DESIGN
from tribrach_host.pegs import stakeouts
from tribrach_host.sim import pole, site
from tribrach_host.sim.receiver import Receiver

STATION = site.CONTROL["S1"]
DESIGNS = {
    "C1": (32392700.000, 5489060.000, 312.200),
    "C2": (32392616.000, 5488972.000, 309.900),
    "C3": (32392680.000, 5489084.000, 312.600),
}


def near(mark, east=0.6, north=-0.4, up=0.15):
    return mark[0] + east, mark[1] + north, mark[2] + up


def miss(a, b):
    return math.dist(a[:2], b[:2])


def with_station(root, protocol="push", **settings):
    crew = on_site(root)
    crew.load(DESIGNS, DESIGN)
    crew.add_entries([("M", "ht", "1.5")])
    crew.set_up()
    crew.load({}, protocol=protocol, **settings)
    return crew


def with_receiver(root, sentences=("GGA", "GST", "RMC"), **settings):
    crew = on_site(root)
    crew.load(DESIGNS, DESIGN, **{"epsg": site.EPSG, "gnss_seconds": 1} | settings)
    crew.add_entries([("M", "antenna", "2")])
    crew.receiver = Receiver(1, crs=site.EPSG, sentences=sentences, sigma=0.002, sigma_height=0.004)
    crew.connect(crew.receiver)
    return crew


def stake(crew, id):
    crew.home()
    crew.choose(*["GNSS"] * hasattr(crew, "receiver"), "Stake out", "By id")
    crew.enter(id)


def measure(crew, mark):
    """With the instrument's key, or with the controller's if a protocol is on."""
    if crew.job.settings["protocol"] == "push":
        crew.shoot(mark)
    else:
        crew.instrument.aim(*mark, 1.5)
        crew.press("D")
        crew.wait(3000)


def hold(crew, mark):
    crew.receiver.hold_pole(*mark)
    crew.wait(300)


def walk_in(crew, at, unit=1.0):
    """Follow the screen until the buzzer sounds; returns where the pole then is."""
    measure(crew, at)
    for _ in range(4):
        at = pole.follow(crew.rows, at, pole.bearing(STATION, at), unit)
        measure(crew, at)
        if crew.signal == "target":
            return at
    raise AssertionError(crew.text)


def stored(crew):
    """Each stake-out's deviation in metres, by its as-staked id. The host must find the same."""
    found = stakeouts(crew.job)
    replayed = stakeouts(crew.assert_host_agrees().job)
    assert [vars(each) for each in found] == [vars(each) for each in replayed]
    return {each.id: tuple(v and v / M for v in each.deviation) for each in found}
