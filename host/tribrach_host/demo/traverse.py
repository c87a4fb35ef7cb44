"""A traverse that fails, names its blunder, is measured again, passes and is accepted."""

from tribrach_host.demo.stage import Stage
from tribrach_host.sim.pilot import Mark, Pilot

# The backsight, the known start, three new stations, the known end and its reference.
ROUTE: dict[str, Mark] = {
    "701": (32392905.406, 5489330.118, 317.240),
    "702": (32392930.772, 5489161.593, 315.391),
    "T1": (32393032.150, 5489198.840, 316.020),
    "T2": (32393141.630, 5489150.270, 317.480),
    "T3": (32393238.910, 5489215.560, 318.150),
    "703": (32393352.284, 5489187.046, 316.733),
    "704": (32393421.659, 5489342.871, 319.506),
}
HI = 1.58


def measure_round(pilot: Pilot, back: Mark, fore: Mark) -> None:
    """In the order that the screen asks for."""
    for mark, face in ((back, 1), (fore, 1), (fore, 2), (back, 2)):
        pilot.shoot(mark, face=face)


def _stand(stage: Stage, id: str) -> None:
    stage.instrument.set_up(*ROUTE[id], HI, 53.7 * list(ROUTE).index(id))
    stage.enter(HI)


def traverse(stage: Stage) -> None:
    for id in ("701", "702", "703", "704"):
        stage.enter_point(id, ROUTE[id])
    stage.home()
    stage.choose("Traverse", "New traverse", "Known backsight")
    stage.enter("702")
    _stand(stage, "702")
    stage.enter("701")
    measure_round(stage, ROUTE["701"], ROUTE["T1"])
    stage.press("5")
    _stand(stage, "T1")
    measure_round(stage, ROUTE["702"], ROUTE["T2"])
    stage.press("5")
    _stand(stage, "T2")
    stage.show("A traverse: the screen says what to aim at, and the error to expect so far")
    e, n, h = ROUTE["T1"]
    measure_round(stage, (e + 0.12, n + 0.27, h), ROUTE["T3"])
    stage.press("5")
    _stand(stage, "T3")
    stage.press("1")
    stage.enter("703")
    measure_round(stage, ROUTE["T2"], ROUTE["703"])
    stage.press("2")
    _stand(stage, "703")
    stage.enter("704")
    measure_round(stage, ROUTE["T3"], ROUTE["704"])
    stage.show("At T2 the backsight pole stood on the wrong nail: the closure fails")
    stage.press("1")
    stage.show("The controller names the one station to go back to")
    stage.press("1")
    _stand(stage, "T2")
    measure_round(stage, ROUTE["T1"], ROUTE["T3"])
    stage.press("5")
    stage.show("With T2 measured again, every misclosure is within its limit")
    stage.press("5")
    stage.show("Accepting adjusts the stations and carries their side shots along")
    stage.press("D")


SCENES = [traverse]
