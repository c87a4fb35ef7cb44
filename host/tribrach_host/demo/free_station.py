"""A free station on six control points, one of which has moved."""

from tribrach_host.demo.stage import Stage
from tribrach_host.sim.pilot import Mark

STATION: Mark = (32392810.250, 5489020.480, 313.205)
CONTROL: dict[str, Mark] = {
    "601": (32392862.114, 5489071.932, 314.020),
    "602": (32392884.507, 5488998.361, 313.544),
    "603": (32392836.792, 5488951.078, 312.187),
    "604": (32392769.335, 5488962.640, 311.902),
    "605": (32392741.868, 5489027.415, 312.631),
    "606": (32392793.021, 5489088.759, 313.876),
}
MOVED = "606"


def free_station(stage: Stage) -> None:
    for id, mark in CONTROL.items():
        stage.enter_point(id, mark)
    stage.instrument.set_up(*STATION, 1.62, 311.4)
    stage.home()
    stage.choose("Setup", "Free station")
    stage.enter("600")
    stage.enter(1.62)
    for count, (id, (e, n, h)) in enumerate(CONTROL.items()):
        if count:
            stage.press("1")
        stage.enter(id)
        stage.shoot((e + 0.045, n - 0.03, h) if id == MOVED else (e, n, h))
        if count == 4:
            stage.show("A free station: the solution and its point error follow each sight")
    stage.show(f"Control point {MOVED} has been knocked 54 mm out of place, and is named")
    stage.press("C2")
    stage.show("The residuals: the fault pulls at every sight, but one stands out")
    stage.choose(MOVED, "Switch off")
    stage.press("CC")
    stage.show(f"Without {MOVED} the station passes")
    stage.press("5")


SCENES = [free_station]
