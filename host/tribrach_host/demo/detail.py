"""A new job, a setup on a known point, and a few detail points."""

from tribrach_host.demo.stage import JOB, Stage
from tribrach_host.sim import site


def new_job(stage: Stage) -> None:
    stage.choose("Jobs", "New job")
    stage.enter(JOB)
    stage.set("Projection", "Reduction", "utm")
    stage.set("Projection", "EPSG", str(site.EPSG))
    for id, mark in site.CONTROL.items():
        stage.enter_point(id, mark)
    stage.choose("Points", "Browse")
    stage.show("A new job in UTM, with control points typed on the keypad")
    stage.home()


def set_up(stage: Stage) -> None:
    stage.instrument.set_up(*site.CONTROL["S1"], 1.55, 137.25)
    stage.choose("Setup", "Known point")
    stage.enter("S1")
    stage.enter(1.55)
    stage.enter("B1")
    stage.shoot(site.CONTROL["B1"])
    stage.shoot(site.CONTROL["B1"], face=2)
    stage.show("Set up on S1; backsight B1 in both faces")
    stage.press("1")
    stage.enter("B2")
    stage.press("3")
    stage.enter(1.8)
    stage.shoot(site.CONTROL["B2"])
    stage.show("The pole on B2 is at 1.5 m, but 1.8 m was typed: the check fails")
    stage.press("13")
    stage.enter(1.5)
    stage.shoot(site.CONTROL["B2"])
    stage.press("5")


def measure(stage: Stage) -> None:
    stage.press("1")
    stage.enter("1001")
    stage.press("2")
    stage.enter("WALL")
    for mark in site.DETAIL[:3]:
        stage.shoot(mark)
    stage.show("Measuring: each shot is in flash before it is confirmed")
    stage.power_cycle()
    stage.show("After a power cut, one key says that the instrument has not moved")
    stage.press("D")
    stage.shoot(site.DETAIL[3])
    stage.show("The same job, setup and screen, and the next number")
    stage.press("1")
    stage.enter("1002")
    stage.press("D")
    e, n, h = site.DETAIL[1]
    stage.shoot((e + 0.03, n - 0.02, h))
    stage.show("1002 is measured again with the pole leaning: the value, the limit, the remedy")
    stage.press("11")
    stage.enter("1002")
    stage.press("D")
    stage.shoot(site.DETAIL[1])
    stage.show("That shot is undone. The setup is in doubt until the point, measured again, agrees")
    stage.press("2")
    stage.enter("")
