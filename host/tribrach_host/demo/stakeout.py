"""A building's corners: three staked from the total station, and the last with a receiver."""

from tribrach_host.demo.stage import Stage
from tribrach_host.sim import pole, site
from tribrach_host.sim.pilot import Mark
from tribrach_host.sim.receiver import Receiver

CORNERS: dict[str, Mark] = {
    "C1": (32392700.000, 5489060.000, 312.200),
    "C2": (32392716.000, 5489072.000, 312.200),
    "C3": (32392722.000, 5489064.000, 312.200),
    "C4": (32392706.000, 5489052.000, 312.200),
}
_STATION = site.CONTROL["S1"]


def _guess(id: str) -> Mark:
    e, n, h = CORNERS[id]
    return e + 0.41, n - 0.27, h + 0.12


def set_up(stage: Stage) -> None:
    stage.instrument.set_up(*_STATION, 1.55, 52.5)
    stage.choose("Measure")
    stage.press("3")
    stage.enter(1.5)
    stage.home()
    stage.choose("Setup", "Known point")
    stage.enter("S1")
    stage.enter(1.55)
    stage.enter("B1")
    stage.shoot(site.CONTROL["B1"])
    stage.press("5")
    stage.home()


def _measure(stage: Stage, at: Mark) -> None:
    stage.instrument.aim(*at, 1.5)
    stage.press("D")
    stage.wait(3000)


def corners(stage: Stage) -> None:
    stage.home()
    for id, mark in CORNERS.items():
        stage.enter_point(id, mark, design=True)
    set_up(stage)
    stage.set("Instrument", "Protocol", "geocom")
    stage.choose("Stake out", "By id")
    stage.enter("C1")
    stage.wait(1000)
    stage.show("Staking a building over GeoCOM: the angle to corner C1 counts down to zero")
    for id in ("C1", "C2", "C3"):
        stage.press("2")
        stage.wait(4000)
        at = _guess(id)
        _measure(stage, at)
        if id == "C1":
            stage.show("After a shot: the pole's moves, and the cut")
        for _ in range(5):
            at = pole.follow(stage.rows, at, pole.bearing(_STATION, at))
            _measure(stage, at)
            if stage.rows[0].startswith("✓"):
                break
        if id == "C1":
            stage.show("Inside the tolerance: the buzzer sounds")
        stage.press("5")
        if id == "C3":
            stage.show("Stored with its deviations, and ticked off")
        else:
            stage.press("B")
    stage.set("Instrument", "Protocol", "push")


def corner_by_gnss(stage: Stage) -> None:
    stage.home()
    receiver, at = Receiver(crs=site.EPSG, sigma=0.002, sigma_height=0.004), _guess("C4")
    receiver.hold_pole(*at)
    stage.connect(receiver)
    stage.choose("GNSS", "Stake out")
    stage.enter(2.0)
    stage.choose("By id")
    stage.enter("C4")
    stage.show("The last corner with an RTK receiver, ten fixes a second")
    receiver.hold_pole(*pole.follow(stage.rows, at))
    stage.wait(500)
    stage.press("D")
    stage.wait(5000)
    stage.connect(stage.instrument)
    stage.home()


SCENES = [corners, corner_by_gnss]
