"""A levelled height in place of a trigonometric one."""

import pytest
from pytest import approx

from support.field import with_two_points
from support.unix_port import assert_same_on_micropython
from tribrach.job.checks import UNCHECKED
from tribrach.job.corrections import set_code, set_coordinates
from tribrach_host.sim import site


def level(crew, reading="1.14", closing="1.5"):
    """From S1 and back, with points 1 and 2 as intermediate sights."""
    crew.home()
    crew.press("71")
    crew.enter("S1")
    for key, *texts in (("1", "1.5", "20"), ("2", "1", reading), ("2", "2", "1.0")):
        crew.press(key)
        for text in texts:
            crew.enter(text)
    crew.press("3")
    for text in ("S1" if closing else "77", closing or "1.5", "20"):
        crew.enter(text)
    crew.press("51")


@pytest.fixture
def crew(tmp_path):
    return with_two_points(tmp_path / "flash")


def test_it_replaces_the_height_alone_and_can_be_undone(crew, tmp_path):
    measured = crew.at("1")
    level(crew)
    assert crew.at("1") == measured
    crew.press("D21")
    assert "becomes 312.810" in " ".join(crew.rows)
    crew.press("D")
    assert crew.at("1") == (*measured[:2], 312.81) and crew.rows[1].endswith("in use")
    crew.power_cycle()
    crew.assert_host_agrees()
    crew.home()
    crew.press("51A")
    assert crew.rows[3].split() == ["H", "levelled", "312.810"]
    crew.home()
    crew.press("721D")
    assert crew.at("1") == measured
    crew.press("1DC4D")
    assert crew.at("1") == measured
    assert_same_on_micropython(crew, tmp_path)


def test_a_height_over_the_tolerance_takes_a_deliberate_key(crew):
    level(crew)
    crew.press("D22D")
    assert crew.at("2")[2] == approx(site.DETAIL[1][2], abs=0.005)
    crew.press("#")
    assert crew.at("2")[2] == 312.95


def test_it_follows_corrections_and_goes_with_its_line(crew):
    level(crew)
    crew.press("D21D")
    book = crew.controller.book
    set_code(book, "1", "NAIL")
    e, n, h = book.job.points.get("S1").at
    set_coordinates(book, "S1", (e, n, h + 500))
    assert crew.at("1")[2] == 312.815 and crew.job.points.get("1").code == "NAIL"
    crew.assert_host_agrees()
    (end,) = [ref for ref, fields in book.journal.entries() if fields[-1] == "end"]
    book.amend([end], "void", "1")
    assert crew.at("1")[2] == approx(site.DETAIL[0][2] + 0.005, abs=0.003)


def test_the_point_is_no_better_than_the_line(crew):
    level(crew, closing="")
    crew.press("DD21")
    assert "unchecked" in crew.text
    crew.press("D")
    assert crew.job.points.get("1").standing == UNCHECKED


def test_a_setup_on_the_point_is_told_that_it_has_moved(crew):
    crew.set_up("2", "B1", site.CONTROL | {"2": site.DETAIL[1]})
    level(crew)
    crew.press("D22#")
    assert "2 has moved" in crew.text


def test_a_failed_line_offers_nothing(crew):
    level(crew, closing="1.6")
    while crew.rows[0] != "End the line":
        crew.press("C" if crew.controller.top.modal else "5")
    crew.choose("End, store nothing")
    crew.press("D2")
    assert crew.rows[1] == "No ended line has"
