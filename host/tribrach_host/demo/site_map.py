"""The day's work on the controller's map."""

from tribrach_host.demo.stage import Stage


def look_around(stage: Stage) -> None:
    stage.home()
    stage.wait(10_000)
    stage.choose("Map")
    stage.press("2")
    stage.wait(1000)
    stage.show("The map: the station, the pole, and the lines that the codes have joined")
    stage.press("7")
    stage.enter("C1")
    stage.wait(1000)
    stage.show("A staked corner, picked on the map")
    stage.home()


SCENES = [look_around]
