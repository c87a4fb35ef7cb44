"""Shots that arrive while a question is open."""

import pytest

from support.field import HI, Crew
from support.level import level_line
from support.staking import DESIGNS, near, stake, with_station
from support.traversing import SIDE, Party
from tribrach.workflows.levelling.rules.state import level_work
from tribrach_host.demo.traverse import ROUTE
from tribrach_host.sim import site


@pytest.fixture
def crew(tmp_path):
    return with_station(tmp_path / "flash")


@pytest.mark.parametrize(
    "menus", [("Setup", "Known point"), ("Traverse", "New traverse", "Known backsight")]
)
def test_a_shot_before_the_new_setup_is_not_computed_from_the_old(crew, menus):
    crew.instrument.set_up(*site.CONTROL["B2"], HI, 10)
    crew.home()
    crew.choose(*menus)
    crew.enter("B2")
    crew.enter(HI)
    crew.shoot(site.CONTROL["B1"])
    assert crew.at("1") is None and "Shot not used" in crew.text
    crew.press("D")
    assert crew.rows[0].startswith("Backsight")
    crew.assert_host_agrees()


def test_a_shot_while_the_target_height_is_typed_is_pointed_out(crew):
    crew.press("32")
    crew.shoot(site.DETAIL[1])
    crew.press("D")
    assert crew.signal == "warn" and "Shot had the old HT" in crew.text


def test_store_anyway_leaves_with_its_trial(crew):
    stake(crew, "C1")
    crew.shoot(near(DESIGNS["C1"]))
    crew.press("5")
    assert "Move the mark" in crew.text
    crew.shoot(near(DESIGNS["C1"], 0.2))
    assert "5Store" in crew.text
    crew.press("#")
    assert crew.at("C1S") is None


def at_a_station(root):
    party = Party(root)
    party.begin("702", tie="701")
    party.round("701", "T1")
    return party


def test_undo_in_a_traverse_takes_the_shot_that_it_named(tmp_path):
    party = at_a_station(tmp_path)
    party.shoot(SIDE)
    party.press("4")
    party.shoot((SIDE[0] + 5, *SIDE[1:]))
    party.press("D")
    assert party.at("1") is None and party.at("2")


def test_a_traverse_warning_undoes_its_own_shot(tmp_path):
    party = at_a_station(tmp_path)
    e, n, h = ROUTE["702"]
    party.shoot((2 * e - ROUTE["T1"][0], 2 * n - ROUTE["T1"][1], h))
    assert "At the next station?" in party.text
    party.shoot(SIDE)
    party.press("C1")
    assert party.at("1") is None and party.at("2")


def levelling(root, count):
    """The crew after so many records of a line, and the records that are still to come."""
    crew = Crew(root)
    crew.load({"10": (None, None, 100.0)})
    crew.choose("Level")
    lines = level_line("10", 100.0, [(1.5, 1.2, "A1", 25), (1.8, 1.4, "A2", 25)])
    for line in lines[:count]:
        crew.feed(line)
    return crew, lines[count:]


def test_a_level_reading_is_not_undone_in_place_of_the_one_before(tmp_path):
    crew, rest = levelling(tmp_path, 3)
    crew.press("4")
    crew.feed(rest[0])
    crew.press("D")
    assert len(level_work(crew.job).line.sights) == 2 and "Not done" in crew.text


def test_a_level_line_is_not_ended_on_a_verdict_from_before_a_reading(tmp_path):
    crew, rest = levelling(tmp_path, 6)
    crew.press("51")
    crew.feed(rest[0])
    crew.press("D")
    assert level_work(crew.job).line and "Not done" in crew.text
