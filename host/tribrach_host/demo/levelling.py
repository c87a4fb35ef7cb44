"""A short level line with typed readings."""

from tribrach_host.demo.stage import Stage


def level_line(stage: Stage) -> None:
    def read(*texts: str) -> None:
        for text in texts:
            stage.enter(text)

    stage.home()
    stage.choose("Level")
    stage.press("1")
    read("S1")
    stage.press("1")
    read("1.482", "31")
    stage.press("2")
    read("SOFFIT", "-1.127")
    stage.show("Levelling from S1: an inverted staff gives the height of a soffit")
    stage.press("1")
    read("0.315", "33")
    stage.press("1")
    read("2.206", "36")
    stage.show("The second setup, with the running height and the sight balance")
    stage.press("3")
    read("B1", "0.697", "35")
    stage.show("The line reaches B1: the misclosure at once, beside its limit")
    stage.press("51")
    stage.home()


SCENES = [level_line]
