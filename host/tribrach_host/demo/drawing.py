"""A kerb round a corner and a building, which their codes turn into lines."""

from tribrach_host.demo.stage import Stage
from tribrach_host.demo.stakeout import set_up
from tribrach_host.sim.pilot import Mark

# The kerb turns a right angle on a radius of 6 m.
KERB: list[tuple[str, Mark]] = [
    ("KERB", (32392640.000, 5489090.000, 312.020)),
    ("KERB", (32392662.000, 5489090.000, 312.310)),
    ("KERB A", (32392666.243, 5489091.757, 312.380)),
    ("KERB", (32392668.000, 5489096.000, 312.440)),
    ("KERB", (32392668.000, 5489120.000, 312.710)),
]
BUILDING: list[tuple[str, Mark]] = [
    ("BLDG", (32392645.000, 5489097.000, 312.350)),
    ("BLDG", (32392661.000, 5489097.000, 312.480)),
    ("BLDG", (32392661.000, 5489109.000, 312.620)),
    ("BLDG C", (32392645.000, 5489109.000, 312.500)),
]
FIRST = 2001


def _code(stage: Stage, text: str) -> None:
    stage.press("2")
    stage.enter(text)


def coded_lines(stage: Stage) -> None:
    stage.home()
    set_up(stage)
    stage.choose("Measure")
    stage.press("1")
    stage.enter(FIRST)
    last = ""
    for code, mark in KERB + BUILDING:
        if code != last:
            _code(stage, code)
        stage.shoot(mark)
        if code == "KERB A":
            stage.show("Points with the code KERB join into a line, and A puts an arc through one")
        last = code
    stage.show("C closes the building. The drawing and the report's plan get both lines")
    _code(stage, "")
    stage.home()


SCENES = [coded_lines]
