"""Codes, marks and target heights in few keys, counted from the Measure screen."""

import pytest

from support.field import with_two_points
from support.frames import assert_recorded
from tribrach.workflows.codes.rules import built_in
from tribrach_host.sim import site


@pytest.fixture
def crew(tmp_path):
    return with_two_points(tmp_path)


def pick(crew, key, wanted):
    """Do as the screens say, and return the keys that it took to be back in Measure."""
    keys = key
    crew.press(key)
    while not crew.rows[-1].startswith("1Id"):
        rows = [row for row in crew.rows[1:] if row[:1].isdigit()]
        runs = [row[2:].strip().split(" - ") for row in rows]
        (row,) = [
            row
            for row, run in zip(rows, runs, strict=True)
            if wanted in row[2:].split() or (run[1:] and run[0] <= wanted <= run[1])
        ]
        keys += row[0]
        crew.press(row[0])
    return keys


def shoot(crew, number):
    """A point in a new place, and the code that it gets."""
    e, n, h = site.DETAIL[0]
    crew.shoot((e + 3.1 * number, n + 1.7 * number, h))
    assert crew.signal == "pass"
    return crew.job.points.get(crew.job.last.id).code


def test_a_built_in_code_takes_three_keys(crew):
    for code in built_in():
        assert len(pick(crew, "8", code.name)) == 3
        assert crew.job.typed["code"] == code.name


def test_any_of_a_hundred_codes_takes_at_most_four(crew):
    names = [a + b + "X" for a in "ZYWTSPMKFB" for b in "ABCDEFGHIJ"]
    entries = [("W", "", "codes", "code", name, "line", "L") for name in names]
    crew.add_entries([("W", "", "codes", "list"), *entries])
    for name in names:
        assert len(pick(crew, "8", name)) <= 4
        assert crew.job.typed["code"] == name


def test_each_of_the_six_codes_before_takes_two_keys_even_after_a_power_cut(crew):
    names = ["11", "12", "13", "14", "15", "16", "17"]
    for name in names:
        crew.press("2")
        crew.enter(name)
    crew.power_cycle()
    for name in names + names[-2::-1]:
        assert len(pick(crew, "7", name)) == 2
        assert crew.job.typed["code"] == name
    assert shoot(crew, 1) == "11"
    crew.press("77")
    assert shoot(crew, 2) == ""


def test_a_recent_height_takes_two_keys(crew):
    for height in (1.8, 2.15):
        crew.press("3")
        crew.enter(height)
    for height in ("1.500", "1.800", "2.150", "1.800"):
        assert len(pick(crew, "9", height)) == 2
        assert crew.rows[-2].endswith("HT " + height)
    crew.shoot(site.DETAIL[2], ht=1.8)
    assert crew.at("3") == pytest.approx(site.DETAIL[2], abs=0.005)
    crew.press("93")
    assert crew.rows[-2].endswith("HT 1.800*")


def test_a_shot_that_comes_while_a_height_is_chosen_is_pointed_out(crew):
    crew.press("9")
    crew.shoot(site.DETAIL[2])
    crew.press("1")
    assert "Shot had the old HT" in crew.text and crew.at("3")


def test_a_string_is_numbered_in_two_keys(crew):
    pick(crew, "8", "KERB")
    for keys, code in (("#1", "KERB1"), ("#2", "KERB2"), ("#0", "KERB"), ("#C", "KERB")):
        crew.press(keys)
        assert crew.rows[-3].endswith(" " + code)


@pytest.mark.parametrize("code", ["101", "W2"])
def test_the_digits_of_a_code_are_not_taken_for_a_number(crew, code):
    crew.add_entries([("W", "", "codes", "code", "W2", "line", "L"), ("M", "code", code)])
    crew.press("#3")
    assert "Not possible" in crew.text and crew.job.typed["code"] == code


def test_a_mark_holds_for_one_point(crew):
    crew.press("*")
    assert "Choose a code first" in crew.text
    pick(crew, "8", "KERB")
    for i, mark in enumerate("BECA"):
        crew.press(f"*{i + 1}")
        assert crew.rows[-3].endswith("KERB " + mark)
        assert [shoot(crew, 2 * i + 1), shoot(crew, 2 * i + 2)] == ["KERB " + mark, "KERB"]
    crew.press("*1*5")
    assert shoot(crew, 9) == "KERB"
    crew.assert_host_agrees()


def test_a_mark_waits_for_a_new_point_and_comes_back_with_an_undo(crew):
    pick(crew, "8", "WALL")
    shoot(crew, 1)
    crew.press("*2")
    crew.shoot(crew.at("3"), face=2)
    crew.shoot(site.CONTROL["B2"], distance=False)
    crew.power_cycle()
    assert crew.job.points.get("3").code == "WALL"
    assert shoot(crew, 2) == "WALL E"
    crew.press("4D")
    assert [shoot(crew, 3), shoot(crew, 4)] == ["WALL E", "WALL"]


def test_the_screens(crew):
    frames = []
    for keys in ("8", "2", "4#1811717", "C*", "1B", "#"):
        crew.press(keys)
        frames.append(crew.frame)
    assert_recorded("codes", *frames)
