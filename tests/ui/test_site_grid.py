import math

import pytest

from support.field import Crew
from support.frames import assert_recorded
from support.unix_port import assert_same_on_micropython
from tribrach.core import M
from tribrach.job import corrections
from tribrach.workflows.calibration.rules import transformation

SITE = {"11": (100.0, 200.0, 10.0), "12": (420.0, 180.0, 12.5), "13": (390.0, 510.0, 11.0),
        "14": (80.0, 470.0, 9.0), "15": (250.0, 300.0, 10.5)}  # fmt: skip


def national(e, n, h, scale=1.00005):
    s, c = scale * math.sin(0.6), scale * math.cos(0.6)
    return 32392000 + c * e + s * n, 5489000 + c * n - s * e, h + 302.25


def open_grid(crew):
    crew.home()
    crew.choose("Geometry", "Site grid")


def paired(root, ids, off=0.0, scale=1.00005):
    crew = Crew(root)
    marks = {"9" + id: national(*mark, scale) for id, mark in SITE.items()}
    marks["914"] = (marks["914"][0] + off, *marks["914"][1:])
    crew.load({**SITE, **marks})
    open_grid(crew)
    for id in ids:
        crew.press("1")
        crew.enter("9" + id)
        crew.enter(id)
    return crew


def test_a_bad_pair_shows_and_is_dropped(tmp_path):
    crew = paired(tmp_path / "flash", ["11", "12", "13", "14"], off=0.08)
    assert "Pair does not fit" in crew.text and "914" in crew.text
    crew.press("C2")
    frames = [crew.frame]
    crew.choose("914", "Drop")
    crew.press("C")
    crew.wait(500)
    crew.power_cycle()
    assert "All within limits" in crew.text and "+50ppm" in crew.text and "38.1972" in crew.text
    frames.append(crew.frame)
    crew.press("5")
    crew.enter("15")
    assert_recorded("site-grid", *frames, crew.frame)
    crew.press("DD4")
    assert crew.at("15N") == pytest.approx(national(*SITE["15"]), abs=0.0001)
    crew.enter("915")
    crew.press("DD")
    assert crew.at("915S") == pytest.approx(SITE["15"], abs=0.0001)
    crew.assert_host_agrees()
    assert_same_on_micropython(crew, tmp_path)


def test_one_pair_is_no_transformation_and_two_are_unchecked(tmp_path):
    crew = paired(tmp_path, ["11", "11"])
    assert transformation(crew.job) is None and "1 pair" in crew.text
    crew.press("4")
    assert "No site grid" in crew.text
    crew.press("C1")
    crew.enter("912")
    crew.enter("12")
    assert "Only two pairs" in crew.text


def test_the_scale_is_judged(tmp_path):
    assert "Scale is off" in paired(tmp_path, ["11", "12", "13"], scale=1.001).text


def test_it_follows_its_points(tmp_path):
    crew = paired(tmp_path, ["11", "12", "13"])
    book = crew.controller.book
    corrections.rename(book, "11", "PEG")
    crew.load({"11": (0.0, 0.0, 0.0)})
    book.mark()
    found = transformation(crew.job)
    assert found.ids[0] == ("911", "PEG") and found.sigma < 5
    corrections.set_coordinates(book, "12", [420 * M, 180 * M, None])
    assert transformation(crew.job).residuals[1][2] is None
    corrections.withdraw(book, "13")
    assert len(transformation(crew.job).ids) == 2
