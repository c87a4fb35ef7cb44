"""A setup or a traverse whose known points move after it was measured."""

import math

import pytest
from pytest import approx

from support.field import with_two_points
from support.office import Office
from support.pages import Page
from support.traversing import HI, ROUTE, SIDE, Party
from tribrach.core import M
from tribrach_host.record import Record
from tribrach_host.sim import site

S1, B1, B2 = site.CONTROL.values()
ADJUST = ("W", "", "traverse", "adjust", "1", "0")


@pytest.fixture
def crew(tmp_path):
    """Points 1 and 2 were measured from S1, and the instrument has gone on to B2."""
    crew = with_two_points(tmp_path / "flash")
    crew.set_up("B2", "B1")
    return crew


@pytest.fixture
def party(tmp_path):
    """A traverse that passes, and whose adjustment will move T3 by 24 mm."""
    party = Party(tmp_path / "flash")
    party.load({"703": (ROUTE["703"][0] + 0.035, *ROUTE["703"][1:])})
    party.connected()
    return party


def lag_of(crew):
    [lag] = Record(crew.journal).lags.values()
    return lag


def test_a_closed_setup_on_a_station_that_is_adjusted_later(party, tmp_path):
    party.instrument.set_up(*ROUTE["T3"], HI, 0)
    party.home()
    party.choose("Setup", "Known point")
    party.enter("T3")
    party.press("D")
    party.enter(HI)
    party.enter("T2")
    party.press("D")
    party.shoot(ROUTE["T2"])
    party.press("5")
    party.shoot(SIDE)
    party.set_up("702", "701", ROUTE)
    station, point = party.at("T3"), party.at("1")
    Page(tmp_path, party.journal)
    party.add_entries([ADJUST])
    assert math.dist(party.at("T3"), station) > 0.02 and party.at("1") == point
    page = Page(tmp_path, party.journal, code=3)
    assert "Passed and adjusted" in page.text("traverses")
    assert "Station T3: Points out of date" in page.text("summary")
    assert "T3 by 0.02" in page.text("summary") and "did not follow" in page.text("setups")
    assert page.row("setups", "6")[-1] == "Out of date"
    assert page.row("coordinates", "1")[-1] == "in doubt; see setup 6"


def test_a_corrected_station_takes_its_side_shots_along(crew):
    before = crew.at("1")
    crew.add_entries([("A", "", f"{crew.job.points.get('S1').ref:x}", "h", str(S1[2] + 0.5))])
    assert crew.at("1")[2] == approx(before[2] + 0.5)
    assert not Record(crew.journal).lags


def test_a_station_that_is_given_anew_and_renamed(crew, tmp_path):
    crew.load({"S1": (*S1[:2], S1[2] + 0.5)})
    crew.add_entries([("R", "", "S1", "NAIL")])
    assert lag_of(crew).moved == {"NAIL": (0, M // 2)} and lag_of(crew).off[1] == M // 2
    exported = Office(tmp_path).run("job", "export", crew.journal, "--to", "csv")
    assert "Points out of date: 0.500m, limit 0.020m" in exported and "NAIL by 0.500m" in exported


def test_withdrawing_the_points_clears_it(crew, tmp_path):
    crew.load({"S1": (*S1[:2], S1[2] + 0.5)})
    Page(tmp_path, crew.journal, code=3)
    crew.add_entries([("A", "", f"{crew.job.points.get(id).ref:x}", "void", "1") for id in "12"])
    assert "out of date" not in Page(tmp_path, crew.journal).markup


def test_a_moved_backsight_is_judged_by_what_it_does_to_the_points(crew):
    before = {id: crew.at(id) for id in "12"}
    ref = crew.job.points.get("B1").ref
    crew.load({"B1": (B1[0], B1[1] + 0.3, B1[2])})
    lag = lag_of(crew)
    crew.add_entries([("A", "", f"{ref:x}", "n", f"{B1[1] + 0.3:.3f}")])
    moves = [math.dist(crew.at(id)[:2], at[:2]) for id, at in before.items()]
    assert list(lag.moved) == ["B1"] and lag.off[0] / M == approx(max(moves), abs=0.0001)


def test_a_station_that_no_longer_fits_its_backsight_at_all(crew):
    crew.load({"S1": (S1[0] + 30, S1[1] + 40, S1[2])})
    assert lag_of(crew).off == (50 * M, 0)


def test_a_move_within_tolerance_is_only_noted(crew, tmp_path):
    crew.load({"S1": (*S1[:2], S1[2] + 0.005)})
    page = Page(tmp_path, crew.journal)
    assert page.verdict == "Every tolerance is met"
    assert "S1 by 0.005m" in page.text("setups") and "5.0 mm in height" in page.text("setups")


def test_a_setup_that_was_oriented_anew_is_left_behind_too(tmp_path):
    crew = with_two_points(tmp_path)
    crew.home()
    crew.choose("Stake out", "Check backsight")
    crew.shoot(B1)
    crew.press("5#")
    crew.home()
    crew.choose("Measure")
    crew.shoot(site.DETAIL[2])
    assert not Record(crew.journal).lags
    crew.load({"S1": (*S1[:2], S1[2] + 0.5)})
    assert len(Record(crew.journal).lags) == 2


def test_a_traverse_whose_end_is_given_anew(party, tmp_path):
    party.add_entries([ADJUST])
    assert Page(tmp_path, party.journal).verdict == "Every tolerance is met"
    party.load({"703": (ROUTE["703"][0] + 0.535, *ROUTE["703"][1:])})
    page = Page(tmp_path, party.journal, code=3)
    assert "703 by 0.500m" in page.text("summary") and "Out of date" in page.text("traverses")
    assert "see traverse 1" in page.row("coordinates", "T2")[-1]
